#!/bin/sh
check() { if [ "$2" = "$3" ]; then echo "ok - $1"; else echo "not ok - $1: $2 is not $3"; fi; }

echo 1..2
usage=$(build/words 2>&1)
check "no argument gives status 2" $? 2
check "and the usage" "$usage" "usage: words TEXT"

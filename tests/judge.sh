#!/bin/sh
# The outside judge. With no help from dut's own checks, it confirms that failing suites fail, and
# that prove, tap-parser, Automake and Meson read each stream as dut means it.
set -eu
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
unset MAKEFLAGS MFLAGS MAKELEVEL DUT_REPORT DUT_ONLY DUT_STRICT DUT_TIMEOUT DUT_ORDER DUT_JUNIT
wrong=0

# has TOOL PACKAGE READER: a reader whose tool is missing is skipped, or fails under REQUIRE_TOOLS=1.
has() {
  command -v "$1" >/dev/null && return
  if [ "${REQUIRE_TOOLS:-}" = 1 ]; then wrong=1 result=failed; else result=skipped; fi
  echo "judge: $3 $result: $1 is missing: install the package $2"
  return 1
}

readers=tap_parser
if has prove perl prove; then readers="$readers prove"; fi
if has automake automake Automake; then readers="$readers automake"; fi
if has meson meson Meson && has ninja ninja-build Meson; then readers="$readers meson"; fi

verdict() { if "$@" >"$work/log" 2>&1; then echo pass; else echo fail; fi; }

by_tap_parser() { verdict "$root/node_modules/.bin/tap-parser" <stream.tap; }

by_prove() { verdict prove --exec '' ./replay; }

automake_passes() {
  sh "$automake_lib/tap-driver.sh" --test-name suite --log-file a.log --trs-file a.trs -- ./replay
  grep -q '^:test-result: PASS' a.trs && ! grep -Eq '^:test-result: (FAIL|XPASS|ERROR)' a.trs
}

by_automake() { verdict automake_passes; }

# Meson is slow to start, so it reads all streams in one run. Its log has a line for each.
by_meson() {
  case $(grep "\"name\": \"$1\"" "$work/out/meson-logs/testlog.json") in
  *'"result": "OK"'*) echo pass ;;
  *'"result": "FAIL"'* | *'"result": "ERROR"'*) echo fail ;;
  *) echo unknown ;;
  esac
}

# suite NAME EXPECTED MAKE_FLAGS BODY: BODY is the second of three files.
suite() {
  mkdir -p "$work/$1/tests"
  cd "$work/$1"
  echo "include $(echo "$root" | sed 's/ /\\ /g')/dut/dut.make" >Makefile
  printf '%s\n' 'import { PASS } from "dut"; console.log("not ok 9\n1..0"); PASS("a \\ b # c");' >tests/1_a.ts
  printf 'import * as dut from "dut";\n%s\n' "$4" >tests/2_b.ts
  cp tests/1_a.ts tests/3_c.ts
  # The readers get the stream alone, so the exit status cannot help them.
  printf '#!/bin/sh\ncat "%s/stream.tap"\n' "$PWD" >replay
  chmod +x replay
  if make -s $3 dut_test DUT_DIR="$root/dut" >stream.tap 2>/dev/null; then own=pass; else own=fail; fi
  echo "$1 $2 $own" >>"$work/suites"
  echo "test('$1', find_program('$1/replay'), protocol: 'tap')" >>"$work/meson.build"
}

echo "project('judge')" >"$work/meson.build"
suite passing pass "" 'dut.TESTEQ("equal", [1], [1]);'
suite warning pass "" 'dut.TESTEQ_WARN("soft", { a: "x".repeat(99999), b: "\n" }, {}); dut.TESTEQS_WARN("s", "\"\0", "");'
suite failing fail -k 'dut.TESTEQ("hard", 1, 2);'
suite halted fail "" 'dut.TESTEQ("hard", 1, 2);'
suite throwing fail -k 'dut.PASS("a"); throw undefined;'
suite leaving fail -k 'dut.PASS("a"); process.exit(0);'
suite killed fail -k 'dut.PASS("a"); process.kill(process.pid, "SIGKILL");'
suite uncompiled fail -k 'const = 1;'

cd "$work"
case $readers in *automake*) automake_lib=$(automake --print-libdir) ;; esac
case $readers in *meson*) { meson setup out && meson test -C out; } >log 2>&1 || : ;; esac

while read -r name expected own <&3; do
  cd "$work/$name"
  line="dut: $own"
  [ "$own" = "$expected" ] || wrong=1
  for reader in $readers; do
    got=$("by_$reader" "$name")
    line="$line, $reader: $got"
    [ "$got" = "$expected" ] || wrong=1
  done
  echo "judge: $name should $expected; $line"
done 3<suites

# dut's own tests cannot check for core files: they inherit a hard limit of none from their host.
mkdir -p "$work/crashes/tests" "$work/crashes/node_modules"
cd "$work/crashes"
ln -s "$root" node_modules/dut
cp ../passing/Makefile .
echo 'import { TESTSIG } from "dut";
for (const signal of ["SIGABRT", "SIGSEGV"]) await TESTSIG(signal, () => process.kill(process.pid, signal), signal);' >tests/1_a.mts
# No shell of dut's stands before the process of this one.
echo 'import { spawnSync } from "node:child_process"; import { test } from "node:test";
test("a child crashes", () => void spawnSync("sh", ["-c", "kill -ABRT $$"]));' >tests/2_b.mts
ulimit -c unlimited 2>/dev/null || :
verdict sh -c 'kill -ABRT $$' >/dev/null 2>&1
if ls core* >/dev/null 2>&1; then
  rm core*
  got="$(verdict make dut_test DUT_DIR="$root/dut") $(verdict "$root/node_modules/.bin/tsx" tests/1_a.mts)"
  got="$got $(ls core* 2>/dev/null || echo none)"
  echo "judge: crashes should pass and leave no core file; dut, tsx, core files: $got"
  [ "$got" = "pass pass none" ] || wrong=1
else
  echo "judge: core files skipped: this system puts none in the folder of a process"
fi
exit $wrong

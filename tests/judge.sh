#!/bin/sh
# The outside judge. With no help from dut's own checks, it confirms that failing suites fail, and
# that prove, tap-parser, Automake and Meson read each stream as dut means it.
set -eu
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
unset MAKEFLAGS MFLAGS MAKELEVEL DUT_REPORT DUT_ONLY DUT_STRICT DUT_TIMEOUT
wrong=0

for tool in prove automake meson; do
  command -v $tool >/dev/null || { echo "judge: $tool is not installed; .ci/run lists the packages" >&2; exit 1; }
done

verdict() { if "$@" >"$work/log" 2>&1; then echo pass; else echo fail; fi; }

by_automake() {
  sh "$(automake --print-libdir)/tap-driver.sh" --test-name suite --log-file a.log --trs-file a.trs -- ./replay
  grep -q '^:test-result: PASS' a.trs && ! grep -Eq '^:test-result: (FAIL|XPASS|ERROR)' a.trs
}

by_meson() {
  echo "project('judge')
test('suite', find_program('replay'), protocol: 'tap')" >meson.build
  meson setup out && meson test -C out
}

by_tap_parser() { "$root/node_modules/.bin/tap-parser" <stream.tap; }

# judge NAME EXPECTED MAKE_FLAGS BODY: BODY is the second of three files.
judge() {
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
  got="$own $(verdict prove --exec '' ./replay) $(verdict by_tap_parser) $(verdict by_automake) $(verdict by_meson)"
  echo "judge: $1 should $2; dut, prove, tap-parser, Automake, Meson: $got"
  [ "$got" = "$2 $2 $2 $2 $2" ] || wrong=1
}

judge passing pass "" 'dut.TESTEQ("equal", [1], [1]);'
judge warning pass "" 'dut.TESTEQ_WARN("soft", { a: "x".repeat(99999), b: "\n" }, {}); dut.TESTEQS_WARN("s", "\"\0", "");'
judge failing fail -k 'dut.TESTEQ("hard", 1, 2);'
judge halted fail "" 'dut.TESTEQ("hard", 1, 2);'
judge throwing fail -k 'dut.PASS("a"); throw undefined;'
judge leaving fail -k 'dut.PASS("a"); process.exit(0);'
judge killed fail -k 'dut.PASS("a"); process.kill(process.pid, "SIGKILL");'
judge uncompiled fail -k 'const = 1;'
exit $wrong

// How C tests are built: with which flags, when, and under which targets.
// To try another make, put a link to it, named "make", first in PATH.
import { setTimeout as sleep } from "node:timers/promises";
import { TESTEQ } from "dut";
import { ADDS, cProject, cSource } from "../support/c-tests.ts";
import { CONTAINS, EXITS, INCLUDE, LACKS, PASSING, Project } from "../support/project.ts";
import { hasTool } from "../support/tools.ts";

const LOGGING_CC =
  '#!/bin/sh\ncase "$*" in *tests/*.c) echo compile;; *.tmp*) echo link;; esac >>steps\nexec cc "$@"\n';

const project = cProject(
  {
    "my-cc": LOGGING_CC,
    "flags.txt": "-DA",
    "vendor/v.h": "#define V 1\n",
    "extra.c": "int extra = 1;\n",
    "tests/1_a.c": cSource(
      'TESTEQ("sum", add(V, extra), 2);',
      '#include <v.h>\n#include "calc.h"\nextern int extra;',
    ),
  },
  `CC = ./my-cc
DUT_OBJS = calc.o
dut_test dut_changed dut_build: CPPFLAGS = -MMD -MP -isystem vendor \`cat flags.txt\`
LDLIBS = -L. -lextra
all: ;
dut_test dut_changed dut_build: libextra.a
libextra.a: extra.o ; ar rcs $@ $<`,
);
// A compiler's input counts as settled only once the clock has moved on.
await project.make("calc.o", "libextra.a");
const BOTH = ["compile", "link"];
for (const [name, change, args, steps, status = 0] of [
  ["-n builds nothing", {}, ["-n", "dut_test"], []],
  ["nor does dut_list", {}, ["dut_list"], []],
  ["dut_build builds", {}, ["dut_build"], BOTH],
  ["and dut_test has nothing left to do", {}, ["dut_test"], []],
  ["another file", { "notes.h": "" }, ["dut_changed"], []],
  ["a setting of dut's", {}, ["dut_test", "DUT_EPSILON=1"], []],
  ["a header behind -isystem", { "vendor/v.h": "#define V 2\n" }, ["dut_changed"], BOTH, 2],
  ["a new header that hides another", { "tests/calc.h": "int add(int, int);" }, ["dut_build"], BOTH],
  ["a library in LDLIBS", { "extra.c": "int extra = 0;\n" }, ["dut_test"], ["link"]],
  ["a flag from a command", { "flags.txt": "-DB" }, ["dut_test"], BOTH],
  ["the compiler", { "my-cc": `${LOGGING_CC}\n` }, ["dut_test"], BOTH],
  ["a flag for the linker", {}, ["dut_test", "LDFLAGS=-s"], ["link"]],
  ["a flag for the compiler", {}, ["dut_test", "CFLAGS=-O1"], BOTH],
  ["a flag for C++", {}, ["dut_test", "CFLAGS=-O1", "CXXFLAGS=-O2"], []],
  ["a damaged record", { ".dut/dut-programs/tests/1_a.c.out.json": '{"compile":' }, ["dut_test"], BOTH],
  ["a damaged program", { ".dut/dut-programs/tests/1_a.c.out": "" }, ["dut_test"], ["link"]],
  ["an object", { "calc.c": "int add(int a, int b) { return a * b; }" }, ["dut_test"], ["link"], 2],
  ["a source that no longer compiles", { "tests/1_a.c": cSource("?") }, ["dut_build"], ["compile"], 2],
  ["the source", { "tests/1_a.c": cSource('PASS("a");') }, ["dut_test"], BOTH],
]) {
  await sleep(50);
  project.write({ steps: "", ...change });
  await sleep(50);
  const run = await project.make("-s", ...args);
  TESTEQ(name, [project.read("steps").match(/\w+/g) ?? [], run.status], [steps, status]);
}
CONTAINS(
  "dut_info shows the variables",
  (await project.make("dut_info")).stdout,
  /For C and C\+\+ tests\n +CC +\.\/my-cc/,
);
await project.make("dut_clean");
TESTEQ("dut_clean removes the programs", project.has(".dut"), false);

const edits = cProject(
  {
    "n.h": "#define N 1\n",
    "slow-cc": '#!/bin/sh\ncc "$@" && if [ ! -e once ]; then touch once; echo "#define N 2" >n.h; fi\n',
    "tests/1_a.c": cSource('TESTEQ("n", N, 1);', '#include "n.h"'),
  },
  "CC = ./slow-cc",
);
await edits.make("dut_build");
EXITS("a header that was saved during the build counts next time", await edits.make("dut_test"), 2);
edits.write({
  "n.h": "#define N 1\n",
  "tests/0_a.sh": '#!/bin/sh\necho "#define N 3" >n.h; echo ok; echo 1..1',
});
TESTEQ(
  "so does one that an earlier test writes",
  (await edits.make("-j2", "dut_test")).failure?.diag.actual,
  3,
);
TESTEQ("only the last object is kept", edits.list(".dut").filter((name) => name.endsWith(".o")).length, 1);

const WAITS_FOR_TWO =
  '#!/bin/sh\ntouch started.$$; for n in $(seq 200); do [ $(ls started.* | wc -l) -ge 2 ] && exec cc "$@"; sleep 0.05; done; exit 1\n';
const two = {
  "tests/1_a.c": cSource('PASS("a");'),
  "tests/2_b.c": cSource('FAIL("b");'),
  "tests/3_c.c": cSource("?"),
};
const parallel = await cProject({ ...two, "my-cc": WAITS_FOR_TWO }, "CC = ./my-cc").make("-j2", "dut_test");
TESTEQ("-j compiles side by side, and the run still halts in order", parallel.names, ["a", "b"]);
const lazy = cProject({ ...two, "my-cc": LOGGING_CC }, "CC = ./my-cc");
await lazy.make("dut_test");
TESTEQ("without -j, nothing is built past a halt", lazy.read("steps").match(/\w+/g), [...BOTH, ...BOTH]);

const hung = cProject(
  { ...two, "my-cc": "#!/bin/sh\necho $$ >pid.tmp; mv pid.tmp pid; exec sleep 100\n" },
  "",
).setEnv({ CC: "./my-cc" });
const stopped = hung.dut("test", "-j1");
while (!hung.has("pid")) await sleep(20);
stopped.child.kill("SIGINT");
CONTAINS("an interrupt ends the compiler", (await stopped).stdout, "interrupted by SIGINT");

const SHARED =
  "DUT_OBJS = libcalc.so\nlibcalc.so: calc.c ; $(CC) -shared -fPIC -Wl,-soname,libcalc.so.1 -o $@ $<";
const CXX = cSource(
  'TESTEQ("adds", std::to_string(add(2, 3)), WANTED);',
  'extern "C" {\n#include "calc.h"\n}',
);
const HELPER = '#include "dut.h"\nvoid help(void) { PASS("in a helper"); }';
for (const [name, files, lines, args = []] of [
  ["a shared library whose soname is no file", {}, SHARED],
  [
    "a library before its user",
    { "b.c": "" },
    "DUT_OBJS = libcalc.a b.o prog\nlibcalc.a: calc.o ; ar rcs $@ $<\nprog: ; touch $@",
  ],
  [
    "C++ with its own flags",
    { "tests/2_b.cpp": CXX },
    "DUT_OBJS = calc.o\nCFLAGS = -std=c11\ndut_test: CXXFLAGS = -DWANTED='\"5\"'",
  ],
  [
    "checks in another object",
    { "help.c": HELPER, "tests/2_b.c": cSource("help();", "void help(void);") },
    "DUT_OBJS = calc.o help.o\nhelp.o: CPPFLAGS = -I$(DUT_DIR)",
  ],
  [
    "a test deep in folders",
    { "tests/1_a.c": undefined, "tests/1_a/2_b/3_c/4_d.c": ADDS },
    "DUT_OBJS = calc.o",
  ],
  [
    "a test that a pattern names",
    { "tests/1_a.c": undefined, "t/x/a.c": ADDS },
    "DUT_OBJS = calc.o\nDUT_TESTS = t/**/a*",
  ],
  [
    "a test that a rule writes",
    { "tests/1_a.c": undefined, "tests/a.in": ADDS },
    "DUT_OBJS = calc.o tests/1_a.c\ntests/1_a.c: ; cp tests/a.in $@",
  ],
  [
    "a test in its own folder",
    { "tests/2_b.c": cSource('CHECK(!access("2_b.c", R_OK));') },
    "DUT_OBJS = calc.o\nDUT_IN_FOLDER = tests/2_b.c",
  ],
  ["a wrapper without the environment", {}, "DUT_OBJS = calc.o\nDUT_WRAP = env -i"],
  ["make -R", {}, "DUT_OBJS = calc.o\ncalc.o: ; cc -c calc.c", ["-R"]],
  [
    "a program of the user's with dut.h",
    { "tests/1_a.c": cSource('TESTEQF("a", 1.05, 1);') },
    "DUT_OBJS = tests/1_a\nDUT_EPSILON = 0.1\nCPPFLAGS = -I$(DUT_DIR)",
  ],
]) {
  const given = Object.entries({ "tests/1_a.c": ADDS, ...files }).filter(([, text]) => text !== undefined);
  EXITS(name, await cProject(Object.fromEntries(given), lines).make("dut_test", ...args), 0);
}

const installed = cProject({ "tests/1_a.c": ADDS }, SHARED);
await installed.sh(
  "make libcalc.so; mkdir old; mv libcalc.so old/libcalc.so.1; echo 'int add() { return 0; }' >calc.c",
);
const old = installed.path("old");
TESTEQ(
  "an installed copy does not stand in",
  (await installed.make("dut_test", `LD_LIBRARY_PATH=${old}`, `LDFLAGS=-Wl,-rpath,${old}`)).failure?.name,
  "adds",
);

const outside = cProject({
  "tests/1_a.c": ADDS,
  "out/Makefile": `VPATH = ..\nDUT_OBJS = calc.o\nDUT_TESTS_DIR = ../tests\n${INCLUDE}`,
});
EXITS("a build out of tree", await outside.make("-C", "out", "dut_test"), 0);

for (const [name, files, lines, says] of [
  ["no compiler", {}, "CC = no-such-cc", "Install a compiler, or name one in CC"],
  [
    "a second main",
    { "main.c": "int main(void) { return 0; }" },
    "DUT_OBJS = calc.o main.o",
    "A test has its own main",
  ],
  [
    "counters without their library",
    {},
    "DUT_OBJS = calc.o\ncalc.o: CFLAGS = --coverage",
    "Add that to LDFLAGS",
  ],
  ["a compiler that makes nothing", {}, "CC = true", "the compiler made no program"],
  [
    "a test that make could not foresee",
    { "tests/1_a.c": undefined, "tests/a.in": ADDS },
    "DUT_OBJS = gen\ngen: ; cp tests/a.in tests/1_a.c",
    /name the file in DUT_OBJS|linked with the/,
  ],
]) {
  const given = Object.entries({ "tests/1_a.c": ADDS, ...files }).filter(([, text]) => text !== undefined);
  const run = await cProject(Object.fromEntries(given), lines).make("dut_test");
  EXITS(`${name} fails`, run, 2);
  CONTAINS("and says why", run.all, says);
}

const withoutC = new Project({ "tests/1_a.ts": PASSING, Makefile: `CC = $(error no compiler)\n${INCLUDE}` });
EXITS("a project with no C test does not expand CC", await withoutC.make("dut_test"), 0);

const warns = cProject({ "tests/1_a.c": cSource('int unused; PASS("a");') }, "CFLAGS = -Wall");
CONTAINS(
  "a compiler's warning is shown",
  (await warns.make("-j2", "dut_test")).stdout,
  /^# .*warning: unused variable/m,
);
warns.write({ wrap: '#!/bin/sh\necho "wrapped $1"; exec "$@"' });
for (const variable of ["DUT_WRAP", "DUT_WRAP_OBJS"])
  CONTAINS(
    `${variable} goes before the program`,
    (await warns.make("dut_test", `${variable}=./wrap`)).stdout,
    /wrapped .*1_a\.c\.out/,
  );

const sharded = cProject({ "tests/1_a.c": ADDS, "tests/2_b.c": ADDS });
for (const shard of ["1/2", "2/2"]) await sharded.make("dut_test", `DUT_SHARD=${shard}`);
TESTEQ("shards are merged", (await sharded.make("dut_merge")).names, ["adds", "adds"]);
CONTAINS(
  "but not after a header has changed",
  (await sharded.write({ "calc.h": "" }).make("dut_merge")).all,
  "calc.h differs",
);

const watched = cProject({ "tests/1_a.c": ADDS });
const watching = watched.make("dut_watch");
let seen = "";
for (const name of ["stdout", "stderr"])
  watching.child[name].on("data", (text) => {
    seen += text;
  });
while (!seen.includes("waiting for a save")) await sleep(20);
LACKS("dut_watch passes at first", seen, "not ok");
watched.write({ "calc.h": "#define add(a, b) 0" });
while (!/failed\n.*failed\n/s.test(seen)) await sleep(20);
watching.child.kill("SIGTERM");
CONTAINS("and fails after a header is saved", (await watching).stdout, "not ok 1 - adds");

if (hasTool("sanitizers", "a leak in a C test fails it")) {
  const leaks = cSource('for (int n = 0; n < 9; n++) CHECK(malloc(9)); TESTSIG("a", *(int *)8, SIGSEGV);');
  const run = await cProject({ "tests/1_a.c": leaks }, "CFLAGS = -fsanitize=address").make("dut_test");
  const failed = run.tap.points.filter(({ ok }) => !ok).map(({ name }) => name);
  CONTAINS("a leak fails the file, and an expected crash does not", failed.join("\n"), /^.*leaked.*$/);
}
if (hasTool("valgrind", "C tests under valgrind")) {
  const template = cProject({});
  await template.make("dut_new", "DUT_NAME=a.c");
  EXITS(
    "the template is clean under valgrind",
    await template.make("dut_test", "DUT_WRAP_OBJS=valgrind -q --leak-check=full"),
    0,
  );
}

// dut_coverage on C and C++. lcov is the oracle for the lines.
import { TESTEQ } from "dut";
import { ADDS, cProject, cSource } from "../support/c-tests.ts";
import { CONTAINS, EXITS, LACKS, source } from "../support/project.ts";
import { hasTool } from "../support/tools.ts";

/** The `line,count` pairs of each source in a file of lcov's format. */
function linesIn(lcov) {
  const records = [...lcov.matchAll(/^SF:(?:.*\/)?(.*)\n([\s\S]*?)^end_of_record/gm)];
  return Object.fromEntries(
    records.map(([, name, body]) => [name, body.match(/(?<=^DA:)\d+,\d+/gm)?.join(" ")]),
  );
}
const reported = (project) => linesIn(project.read(".dut/dut-coverage/lcov.info"));

const TYPESCRIPT = {
  "lib/n.ts": "export const n = 1;\n",
  "tests/2_b.ts": source('import { n } from "../lib/n.ts"; TESTEQ("n", n, 1);'),
};
const COUNTED = "CFLAGS = --coverage\nCXXFLAGS = --coverage\nLDFLAGS = --coverage";

const project = cProject(
  {
    ...TYPESCRIPT,
    "tests/1_a.c": ADDS,
    "twice.hpp":
      "template <class T> T twice(T x) {\n  if (x > 9)\n    return 0; // LCOV_EXCL_LINE\n  return x + x;\n}\n",
    "tests/3_c.cpp": cSource('TESTEQ("a", twice(1), twice(1.0));', '#include "twice.hpp"'),
    "unused.c": "int unused(void) {\n  return 1;\n}\n",
  },
  `${COUNTED}\nDUT_OBJS = libcalc.a\nlibcalc.a: calc.o unused.o ; ar rcs $@ $^`,
);
await project.make("dut_test");
const run = await project.make("dut_coverage");
EXITS("dut_coverage passes", run, 0);
const LINES = { "calc.c": "2,1 3,1 4,0 5,1", "twice.hpp": "1,2 2,2 4,2", "unused.c": "1,0 2,0" };
TESTEQ("C stands beside TypeScript, with this run's counts alone", reported(project), {
  ...LINES,
  "n.ts": "1,1",
});
CONTAINS("in the table", run.stdout, /calc\.c +\| +75 \| +50 \| +100 \| +75 \| 4 .*n\.ts/s);
const page = project.list(".dut/dut-coverage").find((name) => name.endsWith("calc.c.html"));
CONTAINS("and on the page", project.read(`.dut/dut-coverage/${page}`), /not covered" > *return 0;/);
LACKS("nothing is said to be missing", run.all, "not measured");
if (hasTool("lcov", "the lines are lcov's")) {
  await project.sh(
    "lcov -q -c -i -d . -o 1.info; lcov -q -c -d . -o 2.info; lcov -q -a 1.info -a 2.info -o all.info",
  );
  const theirs = linesIn(project.read("all.info"));
  TESTEQ(
    "the lines are lcov's",
    Object.fromEntries(Object.keys(LINES).map((name) => [name, theirs[name]])),
    LINES,
  );
}
CONTAINS(
  "DUT_COVERAGE_MIN covers both",
  (await project.make("dut_coverage", "DUT_COVERAGE_MIN=71")).stdout,
  "not ok 4 - 70% of lines",
);
CONTAINS(
  "a gcov that is missing fails",
  (await project.make("dut_coverage", "GCOV=no-gcov")).failure?.diag.message,
  "cannot start no-gcov",
);
await project.sh("head -c 60 unused.gcno >cut; mv cut unused.gcno; echo damaged >calc.gcno");
CONTAINS(
  "so do damaged notes",
  (await project.make("dut_coverage")).failure?.name,
  "the counts of C cannot be read",
);

const RUNS_PROGRAM = {
  "main.c": '#include "calc.h"\nint main(void) { return add(0, 0); }\n',
  "tests/1_a.sh": "#!/bin/sh\n./main && echo ok; echo 1..1",
};
for (const [name, lines] of [
  ["a program", "DUT_OBJS = main\nmain: calc.o"],
  ["a phony target", "DUT_OBJS = all\n.PHONY: all\nall: main\nmain: calc.o"],
  [
    "a program's shared library",
    "DUT_OBJS = main\nmain: main.o libcalc.so ; $(CC) $(LDFLAGS) -o $@ $< ./libcalc.so\nlibcalc.so: calc.c ; $(CC) $(CFLAGS) -shared -fPIC -o $@ $<",
  ],
]) {
  const other = cProject(RUNS_PROGRAM, `${COUNTED}\n${lines}`);
  await other.make("dut_coverage");
  TESTEQ(`the counts behind ${name}`, reported(other)["calc.c"], LINES["calc.c"]);
}

if (hasTool("clang's sanitizers", "clang's counts")) {
  const other = cProject({ "tests/1_a.c": ADDS }, `${COUNTED}\nCC = clang\nDUT_OBJS = calc.o`);
  await other.make("dut_coverage");
  CONTAINS("clang's counts", reported(other)["calc.c"], LINES["calc.c"]);
}

const partial = cProject(
  { "tests/1_a.c": ADDS, "src/other.c": "int other(void) { return 1; }" },
  `${COUNTED}\nDUT_OBJS = calc.o`,
);
CONTAINS(
  "a source of src that nothing builds spoils a threshold",
  (await partial.make("dut_coverage", "DUT_COVERAGE_MIN=1")).failure?.diag.message,
  "not measured: src/other.c",
);
const namesake = cProject(
  { "tests/1_a.c": ADDS, "src/sub/calc.c": "int other(void) { return 1; }" },
  `${COUNTED}\nDUT_OBJS = calc.o\nDUT_COVERAGE_SRC = calc.c src src/sub`,
);
CONTAINS(
  "also where a source of the same name is built, and it is named once",
  (await namesake.make("dut_coverage", "DUT_COVERAGE_MIN=1")).failure?.diag.message,
  /not measured: src\/sub\/calc\.c(?!,)/,
);
partial.write({ "calc.c": `// LCOV_EXCL_START\n${partial.read("calc.c")}` });
CONTAINS(
  "a comment that is not closed fails",
  (await partial.make("dut_coverage")).failure?.diag.message,
  "calc.c has an EXCL_START without its STOP",
);

const HOW = "Built without --coverage, and so not measured: calc.o. Clean the build";
const stale = cProject({ "tests/1_a.c": ADDS });
await stale.sh("cc --coverage -c calc.c && cc -c calc.c");
const flags = ["CFLAGS=--coverage"];
CONTAINS(
  "objects without counters fail, and it says how",
  (await stale.make("dut_coverage", ...flags)).failure?.diag.message,
  HOW,
);
const partly = await stale.write(TYPESCRIPT).make("dut_coverage", ...flags);
TESTEQ("beside TypeScript it only says so", [partly.status, partly.stdout.includes(HOW)], [0, true]);
EXITS("unless there is a threshold", await stale.make("dut_coverage", "DUT_COVERAGE_MIN=1", ...flags), 2);

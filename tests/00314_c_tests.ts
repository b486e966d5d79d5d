// C and C++ files among the tests: which are tests, how they end, and what the reports show.
import { utimesSync } from "node:fs";
import { TESTEQ, TESTEXCEPTION } from "dut";
import { linkedFilesIn, prerequisitesIn } from "../dut/driver/c/tool-output.ts";
import { readSettings } from "../dut/shared/settings/read.ts";
import { ADDS, cProject, cSource } from "./support/c-tests.ts";
import { planOf } from "./support/in-process.ts";
import { CONTAINS, EXITS, PASSING, Project } from "./support/project.ts";

const PASS = 'PASS("a");';
const LEFT = /^left early: the file never reached its DUT_FILE_FOOTER: it ended after the check "a"/;

/** The body of a file, its outcome with the message of its failure, and what stands before the header. */
const ENDINGS = [
  [`${PASS} exit(0);`, LEFT],
  [`${PASS} _exit(0);`, LEFT],
  [`${PASS} return 0;`, LEFT],
  [`${PASS} execlp("true", "true", (char *)0);`, LEFT],
  [`${PASS} puts("1..1"); return 0;`, LEFT],
  [`${PASS} if (fork()) { wait(0); exit(0); }`, /^failed: a forked process has reached the footer/],
  [`${PASS} if (!fork()) FAIL_WARN("b"), TESTEQ("c", 1, 2); wait(0);`, /^failed: the values differ/],
  [`${PASS} TESTSIG("b", (TESTEQ("c", 1, 2), abort()), SIGABRT);`, /^failed: the values differ/],
  [`${PASS} raise(SIGSEGV);`, /^killed by a signal: killed by SIGSEGV after the check "a"/],
  [`${PASS} atexit(abort);`, /^killed by a signal/],
  [`${PASS} atexit(late);`, /^failed/, 'static void late(void) { FAIL("b"); }'],
  [`${PASS} for (int fd = 0; fd < 99; fd++) close(fd); ${PASS}`, LEFT],
  [`${PASS} pause();`, /^timed out: .* after the check "a"/],
  ["", /^failed: the file made no check/],
  ["PASS(nothing);", /^did not compile: .*error: .*nothing/s],
  [
    'TESTEQ("a", absent(), 1);',
    /^did not compile: .*absent.*linked with the .o, .a and .so files/s,
    "int absent(void);",
  ],
  [`printf("no line end"); ${PASS} puts("not ok\\nBail out!\\n1..9");`, /^passed/],
  [`freopen("/dev/null", "w", stdout); ${PASS}`, /^passed/],
  [`if (!fork()) ${PASS.replace(";", ",")} exit(0); wait(0); ${PASS}`, /^passed/],
  ['TESTEQF("a", 1.05, 1);', /^passed/],
  ['SKIP("a", "later");', /^passed/],
];
const nameOf = (index) => `tests/${100 + index}_a.c`;
const endings = new Project({
  ...Object.fromEntries(
    ENDINGS.map(([body, , before], index) => [
      nameOf(index),
      (body.includes("pause") ? "// dut-timeout: 1\n" : "") + cSource(body, before),
    ]),
  ),
  "tests/200_own main.c": `#include "dut.h"\nint main(void) { ${PASS} return 0; }`,
  "tests/201_it's é.c": cSource('\n  TESTEQS("values", "a", "b");'),
});
const run = await endings.make(
  "-k",
  "-j2",
  "dut_test",
  "DUT_ORDER=needs",
  "DUT_EPSILON=0.1",
  "DUT_REPORT=json",
);
const events = run.stdout.trim().split("\n").map(JSON.parse);
const failureIn = (file) => events.find((event) => event.file === file && event.status === "fail");
const endOf = (file) =>
  `${events.find((event) => event.file === file && event.outcome && event.type === "file-end")?.outcome}: ${failureIn(file)?.message}`;
for (const [index, [body, end]] of ENDINGS.entries()) CONTAINS(body || "no check", endOf(nameOf(index)), end);
CONTAINS("a main of its own has no footer", endOf("tests/200_own main.c"), LEFT);
const { at, actual, expected } = failureIn("tests/201_it's é.c");
TESTEQ(
  "a failure has its place and both values",
  [at, actual, expected],
  [{ file: "tests/201_it's é.c", line: 4, column: 3 }, '"a"', '"b"'],
);
TESTEQ("and a compiler's error its place", failureIn(nameOf(14)).at.line, 3);

const mixed = cProject({ "tests/10_a.ts": PASSING, "tests/20_b.c": ADDS, "tests/30_c.ts": PASSING });
TESTEQ(
  "dut_new writes C",
  (await mixed.make("-s", "dut_new", "DUT_NAME=parse.c")).stdout,
  "tests/00040_parse.c\n",
);
const whole = await mixed.make("-s", "dut_test");
EXITS("the template and a test of an object pass", whole, 0);
TESTEQ(
  "in one order",
  whole.tap.comments,
  ["00040_parse.c", "10_a.ts", "20_b.c", "30_c.ts"].map((name) => `tests/${name}`),
);

const HEADER = cSource(PASS);
const BINARY = "\x7fELF";
const NOT_RUN = "tests/1_a.c is not run: include dut.h in it, or build it as 1_a and name that in DUT_OBJS";
for (const [name, files, variables, plan] of [
  [
    "each suffix",
    { "tests/1_a.cc": HEADER, "tests/2_b.cpp": HEADER, "tests/3_c.h": HEADER },
    {},
    ["tests/1_a.cc", "tests/2_b.cpp"],
  ],
  [
    "a helper that includes the header",
    { "tests/1_a.c": '#include "help.h"\nDUT_FILE_HEADER' },
    {},
    ["tests/1_a.c"],
  ],
  ["DUT's own DUT_SRC_SUF", { "tests/1_a.c": HEADER }, { DUT_SRC_SUF: ".c" }, ["tests/1_a.c"]],
  ["a pattern", { "t/a.c": HEADER, "t/help.c": "" }, { DUT_TESTS: "t/*.c" }, ["t/a.c"]],
  [
    "a program that was built by hand",
    { "tests/1_a.c": HEADER, "tests/1_a": "#!/bin/sh\n" },
    {},
    ["tests/1_a.c"],
  ],
  ["also under a pattern", { "t/a.c": HEADER, "t/a": "#!/bin/sh\n" }, { DUT_TESTS: "t/*" }, ["t/a.c"]],
  ["a program of the user's", { "tests/1_a.c": HEADER }, { DUT_OBJS: "out/1_a" }, ["out/1_a"]],
  [
    "one that a pattern matches with its source",
    { "t/a.c": HEADER },
    { DUT_TESTS: "t/*", DUT_OBJS: "t/a" },
    ["t/a"],
  ],
  [
    "a source that nothing builds",
    { "tests/1_a.c": "", "tests/2_b.c": HEADER },
    {},
    ["tests/2_b.c", NOT_RUN],
  ],
  [
    "one that is left out",
    { "tests/1_a.c": "", "tests/2_b.c": HEADER },
    { DUT_STRICT: "1", DUT_TESTS: "!tests/1_a.c" },
    ["tests/2_b.c"],
  ],
  [
    "one without a number",
    { "tests/a.c": HEADER.replace("HEADER ", "HEADER\n"), "tests/2_b.c": HEADER },
    {},
    ["tests/2_b.c", "tests/a.c has a DUT_FILE_HEADER but never runs: it has no number"],
  ],
])
  TESTEQ(`the plan: ${name}`, planOf(new Project(files), variables), plan);

const suffixed = new Project({ "tests/1_a.c": "", "tests/1_a.test": BINARY });
await suffixed.sh("chmod +x tests/1_a.test");
TESTEQ("a program with a suffix has its source too", planOf(suffixed, { DUT_STRICT: "1" }), [
  "tests/1_a.test",
]);
CONTAINS(
  "DUT_STRICT refuses a source that nothing builds",
  planOf(new Project({ "tests/1_a.cpp": "", "tests/2_b.ts": PASSING }), { DUT_STRICT: "1" }),
  "DUT_STRICT=1 refuses a test that is not run: tests/1_a.cpp",
);
utimesSync(suffixed.path("tests/1_a.test"), 0, 0);
CONTAINS(
  "a program that is older than its source fails",
  (await suffixed.dut("test")).failure.diag.message,
  "is older than tests/1_a.c",
);

for (const [variable, word, home] of [
  ["DUT_CC_FLAGS", "-Wall", "CFLAGS or CXXFLAGS"],
  ["DUT_CC_FLAGS", "--coverage", "CFLAGS or CXXFLAGS"],
  ["DUT_CC_FLAGS", "-std=c++17", "CXXFLAGS"],
  ["DUT_CC_FLAGS", "-Isrc", "CPPFLAGS"],
  ["DUT_LD_FLAGS", "-Llib", "LDFLAGS"],
  ["DUT_LD_LIBS", "-lm", "LDLIBS"],
]) {
  const message = `${variable}=${word} is wrong: ${word} is for a C compiler. Put it in ${home}`;
  TESTEXCEPTION(`${word} belongs in ${home}`, () => readSettings({ [variable]: word }), message);
}

TESTEQ(
  "the headers in a compiler's rule",
  prerequisitesIn("a:b.o c.o: \\\n a.c my\\ $$\\#.h \\\n b.h\nb.h:\n"),
  ["a.c", "my $#.h", "b.h"],
);
const library = mixed.path("calc.o");
for (const line of [library, `${library}(a.o)`, `(${library})a.o`, `-lcalc (${library})`])
  TESTEQ("a file in a linker's trace", linkedFilesIn(`ld: mode elf\n${line}\n`), [library]);

// DUT_TESTS, and the features that follow it.
import { TESTEQ } from "dut";
import { planOf } from "./support/in-process.ts";
import { CONTAINS, EXITS, INCLUDE, PASSING, Project, source } from "./support/project.ts";

const SCRIPT = "#!/bin/sh\necho 1..1; echo ok\n";
const tree = new Project({
  "test/a.test.ts": PASSING,
  "test/B.test.ts": PASSING,
  "test/[id].test.ts": PASSING,
  "test/deep/er/issue-17.test.ts": PASSING,
  "test/deep/node_modules/x.test.ts": PASSING,
  "test/.hidden/x.test.ts": PASSING,
  "test/deep/circle": { link: ".." },
  "test/helper.ts": "export const one = 1;",
  "near/a.test.ts": PASSING,
  "near/b.spec.ts": PASSING,
  "near/c.test.JS": PASSING,
  "build/test_a": SCRIPT,
  "build/test_a.o": "\0",
  "build/test_a.d": "test_a: test_a.c",
  "packages/x/tests/10_a.ts": PASSING,
  "packages/y/tests/10_a.ts": PASSING,
  "packages/y/tests/20_b.ts": `// dut-needs: 10\n${PASSING}`,
  "two words/a.ts": PASSING,
});

const DEEP = "test/deep/er/issue-17.test.ts";
const TOP = ["test/B.test.ts", "test/[id].test.ts", "test/a.test.ts"];
const [X10, Y10, Y20] = ["x/tests/10_a", "y/tests/10_a", "y/tests/20_b"].map((name) => `packages/${name}.ts`);

// Each row: DUT_TESTS, the plan, and other settings.
const PLANS = {
  "** in byte order, without links, hidden folders or node_modules": ["test/**/*.test.ts", [...TOP, DEEP]],
  "words in their order, and each file once": [
    `build/test_* ${DEEP} test/**/*.test.ts`,
    ["build/test_a", DEEP, ...TOP],
  ],
  "! leaves out files and folders, wherever it stands": [
    "!test/deep test/**/*.test.ts !**/B.*",
    TOP.slice(1),
  ],
  "a name with brackets": ["test/[id].test.ts", ["test/[id].test.ts"]],
  "?, sets and choices": ["packages/[x-y]/tests/{1,3}?_a.ts !**/20_b.ts", [X10, Y10]],
  "a quoted word": ["'two words/*.ts'", ["two words/a.ts"]],
  "an absolute pattern": [`${tree.dir}/test/deep/**`, [DEEP]],
  "folders stand for their numbered files": ["packages/*/tests", [X10, Y10, Y20]],
  "only !": ["!**/20_b.ts", [Y10], { DUT_TESTS_DIR: "packages/y/tests" }],
  "a program that is not built yet": ["out/test_*", ["out/test_z"], { DUT_OBJS: "out/test_z out/test_z.o" }],
  "a need by number is the package's own": ["packages/*/tests", [Y10, Y20], { DUT_ONLY: "20" }],
  "DUT_ONLY with a part of a path": ["packages/*/tests", [X10], { DUT_ONLY: "x/tests" }],
  "DUT_ONLY with a number inside a name": ["test/**/*.test.ts", [DEEP], { DUT_ONLY: "17" }],
  "DUT_BY_STATUS marks": [
    `build/test_a ${DEEP}`,
    ["build/test_a by status", DEEP],
    { DUT_BY_STATUS: "build/*" },
  ],
  "DUT_BY_STATUS adds": [DEEP, [DEEP, "build/test_a by status"], { DUT_BY_STATUS: "build/*" }],
  "DUT_BY_STATUS alone": ["", ["build/test_a by status"], { DUT_BY_STATUS: "build/*" }],
  "tests that a pattern only just misses": [
    "near/*.test.*",
    [
      "near/a.test.ts",
      "near/c.test.JS is not run: it is no program, and its suffix is not in DUT_SRC_SUF",
      'near/b.spec.ts imports "dut" but never runs: DUT_TESTS does not name it, and no test imports it',
    ],
  ],
  "no warning of what ! leaves out": ["near/*.test.* !near/b.* !near/c.*", ["near/a.test.ts"]],
};
for (const [name, [DUT_TESTS, wanted, others]] of Object.entries(PLANS))
  TESTEQ(name, planOf(tree, { DUT_TESTS, ...others }), wanted);

const REFUSALS = [
  [{ DUT_TESTS: `${DEEP} test/*.tets.ts` }, "DUT_TESTS: test/*.tets.ts matches no file"],
  [{ DUT_TESTS: `${DEEP} !slow` }, "DUT_TESTS: !slow matches no file"],
  [{ DUT_TESTS: `${DEEP} build/*.d` }, "matches no test file. build/test_a.d is none"],
  [{ DUT_TESTS: "near" }, "write a pattern such as near/*.ts"],
  [{ DUT_TESTS: `${DEEP} !test` }, "DUT_TESTS leaves no test file"],
  [{ DUT_TESTS: DEEP, DUT_BY_STATUS: "biuld/*" }, "DUT_BY_STATUS: biuld/* matches no file"],
  [{ DUT_TESTS: DEEP, DUT_IN_FOLDER: DEEP }, "only a program runs in its own folder"],
  [{ DUT_TESTS: DEEP, DUT_ONLY: "zz" }, "zz matches no test file in DUT_TESTS"],
];
for (const [settings, message] of REFUSALS)
  CONTAINS(`refused: ${message}`, String(planOf(tree, settings)), message);

for (const [line, ...names] of [
  ["src/**/*.test.ts", "src/a/b.test.ts", "src/a/b.ts", "dist/b.test.js"],
  ["*.spec.js", "a.spec.js"],
  ["t/*.t", "t/basic.t", "t/lib.sh"],
  ["tests/*.js", "tests/parse.js"],
]) {
  const project = new Project(Object.fromEntries(names.map((name) => [name, "//"])));
  TESTEQ(`the line to add is ${line}`, planOf(project).split("Makefile: ").at(-1), `DUT_TESTS = ${line}`);
}

const beside = new Project({
  Makefile: `DUT_TESTS = src/**/*.check.ts test/*.ts !test/helper.ts\n${INCLUDE}`,
  "src/sum.ts": "export const sum = (a, b) => a + b;",
  "src/sum.check.ts": source('import { sum } from "./sum.ts"; TESTEQ("sum", sum(1, 2), 3);'),
  "test/helper.ts": "export const text = 'a';",
  "test/text.ts":
    'import { TESTGOLDEN } from "dut/golden"; import { text } from "./helper.ts"; TESTGOLDEN("text", text);',
});
const covered = await beside.make("-s", "dut_coverage", "DUT_UPDATE=1");
EXITS("named tests pass, and write their golden files", covered, 0);
const lcov = beside.list().find((name) => name.endsWith("lcov.info"));
TESTEQ("a test or its helper is no source", beside.read(lcov).match(/(?<=^SF:).*/gm), ["src/sum.ts"]);

await beside.dut("test", "--tests=src/*.check.ts test/text.ts");
beside.write({ "src/sum.ts": "export const sum = (a, b) => a - b;" });
const changed = await beside.dut("changed", "-k", "--tests=src/*.check.ts test/text.ts");
CONTAINS("dut_changed reuses what the edit cannot reach", changed.stdout, "test/text.ts (reused)");
CONTAINS(
  "the rerun command names the file",
  changed.stdout,
  "--tests='src/*.check.ts test/text.ts' --only=src/sum.check.ts",
);
TESTEQ(
  "dut_new makes a file that the pattern matches",
  (await beside.make("-s", "dut_new", "DUT_NAME=b")).stdout,
  "src/b.check.ts\n",
);

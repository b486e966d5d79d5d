// Nothing that looks like a test, or like an option, is passed over in silence.
import { TESTEQ } from "dut";
import { idleExclusions, selectCases } from "../dut/shared/case-filter.ts";
import { CONTAINS, EXITS, PASSING, Project, source } from "./support/project.ts";
import { checkRows } from "./support/rows.ts";

const FAILING = source('FAIL("a");');
const SCRIPT = "#!/bin/sh\necho 1..1; echo not ok";
const SUSPECTS = {
  "tests/basic.t": SCRIPT,
  "tests/t0001-init.sh": SCRIPT,
  "tests/smoke": SCRIPT,
  "tests/http/20_route.ts": FAILING,
  "tests/20_group/forgotten.ts": FAILING,
  "tests/feature.test.ts": 'import { test } from "node:test";',
  "tests/unit/a.spec.js": 'describe("a", () => {});',
};
const project = new Project({
  ...SUSPECTS,
  "tests/10_a.ts": `/**\n * dut-needs: 99\n */\n${source('import "#kit"; TEST("a", () => PASS("test_tool.sh"));\n// dut-timeout: soon')}`,
  "tests/20_group/1_b.ts": `// dut-timeout 300\n${PASSING}`,
  "tests/kit.ts": 'export * from "dut";',
  "tests/support/unused.ts": source("export const helper = 1;"),
  "tests/fixtures/1_failing.ts": FAILING,
  "tests/test_tool.sh": SCRIPT,
  "tests/generate.sh": "#!/bin/sh\necho data",
  "tests/setup.ts": source('TEST("lost", () => FAIL("a")); export function setup() {}'),
  "package.json": '{ "imports": { "#kit": "./tests/kit.ts" } }',
});
const run = await project.make("dut_test", "DUT_ONLY=!nosuch", "DUT_CASE=!none", "DUT_SETUP=tests/setup.ts");
const named = (pattern) => [...run.stderr.matchAll(pattern)].map(([, name]) => name).sort();
EXITS("what is only suspect keeps its verdict", run, 0);
TESTEQ("just the suspects are named", named(/warning: (\S+) .* never runs/g), Object.keys(SUSPECTS).sort());
CONTAINS(
  "with the cause",
  run.stderr,
  'tests/http/20_route.ts imports "dut" but never runs: its folder has no number',
);
TESTEQ("so are options that are not read", named(/warning: (\S+: dut-\w+) is not read/g), [
  "tests/10_a.ts:2: dut-needs",
  "tests/10_a.ts:6: dut-timeout",
  "tests/20_group/1_b.ts:1: dut-timeout",
]);
TESTEQ("and terms that leave nothing out", named(/note: (\S+ !\w+) matches no/g), [
  "DUT_CASE: !none",
  "DUT_ONLY: !nosuch",
]);
TESTEQ(
  "each warning is a point of the report",
  run.tap.points.filter(({ todo }) => todo).length,
  run.stderr.match(/^dut: warning:/gm).length,
);
EXITS("and fails a strict run", await project.make("dut_test", "DUT_STRICT=1"), 2);
CONTAINS("and cases in the set-up", run.stderr, "the module in DUT_SETUP declares cases");
const { excluding } = selectCases("!a", [{ path: ["a"] }, { path: ["b"] }]);
TESTEQ("a term that leaves a case out draws none", idleExclusions("!a", excluding), []);

const NEVER = "await new Promise(() => {});";
const STALLED = "-FILE: never finished";
await checkRows({
  "main() stalls after a check": [
    `async function main() { PASS("a"); ${NEVER} } main();`,
    ["+a", STALLED],
    "main() is not awaited",
  ],
  "after an await, and in a helper": [
    `const part = async () => { await 0; PASS("a"); };\nconst main = async () => { await part(); ${NEVER} };\nif (PASS) void main().catch(() => {});`,
    ["+a", STALLED],
  ],
  "a function without a name": [`(async () => { await 0; PASS("a"); ${NEVER} })();`, ["+a", STALLED]],
  "one that ends": ['async function main() { await new Promise(setImmediate); PASS("a"); } main();', ["+a"]],
  "one that only waits for work": [`async function serve() { ${NEVER} } serve();\nPASS("a");`, ["+a"]],
  "one that rejects": [
    'async function main() { PASS("a"); throw new Error("b"); } main();',
    ["+a", "-unexpected exception: Error: b"],
  ],
});

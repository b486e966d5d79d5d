// dut_failed, DUT_ONLY=path:line, TEST.only, a case's own time-out, and DUT_RETRY.
import { TESTEQ } from "dut";
import { literalTermsIn, selectCases } from "../../dut/shared/case-filter.ts";
import { CONTAINS, EXITS, LACKS, PASSING, Project, SHORT_WAITS, source } from "../support/project.ts";
import { checkRows, signs } from "../support/rows.ts";
import { homeOf } from "../support/runner-versions.ts";

const NO_CI = { CI: "" };

const cases = ["p > rejects an empty string", "p > 2 * 3", "p > 2 + 3", "q > trims"].map((name) => ({
  path: name.split(" > "),
}));
for (const [term, numbers] of Object.entries({
  "*empty": [0],
  "rej*str": [0],
  "P > *3": [1, 2],
  "2 * 3": [1],
  "!2 * 3": [0, 2, 3],
  "!*3": [0, 3],
  "trims > *": [],
  empty: [],
}))
  TESTEQ(
    `DUT_CASE=${term}`,
    selectCases(term, cases).chosen.map((item) => cases.indexOf(item)),
    numbers,
  );
const literal = literalTermsIn("!2 * 3,*x", () => ["TEST('2 * 3', f)"]);
TESTEQ(
  "a star in one file's name is no wildcard in another",
  selectCases("!2 * 3", [cases[2]], literal).chosen,
  [cases[2]],
);

const project = new Project({
  "tests/1_base.ts": PASSING,
  "tests/2_other.ts": PASSING,
  "tests/3_cases.ts": `// dut-needs: 1\n${source(`import { existsSync } from "node:fs";
TEST("good", () => PASS("a"));
TEST("bad", () => CHECK(existsSync("fixed")));`)}`,
  "tests/4_last.ts": PASSING,
}).setEnv(NO_CI);
const unknown = await project.dut("failed");
TESTEQ(
  "dut_failed refuses without a record",
  [unknown.status, /no run is on record/.test(unknown.stderr)],
  [2, true],
);
await project.dut("test");
for (const flag of ["--only=tests/3_cases.ts:4", "--case=good"])
  EXITS(`${flag} passes`, await project.dut("test", "--only=3", flag), 0);
project.write({ fixed: "" });
const again = await project.make("-s", "dut_failed");
TESTEQ("a partial pass keeps the failure, which runs with its need", again.names, [
  "fine",
  "good > a",
  'bad > existsSync("fixed")',
]);
CONTAINS("it names what the halt left out", again.all, /did not run 1 file .*: tests\/4_last.ts/);
EXITS("and is then no pass for the suite", await project.dut("failed"), 2);
await project.dut("test", "--only=tests/3_cases.ts:4");
TESTEQ("dut_changed does not reuse a line's result", (await project.dut("changed")).names.length, 5);
const none = await project.dut("failed");
TESTEQ(
  "after a whole pass it has nothing to do",
  [none.status, none.names, /none failed/.test(none.all)],
  [0, [], true],
);

const CASES = source(`interface Gone { a: 1 }
SUITE("s", () => {
  TEST("one", () => {
    PASS("a");
  });

  TEST_EACH("row", [1, 2],
    () => PASS("b"));
});
export function test_x() {
  PASS("c");
}`);
const MOCHA = `// Mocha has globals.
describe("m", () => {
  it("first", () => {
    Math.abs(1);
  });
  it("second", () => {});
});`;
const table = (name) => `import { expect, it } from "${name}";
it("other", () => {});
it.each([
  [1],
])("row %i", (n) => {
  expect(n).toBe(1);
});`;
const lines = new Project({
  "package.json": "{}",
  "node_modules/vitest": { link: `${homeOf("vitest-4")}/node_modules/vitest` },
  "node_modules/jest": { link: `${homeOf("jest-30")}/node_modules/jest` },
  "node_modules/@jest": { link: `${homeOf("jest-30")}/node_modules/@jest` },
  "tests/4_b.js": table("vitest"),
  "tests/4_c.js": table("@jest/globals"),
  "tests/1_a.ts": CASES,
  "tests/2_a.ts": CASES,
  "tests/3_a.ts": CASES,
  "tests/4_a.js": MOCHA,
  "tests/5_a.ts": CASES,
});
const atLines = await lines.dut(
  "test",
  "-k",
  "--globals=mocha",
  "--only=tests/1_a.ts:5:5 2:9 2:12 3:7 4_a:4 4_b:6 4_c:4 5:2",
);
const [one, ...rows] = ["+s > one > a", "+s > row[1]: 1 > b", "+s > row[2]: 2 > b"];
TESTEQ("a line names the innermost case or suite", signs(atLines.tap.points).slice(0, -1), [
  one,
  ...rows,
  "+test_x > c",
  one,
  ...rows,
  "+m > first",
  "+row 1",
  "+row 1",
]);
CONTAINS("a line outside them is refused", JSON.stringify(atLines.failure), "tests/5_a.ts:2 names no case");
EXITS("a shard takes no line", await lines.dut("test", "--only=1:5", "--shard=1/1"), 2);

const ONLY = 'TEST("a", () => FAIL("x")); SUITE.only("s", () => TEST("b", () => PASS("y")));';
await checkRows(
  {
    "only skips the others": [ONLY, ["~a", "+s > b > y"]],
    "a case that waits too long is torn down": [
      'TEARDOWN(() => console.log("torn down")); TEST("a", () => new Promise(() => {}), 20); TEST("b", () => PASS("y"));',
      ["-a > timed out: the case's own time-out is 20 ms", "+b > y"],
      "torn down",
    ],
    "a time-out must be a number": ['TEST("a", () => {}, "1s");', ["-…"], "a number of milliseconds"],
  },
  { env: NO_CI },
);
await checkRows(
  {
    "a loop is stopped": [
      'TEST("a", () => { for (;;); }, 20);',
      ["-FILE: timed out"],
      "own time-out of 0.02 s",
    ],
  },
  { env: SHORT_WAITS },
);
const focused = new Project({ "tests/1_a.ts": source(ONLY) }).setEnv(NO_CI);
await focused.dut("test");
CONTAINS(
  "a focused pass is not reused",
  (await focused.dut("changed", "--explain")).stderr,
  "only some of its cases",
);
CONTAINS(
  "only fails under CI",
  (await focused.setEnv({ CI: "true" }).dut("test")).stdout,
  /^not ok.*\.only is left in/m,
);

const FLAKY = source(`import { existsSync, rmSync, writeFileSync } from "node:fs";
const isSecond = existsSync("mark");
isSecond ? rmSync("mark") : writeFileSync("mark", "");
TEST("c", () => { TESTEQ("clean", globalThis.left, undefined); globalThis.left = 1; TESTEQ("n", isSecond, true); });`);
const flaky = new Project({ "tests/1_a.ts": FLAKY }).setEnv({ GITHUB_ACTIONS: "true" });
const retried = await flaky.dut("changed", "--retry=2", "--junit=j.xml");
TESTEQ(
  "a flaky file passes, with its first failure",
  [retried.status, signs(retried.tap.points)],
  [0, ["?flaky: c > n", "+c > clean", "+c > n"]],
);
CONTAINS("JUnit has it", flaky.read("j.xml"), /tests="1".*<testcase name="c"[^>]*><flakyFailure /s);
CONTAINS("and GitHub", retried.stderr, /^::warning .*title=flaky%3A c > n/m);
CONTAINS(
  "its pass is not reused",
  (await flaky.dut("changed", "--retry=1", "--explain")).stderr,
  "it was flaky",
);
flaky.write({
  "tests/2_a.sh":
    "#!/bin/sh\necho >>tries; echo 1..12; for n in 1 2 3 4 5 6 7 8 9 10 11 12; do echo not ok - same; done",
});
const strict = await flaky.dut("test", "-k", "--retry=2", "--strict", "--junit=j.xml");
TESTEQ("under DUT_STRICT it fails", strict.failure.name, "flaky: c > n");
TESTEQ(
  "a file that always fails is reported once",
  [flaky.read("tries").length, strict.names.length],
  [3, 15],
);
TESTEQ("GitHub gets ten errors", strict.stderr.match(/^::error/gm).length, 10);
CONTAINS(
  "JUnit names are unique",
  flaky.read("j.xml"),
  'name="same (12)" classname="tests.2_a" file="tests/2_a.sh"',
);
LACKS("and no class ends in a suffix", flaky.read("j.xml"), /classname="[^"]*\.(ts|sh)"/);

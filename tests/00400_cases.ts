import { existsSync, rmSync } from "node:fs";
import { TESTEQ } from "dut";
import { selectCases } from "../dut/shared/case-filter.ts";
import { CONTAINS, FOREVER, Project, runBody, source, TSX } from "./support/project.ts";
import { checkRows, signs } from "./support/rows.ts";

TESTEQ(
  "a term whose cases are all taken out again has matched none",
  selectCases("a,b,!a", [{ path: ["a"] }, { path: ["b"] }]).matched,
  ["b", "!a"],
);

const reported = new Project({
  "tests/1_a.ts": source('TEST("fails", () => { PASS("p"); FAIL("f"); });'),
  "tests/2_b.ts": source('TEST("dies", () => { PASS("p"); process.kill(process.pid, "SIGKILL"); });'),
});
await reported.dut("test", "-k", "--junit=junit.xml");
const junit = reported.read("junit.xml");
CONTAINS("in JUnit, a case fails by any of its checks", junit, /<testcase name="fails"[^>]*><failure /);
CONTAINS("and one that never ends is an error", junit, /<testcase name="dies"[^>]*><error /);

const OK = '() => PASS("p")';
await checkRows(
  {
    "cases run in order, after the top level": [
      `TEST("a", async () => { await null; PASS("p"); }); SUITE("s", async () => { await null; SUITE("t", () => TEST("b", ${OK})); TEST("c", ${OK}); }); TEST("d", ${OK}); PASS("top");`,
      ["+top", "+a > p", "+s > t > b > p", "+s > c > p", "+d > p"],
    ],
    "exported functions follow, in alphabetical order": [
      `export const test_b = ${OK}, test_C = ${OK}, other = ${OK}; export function test_a() { FAIL("f"); } TEST("z", ${OK});`,
      ["+z > p", "-test_a > f", "+test_b > p", "+test_C > p"],
    ],
    "a case without a check": [
      `SETUP(${OK});\nTEST("a", () => {});`,
      ["+a > p", "-a > the case made no check"],
      "at: FILE:3:1",
    ],
    "under -k each kind of trouble ends only its own case": [
      `TEST("a", () => { try { FAIL("f"); } catch {} PASS("late"); }); TEST("b", () => { throw null; }); TEST("c", () => new Promise(() => {}));
    TEST("d", () => new Promise(() => setTimeout(() => { throw new Error("timer"); }))); TEST("e", () => { PASS("p"); Promise.reject(new Error("lost")); });
    TEST("f", () => { TESTEXCEPTION("not awaited", async () => { await new Promise((r) => setTimeout(r, 9)); }, Error); }); TEST("g", ${OK});`,
      [
        "-a > f",
        "-b > unexpected exception: null…",
        "-c > never finished…",
        "-d > unexpected exception: Error: timer",
        "+e > p",
        "-e > unexpected exception: Error: lost",
        "-f > not awaited",
        "+g > p",
      ],
    ],
    "one error thrown by two cases": [
      'const error = new Error("x"); TEST("a", () => { throw error; }); TEST("b", () => { PASS("p"); throw error; });',
      ["-a > unexpected exception: Error: x", "+b > p", "-b > …"],
    ],
    "a time-out names its case": [
      `TEST("a", () => { ${FOREVER} });`,
      ["-FILE: timed out"],
      'in the case "a"',
    ],
    "and its teardown runs": [
      'TEARDOWN(() => console.log("down")); TEST("a", () => new Promise((done) => setTimeout(done, 30000)));',
      ["-FILE: timed out"],
      "# down",
    ],
    "a case that exits": [
      `TEST("a", () => { PASS("p"); process.exit(0); }); TEST("b", ${OK});`,
      ["+a > p", "-FILE: left early"],
    ],
    "a fatal signal in a case": [
      `TEARDOWN(() => {}); TEST("a", ${OK}); TEST("b", () => TESTSIG("s", () => process.abort(), "SIGABRT"));`,
      ["+a > p", "+b > s"],
    ],
    "a case may send itself SIGTERM": [
      `TEARDOWN(() => {}); TEST("a", () => TESTSIG("s", () => process.kill(process.pid, "SIGTERM"), "SIGTERM")); TEST("b", ${OK});`,
      ["+a > s", "+b > p"],
    ],
    "a TEST inside a case": [
      `TEST("a", () => { try { TEST("b", ${OK}); } catch {} });`,
      ["-a > wrong call…"],
      "inside a running case",
      "Move it to the top level",
    ],
    "a TEST without a function": ['TEST("a");', ["-wrong call…"], "must be a function"],
    "an empty suite": ['SUITE("s", () => {});', ["-wrong call…"], "Give it a TEST", "at: FILE:2:1"],
    "a command that fails": [
      'import { $ } from "dut/shell"; TEST("a", async () => {\nawait $({ quiet: true })`sh -c "echo why >&2; exit 3"`; }); TEST("b", () => $.sync`false`); TEST("c", async () => { PASS("p"); $`false`; await new Promise((done) => setTimeout(done, 900)); });',
      [
        '-a > unexpected exception: sh -c "echo why >&2; exit 3" exited with status 3',
        "-b > unexpected exception: false exited with status 1",
        "+c > p",
        "-c > unexpected exception: false exited with status 1",
      ],
      "    why\n  at: FILE:3:",
    ],
    "a suite that throws": [
      `TEST("a", ${OK}); SUITE("s", async () => { throw new Error("x"); });`,
      ["-unexpected exception: Error: x"],
    ],

    "a failed BEFORE_ALL fails its cases": [
      `SUITE("s", () => { BEFORE_ALL(() => { throw new Error("x"); }); TEST("a", ${OK}); TEST("b", ${OK}); }); TEST("c", ${OK});`,
      [
        "-BEFORE_ALL: unexpected exception: Error: x",
        '-s > a > not run, since BEFORE_ALL of "s" failed',
        "-s > b > not run…",
        "+c > p",
      ],
    ],
    "a generator for a hook": ["SETUP(function* () {});", ["-wrong call…"], "would never run"],
    "a failed SETUP": [`SETUP(() => FAIL("f")); TEST("a", ${OK});`, ["-a > SETUP: f"]],
    "a failed TEARDOWN, also after a failure": [
      `TEARDOWN(() => { throw new Error("x"); }); TEST("a", ${OK}); TEST("b", () => FAIL("f"));`,
      ["+a > p", "-a > TEARDOWN: unexpected exception: Error: x", "-b > f", "-b > TEARDOWN: unexpected…"],
    ],
    "a failed AFTER_ALL": [`AFTER_ALL(() => FAIL("f")); TEST("a", ${OK});`, ["+a > p", "-AFTER_ALL: f"]],
    "each case gets a new fixture": [
      'const list = FIXTURE(async () => []); for (const n of "ab") TEST(n, { x: list, y: list }, ({ x, y }) => TESTEQ("p", [x.push(1), y], [1, []]));',
      ["+a > p", "+b > p"],
    ],
    "a failed fixture": [
      `TEST("a", { db: FIXTURE(() => { throw new Error("x"); }, () => FAIL("never")) }, ${OK});`,
      ['-a > the fixture "db": unexpected exception: Error: x'],
    ],
    "something that is no fixture": [
      `TEST("a", { dir: "/tmp" }, ${OK});`,
      ["-wrong call…"],
      "made by FIXTURE",
    ],

    tables: [
      `TEST_EACH("sum", [[1, 2, 3], [1, 1, 3]], ([a, b, c]) => TESTEQ("p", a + b, c));
    TEST_EACH("async", (async function* () { yield { a: "x" }; })(), { dir: tempDir }, ({ a }, { dir }) => TESTEQ("p", [a, typeof dir], ["x", "string"]));`,
      ["+sum[1]: [1, 2, 3] > p", "-sum[2]: [1, 1, 3] > p", '+async[1]: { a: "x" } > p'],
    ],
    "an empty table": [
      `TEST_EACH("t", new Set(), ${OK});`,
      ["-wrong call…"],
      "has no rows. Give it one",
      "at: FILE:2:1",
    ],
    "one suite over two implementations": [
      'SUITE_EACH("abs", { good: Math.abs, bad: (n) => n }, (abs) => TEST("a", () => TESTEQ("p", abs(-1), 1)));',
      ["+abs > good > a > p", "-abs > bad > a > p"],
    ],
    "no implementation": ['SUITE_EACH("s", {}, () => {});', ["-wrong call…"], "at least one"],

    skips: [
      'SETUP(() => console.log("set up")); SKIP("a", "why"); TEST.skip("b", () => FAIL("f")); SUITE.skip("s", () => TEST("c", () => FAIL("f")));',
      ["~a", "~b", "~s > c"],
      /^FILE\nok \d+ - a # SKIP why\nok .*\nok .*\n$/,
    ],
    "a skip without a reason": ['SKIP("a");', ["-wrong call…"], "the reason of SKIP"],
    SKIP_FILE: [
      'DUT_FILE_HEADER({ plan: 9 }); TEST("a", () => FAIL("f")); SKIP_FILE("no disk"); FAIL("f");',
      ["~FILE"],
      "SKIP no disk",
    ],
    "SKIP_FILE in a hook": [
      'BEFORE_ALL(() => SKIP_FILE("no disk")); AFTER_ALL(() => console.log("down")); TEST("a", () => FAIL("f"));',
      ["~BEFORE_ALL: FILE"],
      "# down",
    ],
    "SKIP_FILE hides no failure": ['try { FAIL("f"); } catch {} SKIP_FILE("no disk");', ["-f"]],

    EXPECT_FAILURE: [
      'EXPECT_FAILURE("a", () => { PASS("inner"); TESTEQ("inner", 1, 2); }); await EXPECT_FAILURE("b", async () => { await null; FAIL("inner"); }); EXPECT_FAILURE_WARN("c", () => {}); EXPECT_FAILURE("d", () => PASS("inner"));',
      ["+a", "+b", "?c", "-d"],
      "none did: it made 1 check",
    ],
    "an exception is no expected failure": [
      'EXPECT_FAILURE("a", () => { throw new Error("x"); });',
      ["-a"],
      "an exception is no failed check",
    ],
    "nor is a wrong call": ['EXPECT_FAILURE("a", () => TESTEQF("inner", "1", 1));', ["-inner"]],
    "nor a failure beside it": [
      'EXPECT_FAILURE("a", () => new Promise((done) => setTimeout(done, 30))); await null; FAIL("beside");',
      ["-beside"],
    ],
  },
  { flags: ["--timeout=3"] },
);

const SLOW = 'TEST("a", async () => { PASS("p"); await new Promise((done) => setTimeout(done, 30)); });';
await checkRows(
  { "a case over its budget": [SLOW, ["+a > p", "-a > too slow…"], "DUT_SLOW is 10"] },
  { flags: ["--slow=10"] },
);
await checkRows({ "and one within it": [SLOW, ["+a > p"]] }, { flags: ["--slow=60000"] });

const halted = await runBody(`TEST("a", () => FAIL("f")); TEST("b", ${OK});`);
TESTEQ("without -k, a failure ends the file", signs(halted.tap.points), ["-a > f"]);

const kept = await runBody(
  'for (const check of [PASS, FAIL]) TEST("a", { dir: tempDir }, ({ dir }) => check(dir));',
);
const folders = kept.names.map((name) => name.slice("a > ".length));
TESTEQ(
  "tempDir is removed after a pass, and kept after a failure",
  folders.map((folder) => existsSync(folder)),
  [false, true],
);
CONTAINS("and then it is named", kept.stdout, `# tempDir is kept: ${folders[1]}\n`);
rmSync(folders[1], { recursive: true });

const alone = new Project({
  "1_a.ts": source(
    `TEARDOWN(() => console.log("down")); export const test_b = () => CHECK(1 + 1 === 3);\nTEST("a", ${OK});`,
  ),
  "2_b.ts": source('SKIP_FILE("why");'),
}).install();
const [withCases, skipped] = await Promise.all([alone.run(TSX, ["1_a.ts"]), alone.run(TSX, ["2_b.ts"])]);
TESTEQ(
  "cases run under plain tsx",
  [withCases.status, withCases.names[0], withCases.tap.comments.slice(1)],
  [1, "a > p", ["down", "down"]],
);
CONTAINS("where CHECK shows its line", withCases.failure.name, "CHECK(1 + 1 === 3)");
TESTEQ("and SKIP_FILE works", [skipped.status, signs(skipped.tap.points)], [0, ["~2_b.ts"]]);

// To tell the driver of a case's time-out must cost the file none of its own time.
const timedRows = await new Project({
  "tests/1_a.ts": source('TEST_EACH("row", Array(100).fill(0), () => PASS("p"), 60_000);'),
}).dut("test");
TESTEQ(
  "a hundred cases with a time-out fit into the file's",
  [timedRows.status, timedRows.names.length],
  [0, 100],
);

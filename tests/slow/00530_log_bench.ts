// dut/log and dut/bench.
import { TESTEQ } from "dut";
import { CONTAINS, LACKS, PASSING, Project, ROOT, source } from "../support/project.ts";
import { checkRows } from "../support/rows.ts";

const BRIEF = "const brief = (logs) => logs.records.map(({ level, text }) => `${level} ${text}`);";
await checkRows(
  {
    "the console": [
      'const logs = captureLogs(); const item = { a: 1 };\n console.warn("%d of", 2, item); TESTEQ("a", logs.records, [{ level: "warn", text: "2 of { a: 1 }", args: ["%d of", 2, item], place: `tests/${require("path").basename(__filename)}:3:10` }]);',
      ["+a"],
      /^FILE\nok \d+ - a\n$/,
    ],
    "the streams, line by line": [
      `${BRIEF} const logs = captureLogs(); const euro = Buffer.from("€\\nb\\nopen"); process.stdout.write("a"); process.stderr.write("e\\n"); process.stdout.write(euro.subarray(0, 1));
await new Promise((done) => process.stdout.write(euro.subarray(1), done)); TESTEQ("a", brief(logs), ["stdout a€", "stderr e", "stdout b", "stdout open"]);`,
      ["+a"],
    ],
    "pino, made before the capture": [
      `${BRIEF} const logger = require("pino")(); const logs = captureLogs(); logger.error({ id: 7 }, "lost"); TESTEQ("a", [brief(logs), logs.records[0].fields.id], [["error lost"], 7]);`,
      ["+a"],
    ],
    "a capture ends with its case, or at stop": [
      `TEST("a", () => { captureLogs(); console.log("hidden"); PASS("p"); }); TEST("b", () => { console.log("one"); const logs = captureLogs(); const { log } = console; logs.stop(); log("two"); TESTEQ("p", logs.records, []); });`,
      ["+a > p", "+b > p"],
      /^FILE\nok .*\n# one\n# two\nok /,
    ],
    "a failure shows what was captured": [
      'captureLogs(); console.error("clue"); FAIL("f");',
      ["-f"],
      "# error: clue",
    ],
    "a record that is not as expected": [
      `${BRIEF} const logs = captureLogs(); console.info("x"); TESTEQ("a", brief(logs), []);`,
      ["-a"],
      '["info x"]',
    ],
    dbg: ['const n = 2; captureLogs();\nTESTEQ("a", dbg(n + 1) * 2, 6);', ["+a"], "# FILE:3:13: n + 1 = 3\n"],
    "a benchmark is called once": [
      'let calls = 0; BENCH("a", { dir: tempDir }, ({ dir }) => calls++ + dir); TEST("b", () => TESTEQ("p", calls, 1));',
      ["+a > runs", "+b > p"],
    ],
    "so that it cannot rot": [
      'BENCH("a", async () => gone());',
      ["-a > unexpected exception: ReferenceError…"],
    ],
    "a check in a benchmark": [
      'BENCH("a", () => PASS("p"));',
      ["+a > p", "-a > wrong call…"],
      "Put that in a TEST",
      "at: FILE:2:1",
    ],
  },
  {
    head: 'import { captureLogs, dbg } from "dut/log"; import { BENCH } from "dut/bench"; ',
    files: { "node_modules/pino": { link: `${ROOT}/node_modules/pino` } },
  },
);

const shown = await new Project({
  "tests/1_a.ts": `import { dbg } from "dut/log"; ${source('PASS(dbg("a"));')}`,
}).dut("test", "--report=pretty");
CONTAINS(
  "the pretty report shows dbg for a file that passes",
  shown.stdout,
  /^tests\/1_a.ts:2:6: "a" = "a"\n✓/,
);

const project = new Project({ "tests/1_a.ts": PASSING });
CONTAINS(
  "dut_bench refuses a suite without a benchmark",
  (await project.make("dut_bench")).stderr,
  "there is no benchmark",
);
project.write({
  "tests/2_b.ts": `import { BENCH } from "dut/bench"; ${source(`TEST("other", () => FAIL("not in dut_bench"));
SUITE("s", () => { BENCH("quick", () => 1); BENCH("waits", () => new Promise((done) => setTimeout(done, 2))); });`)}`,
});
const measured = await project.make("dut_bench");
TESTEQ(
  "it runs only the benchmarks",
  [measured.status, measured.names],
  [0, ["s > quick > runs", "s > waits > runs"]],
);
CONTAINS(
  "and shows time, spread and ratio",
  measured.stdout,
  /^# tests\/2_b.ts > s\n# +median +spread +ratio +calls\n# +quick +[\d.]+ .?s +±[\d.]+% +1\.00x +\d+\n# +waits +[\d.]+ ms +±[\d.]+% +\d{2,}\.\d\dx/m,
);
const tested = await project.make("dut_test", "DUT_CASE=s");
CONTAINS("dut_test runs a benchmark", tested.stdout, "s > waits > runs");
LACKS("and measures nothing", tested.stdout, "median");

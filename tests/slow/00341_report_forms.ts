// The reports for terminals, editors and programs.
import { TESTEQ, TESTEQS } from "dut";
import { KeptOutput } from "../../dut/driver/execute/kept-output.ts";
import { colorsFor } from "../../dut/driver/report/colors.ts";
import { gnuReport } from "../../dut/driver/report/gnu.ts";
import { JsonReport } from "../../dut/driver/report/json.ts";
import { LiveOutput } from "../../dut/driver/report/live-output.ts";
import { PrettyReport } from "../../dut/driver/report/pretty.ts";
import { Scoreboard } from "../../dut/driver/report/scoreboard.ts";
import { Screen } from "../../dut/driver/report/screen.ts";
import { statusLine } from "../../dut/driver/report/status-line.ts";
import { LIMITS } from "../../dut/shared/limits.ts";
import { eventually } from "../support/processes.ts";
import { CLI, CONTAINS, EXITS, FOREVER, LACKS, Project, SHORT_WAITS, source } from "../support/project.ts";
import { hasTool } from "../support/tools.ts";

process.env.FORCE_COLOR = "0";
const sink = () => {
  const out = {
    text: "",
    drain: async () => {},
    write: (text) => {
      out.text += text;
    },
  };
  return out;
};
const file = (name, statuses, end = {}) => [
  { type: "file-start", file: name },
  ...statuses.flatMap((status, index) => [
    { type: "case-start", name: `case ${index}`, number: index + 1 },
    { type: "check", status, name: `check ${index}`, details: { at: `${name}:${index + 2}:1` } },
    { type: "case-end", ms: 1 },
  ]),
  { type: "file-end", file: name, outcome: statuses.includes("fail") ? "failed" : "passed", ms: 1, ...end },
];
function play(report, files) {
  const board = new Scoreboard([report], true);
  for (const event of [{ type: "run-start", files: files.length }, ...files.flat()]) board.report(event);
  board.close([], new AbortController().signal);
}
function pretty(files, verbose = false) {
  const out = sink();
  play(new PrettyReport(out, verbose).report, files);
  return out.text;
}

const large = [
  file("a", ["pass", "fail"]),
  file("b", ["warn", "pass"], { tries: 2 }),
  ...[30, 2000, 10, 500].map((ms) => file(`t${ms}`, ["pass"], { ms })),
];
TESTEQS(
  "a large run ends with its lists",
  pretty(large).replace(/^.*(?=The slowest)/s, ""),
  `The slowest files:
   2.0 s  t2000
  500 ms  t500
   30 ms  t30

1 warning:
  ! check 0  b:2:1

1 flaky file:
  ! b  passed on try 2

1 failure:
  ✗ a:3:1  check 1

6 passed, 1 failed
`,
);
CONTAINS(
  "passing cases fold, and failed ones stay",
  pretty(large),
  "failed  2 cases, 2 checks, 1 ms\n  ✗ case 1",
);
CONTAINS("a flaky file is marked", pretty(large), "! b  flaky  2 cases, 2 checks, 2 tries");
CONTAINS("DUT_VERBOSE folds nothing", pretty(large, true), "✓ case 0");
const many = file("many", Array(21).fill("pass"));
LACKS("many cases fold beside another file", pretty([many, file("c", ["skip"])]), "✓ case");
CONTAINS("but not alone", pretty([many]), "✓ case 20");
LACKS("a file that fails every try is not flaky", pretty([file("a", ["fail"], { tries: 2 })]), "flaky");

const gnu = sink();
play(gnuReport(gnu.write, { startedHere: true }), [file("Makefile", ["pass"], { tries: 3 })]);
TESTEQS(
  "gnu marks and lists a flaky file",
  gnu.text,
  "Makefile:1:1: warning: flaky: it passed on try 3\nFlaky: Makefile\n1 passed, 0 failed\n",
);
const lines = [];
const json = new JsonReport((line) => lines.push(JSON.parse(line)));
for (const event of file("setup", [], { tries: 2 })) json.report(event);
json.end({ totals: {}, notRun: [] }, true);
TESTEQ(
  "so does json, in which run-start is first even if no file could start",
  lines.map(({ type, flaky }) => [type, flaky]),
  [
    ["run-start", undefined],
    ["file-start", undefined],
    ["file-end", true],
    ["run-end", ["setup"]],
  ],
);

const running = (name, inCase) => ({
  file: name,
  startedAt: 0,
  runningCase: () => inCase && { name: inCase, startedAt: 800 },
});
const progress = { done: 5, all: 12, failed: 1, status: "" };
const line = (...files) => statusLine({ ...progress, running: files }, 80, 5000);
TESTEQS(
  "the status line has the case and its time",
  line(running("tests/00060_db.ts", "reconnects"), running("b")),
  "████░░░░░░ 5/12  1 failed  tests/00060_db.ts > reconnects  4.2 s  +1 more",
);
CONTAINS(
  "a long name leaves room for the time",
  line(running("tests/a.ts", "\x1b".repeat(99))),
  /^(?=.{79}$).* {2}a\.ts > \\u001b.*….* {2}4\.2 s$/,
);

const shown = sink();
const slow = new LiveOutput(running("a"), new Screen(shown), colorsFor(false, {}), false);
slow.take("one\n", "inStep");
slow.tick(999);
TESTEQS("a file's output waits", shown.text, "");
slow.tick(1000);
slow.take("two\n", "stderr");
TESTEQS("until the file is slow", shown.text, "a prints:\n  | one\n  | two\n");
slow.take("more\n".repeat(5000), "inStep");
TESTEQ("a flood is cut", [shown.text.split("\n").length, slow.end()], [1003, false]);

for (const filler of [0, 3 * LIMITS.output]) {
  const marked = [];
  const kept = new KeptOutput(({ text, isStderr }) => isStderr && marked.push(text));
  kept.inStep(`${"x".repeat(filler)}\n`);
  kept.direct("out\n");
  kept.direct("err", "stderr");
  kept.direct("or\n", "stderr");
  kept.direct("out\n");
  kept.finish();
  TESTEQ(`standard error is told apart after ${filler} characters`, marked, ["error"]);
}

const project = new Project({
  "tests/1_a.sh": "#!/bin/sh\necho 1..1; echo ok 1 - a; echo '# quiet'; echo 'a finding' >&2\n",
  "tests/2_b.ts": source(
    'TEST("sums", () => {\n  console.log("said\\u2028");\n  TESTEQ("is \\"a\\" 1", 11, 12);\n});',
  ),
});
const plain = await project.dut("test", "--report=pretty");
CONTAINS("a passing program's standard error is shown", plain.stdout, "standard error:\n  | a finding\n");
LACKS("and its other output is not", plain.stdout, "quiet");

const { stdout } = await project.dut("test", "--report=json");
const events = stdout
  .trimEnd()
  .split(/[\n\u2028]/)
  .map((text) => JSON.parse(text));
const [a, b] = [{ file: "tests/1_a.sh" }, { file: "tests/2_b.ts" }];
const once = { tries: 1, flaky: false };
TESTEQ(
  "version 1 of the events",
  events.map(({ ms, explanation, rerun, message, ...steady }) => steady),
  [
    { type: "run-start", version: 1, root: project.dir, files: 2 },
    { type: "file-start", ...a, reused: false },
    { type: "check", ...a, name: "a", status: "pass" },
    { type: "output", ...a, text: "quiet", stderr: false },
    { type: "output", ...a, text: "a finding", stderr: true },
    { type: "file-end", ...a, status: "pass", outcome: "passed", ...once },
    { type: "file-start", ...b, reused: false },
    { type: "case-start", ...b, name: "sums", number: 1 },
    { type: "output", ...b, text: "said\u2028", stderr: false },
    {
      type: "check",
      ...b,
      case: "sums",
      name: 'sums > is "a" 1',
      status: "fail",
      at: { ...b, line: 4, column: 3 },
      actual: "11",
      expected: "12",
    },
    { type: "case-end", ...b, name: "sums", status: "fail" },
    { type: "file-end", ...b, status: "fail", outcome: "failed", ...once },
    {
      type: "run-end",
      passed: false,
      totals: { passed: 1, failed: 1, warned: 0, skipped: 0 },
      halt: "tests/2_b.ts failed",
      notRun: [],
      flaky: [],
    },
  ],
);
CONTAINS(
  "a refusal is an event",
  (await project.dut("test", "--report=json", "--epsilon=x")).stdout,
  /^\{"type":"run-error","version":1,"message":".*is wrong.*"\}\n$/,
);

if (hasTool("vim", "Vim finds a failure, also under make -s -C")) {
  const elsewhere = new Project();
  await elsewhere.run("vim", [
    ...[
      "-es",
      "-u",
      "NONE",
      "-i",
      "NONE",
      "-N",
      "-c",
      `silent make -s -C ${project.dir} dut_test DUT_REPORT=gnu`,
    ],
    ...["-c", `call writefile([expand("%:p") . ":" . line(".") . ":" . col(".")], "place")`, "-c", "qa!"],
  ]);
  TESTEQS(
    "Vim finds a failure, also under make -s -C",
    elsewhere.read("place"),
    `${project.path(b.file)}:4:3\n`,
  );
}

const hanging = new Project({ "tests/1_a.ts": source('console.log("before the loop"); for (;;);') });
const hung = hanging.run(process.execPath, [CLI, "test", "--report=pretty", "--verbose"], SHORT_WAITS);
let seen = "";
hung.child.stdout.on("data", (text) => {
  seen += text;
});
await eventually(() => seen.includes("before the loop"));
TESTEQS("DUT_VERBOSE shows output while its file runs", seen, "tests/1_a.ts prints:\n  | before the loop\n");
hung.child.kill("SIGINT");
CONTAINS(
  "an interrupted file is listed",
  (await hung).stdout,
  "1 failure:\n  ✗ tests/1_a.ts  interrupted by SIGINT",
);

const atEnd = (code) => `export default async (event) => { if (event.type === "run-end") { ${code} } };`;
const own = new Project({
  "tests/1_a.sh": '#!/bin/sh\n# dut-timeout: 60\necho 1..1; echo "$RESULT 1"\n',
  "throws.ts": 'export default () => { throw new Error("my bug"); };',
  "rejects.mjs": atEnd('setTimeout(() => Promise.reject(new Error("my bug")));'),
  "exits.mjs": atEnd("process.exit(0);"),
  "dies.mjs": atEnd('process.kill(process.pid, "SIGKILL");'),
  "hangs.mjs": atEnd(FOREVER),
  "green.cjs": "module.exports = (event) => { event.passed = true; console.log(event.type); };",
}).setEnv({ RESULT: "ok" });
for (const [module, says, ...flags] of [
  ["throws.ts", /my bug.*exited with status 1/s],
  ["rejects.mjs", /my bug.*exited with status 1/s],
  ["exits.mjs", /before it had dealt with every event/],
  ["dies.mjs", /killed by SIGKILL/],
  ["hangs.mjs", /hangs\.mjs failed: it hung/, "--timeout=1"],
]) {
  const run = await own.dut("test", `--report=${module}`, "--junit=junit.xml", ...flags);
  EXITS(`the report ${module} fails the run`, run, 1);
  CONTAINS("and the cause is named", run.stderr, says);
  CONTAINS("and the JUnit file is no pass", own.read("junit.xml"), "<error ");
}
const red = await own.setEnv({ RESULT: "not ok" }).dut("test", "--report=green.cjs");
TESTEQ(
  "a report gets every event, and cannot make a failure pass",
  [red.status, red.stdout],
  [1, "run-start\nfile-start\ncheck\nfile-end\nrun-end\n"],
);
CONTAINS(
  "a missing module is refused",
  (await own.dut("test", "--report=./no.ts")).stderr,
  "there is no such file",
);

import { PASSING } from "../support/project.ts";

const SABOTAGE = `
const fs = require("node:fs");
const nothing = () => {};
console.log = process.stdout.write = process.stderr.write = nothing;
JSON.stringify = () => "{}";
Object.keys = () => [];
Object.is = () => true;
Math.abs = () => 0;
Array.isArray = () => false;
fs.writeSync = fs.readSync = require("node:path").relative = nothing;
process.exit = process.reallyExit = process.nextTick = nothing;
Object.assign(globalThis, { Date: class {}, setTimeout: nothing, setImmediate: nothing, Promise: class {} });
process.removeAllListeners();`;

const failed = (name, body, says, more) => ({ name, body, outcome: "failed", says, ...more });

export const FALSE_PASSES = [
  {
    name: "process.exit(0)",
    body: 'PASS("a");\nprocess.exit(0);',
    outcome: "left early",
    at: "tests/10_a.ts:3:9",
    alone: true,
  },
  {
    name: "process.exit(0) in a timer",
    body: 'PASS("a"); setTimeout(() => process.exit(0), 5);',
    outcome: "left early",
  },
  { name: "process.reallyExit(0)", body: 'PASS("a"); process.reallyExit(0);', outcome: "left early" },
  {
    name: "a header without its footer",
    body: 'DUT_FILE_HEADER(); PASS("a");',
    outcome: "left early",
    says: "FOOTER",
  },
  {
    name: "a promise that never settles",
    body: 'PASS("a"); await new Promise(() => {});',
    outcome: "never finished",
    alone: true,
  },
  {
    name: "a check that never settles",
    body: 'PASS("a"); TESTEXCEPTION("b", () => new Promise(() => {}), null);',
    outcome: "never finished",
  },
  {
    name: "an async main that never reaches its footer",
    body: 'DUT_FILE_HEADER(); (async () => { PASS("a"); await new Promise(() => {}); DUT_FILE_FOOTER(); })();',
    outcome: "left early",
  },
  failed("no await on TESTSIG", 'TESTSIG("late", async () => {}, "SIGUSR2"); PASS("a");', "not ok 2 - late"),
  failed(
    "no await on TESTEXCEPTION, before a footer that exits",
    'PASS("a"); TESTEXCEPTION("late", () => new Promise((r) => setTimeout(r, 20)), Error); DUT_FILE_FOOTER({ exit: true });',
    "not ok 2 - late",
  ),
  failed(
    "a rejection before a footer that exits",
    'PASS("a"); Promise.reject(7); DUT_FILE_FOOTER({ exit: true });',
    "7 was",
  ),
  failed("a promise given to TESTEQ", 'const p = Promise.resolve(); TESTEQ("a", p, p);', "forget await?"),
  failed("a promise given to TESTNE", 'TESTNE("a", Promise.resolve(1), 1);', "forget await?"),
  failed("a caught failure", 'try { FAIL("a") } catch {} PASS("later");', "not ok 1 - a", {
    lacks: "- later",
  }),
  failed("a caught wrong call", 'PASS("a"); try { TESTEQF("b", "1", 1) } catch {}', "not ok 2 - b"),
  failed(
    "a getter that throws, caught",
    'PASS("a"); try { TESTEQ("b", { get x() { throw 1 } }, { x: 1 }) } catch {}',
  ),
  failed(
    "a failure inside TESTEXCEPTION",
    'TESTEXCEPTION("outer", () => FAIL("inner"), Error);',
    "not ok 1 - inner",
  ),
  failed(
    "a failure that a listener swallows",
    'process.on("uncaughtException", () => {}); setTimeout(() => FAIL("a"));',
  ),
  failed(
    "a failure in a timer",
    'PASS("a"); setTimeout(() => FAIL("late"), 50);',
    "Bail out! tests/10_a.ts failed",
    { alone: true },
  ),
  failed(
    "a failure in an exit listener",
    'PASS("a"); process.on("exit", () => FAIL("last"));',
    "not ok 2 - last",
  ),
  failed("an exit listener that throws", 'PASS("a"); process.on("exit", () => { throw 5 });', "5 was thrown"),
  failed("an exit listener that hides a failure", 'process.on("exit", () => process.exit(0)); FAIL("a");'),
  failed("throw undefined", 'PASS("a"); throw undefined;', "undefined was thrown"),
  failed("throw a string in a timer", 'PASS("a"); setTimeout(() => { throw "text" });', '"text" was thrown'),
  failed("reject with null", 'PASS("a"); Promise.reject(null);', "null was thrown"),
  failed("a rejection that Node only warns of", 'PASS("a"); Promise.reject(1);', [], {
    args: ["DUT_LD_FLAGS=--unhandled-rejections=warn"],
  }),
  failed(
    "a thrown proxy that resists",
    'PASS("a"); const r = Proxy.revocable({}, {}); r.revoke(); throw r.proxy;',
    "thrown",
  ),
  failed("a stack overflow", 'PASS("a"); (function f() { f() })();', "Maximum call stack"),
  failed(
    "a worker that throws",
    'PASS("a"); new (require("node:worker_threads").Worker)("throw 3", { eval: true });',
  ),
  {
    name: "killed after the last check",
    body: 'PASS("a"); process.on("exit", () => process.kill(process.pid, "SIGKILL"));',
    outcome: "killed by a signal",
    says: "SIGKILL",
    alone: true,
  },
  {
    name: "a signal on the last line",
    body: 'PASS("a"); process.kill(process.pid, "SIGTERM");',
    outcome: "killed by a signal",
    says: "SIGTERM",
  },
  failed("process.exitCode", 'PASS("a"); process.exitCode = 3;', "status 3"),
  failed(
    "process.exitCode in an exit listener",
    'PASS("a"); process.on("exit", () => { process.exitCode = 4 });',
    "status 4",
  ),
  failed("process.exitCode that wraps to 0", 'PASS("a"); process.exitCode = 256;', "status 256"),
  failed("no check", "", "made no check"),
  failed(
    "too few checks",
    'DUT_FILE_HEADER({ plan: 2 }); PASS("a"); DUT_FILE_FOOTER();',
    "plan is 2 checks, and it made 1",
  ),
  failed(
    "too many checks",
    'DUT_FILE_HEADER({ plan: 1 }); PASS("a"); DUT_FILE_FOOTER(); PASS("b");',
    "it made 2",
  ),
  failed("printed TAP is no check", 'console.log("ok 1\\n1..1");', ["# ok 1", "made no check"]),
  failed(
    "TAP on dut's descriptor is no check",
    'PASS("a"); require("node:fs").writeSync(3, "ok - b\\n");',
    "it made 2",
  ),
  {
    name: "dut's descriptor closed",
    body: 'PASS("a"); require("node:fs").closeSync(3);',
    outcome: "left early",
  },
  {
    name: "printed TAP is no failure",
    body: `console.log("not ok 7\\r1..0\\u2028Bail out!"); require("node:fs").writeSync(1, "Bail out!\\n");
      require("node:child_process").execSync("echo 'not ok 8' >&2", { stdio: "inherit" }); PASS("a");`,
    outcome: "passed",
    says: ["# Bail out!\n", "# not ok 8\n", "1..2\n"],
    alone: true,
  },
  failed("a directive in a name", 'FAIL("queue # skip");', "not ok 1 - queue \\# skip\n"),
  failed(
    "a line break and a backslash in a name",
    'FAIL("a\\\\# TODO\\nok 2");',
    "not ok 1 - a\\\\\\# TODO\\nok 2\n",
  ),
  failed(
    "replaced globals, and a failure",
    `${SABOTAGE}\nTESTEQ("a", { n: 1 }, { n: 2 });`,
    'actual: "{ n: 1 }"',
    {
      at: "tests/10_a.ts:15:1",
    },
  ),
  failed("replaced globals, and a float", `${SABOTAGE}\nTESTEQF("a", 1, 2);`, "not ok 1 - a"),
  {
    name: "replaced globals, and a pass",
    body: `${SABOTAGE}\nTESTEQ("a", [1], [1]); TESTEXCEPTION("b", async () => {}, null); TESTSIG("c", () => {}, null);`,
    outcome: "passed",
    says: "1..4\n",
    alone: true,
  },
  failed("status 6 for SIGABRT", 'await TESTSIG("a", () => process.exit(6), "SIGABRT");', "exit status 6"),
  failed(
    "status 134 for SIGABRT",
    'await TESTSIG("a", () => process.exit(134), "SIGABRT");',
    "exit status 134",
  ),
  failed(
    "a program's status 134 for SIGABRT",
    'await TESTSIG("a", require("node:child_process").spawn("sh", ["-c", "exit 134"]), "SIGABRT");',
    "exit status 134",
  ),
  {
    name: "a misspelt import",
    files: { "src/a.ts": "export const one = 1;" },
    body: 'import { two } from "../src/a.ts";\nTESTEQ("a", two, undefined);',
    outcome: "did not compile",
    says: "does not provide an export named 'two'",
    at: "tests/10_a.ts:2:21",
    alone: true,
  },
  {
    name: "no test files",
    files: { "tests/a.ts": "" },
    outcome: "refused",
    says: /no test files in \/.*\/tests/,
  },
  { name: "no tests folder", outcome: "refused", says: /folder \/.*\/tests does not exist/ },
  {
    name: "a DUT_ONLY with a term that matches nothing",
    body: 'PASS("a");',
    args: ["DUT_ONLY=10 typo"],
    outcome: "refused",
    says: /typo matches no test file in \/.*\/tests/,
  },
  {
    name: "a link to nowhere",
    files: { "tests/10_a.ts": { link: "gone.ts" }, "tests/20_b.ts": PASSING },
    outcome: "did not compile",
    says: "cannot read tests/10_a.ts",
  },
  failed("a second run of a failing suite", 'FAIL("a");', [], {
    act: (project) => project.make("dut_test").then(() => project.make("dut_test")),
  }),
];

// Strict mocks beside other replacements of their property, and in workers.
import { checkRows } from "./support/rows.ts";

const head = 'import { captureLogs } from "dut/log"; import { mock, spy, TESTCALLS } from "dut/mock"; ';
const worker = (name, then = "") =>
  `const worker = new (require("node:worker_threads").Worker)(__dirname + "/${name}.ts"); ${then} PASS("main");`;
const files = {
  "tests/forgets.ts": `${head} mock("save").returns(1)();`,
  "tests/exits.ts": `${head} process.removeAllListeners("exit"); mock("save").returns(1)(); process.exit();`,
  "tests/verifies.ts": `${head} const save = mock("save").returns(1); save(); process.on("exit", () => TESTCALLS("w", save, 1));`,
  "tests/stays.ts": `${head} mock("save").returns(1)(); require("node:worker_threads").parentPort.postMessage(0); setInterval(() => {}, 1000);`,
};
const ENDED = 'await new Promise((done) => worker.on("exit", done));';
const UNEXPECTED = ['-unexpected call: error("x")'];

await checkRows(
  {
    "a capture that stops under a mock": [
      'const logs = captureLogs(); mock(console, "error"); logs.stop(); console.error("x");',
      UNEXPECTED,
    ],
    "or under an assigned one": [
      'const logs = captureLogs(); console.error = mock("error"); logs.stop(); console.error("x");',
      UNEXPECTED,
    ],
    "captures over a mock": [
      'mock(console, "error"); captureLogs(); captureLogs(); console.error("x");',
      UNEXPECTED,
    ],
    "a capture over a spy": [
      'const error = spy(console, "error"); const logs = captureLogs(); console.error("x"); TESTCALLS("a", error, 1); TESTEQ("b", logs.records.length, 1);',
      ["+a", "+b"],
    ],
    "captures that stop out of order": [
      'const { log } = console; const [one, two] = [captureLogs(), captureLogs()]; one.stop(); console.log("x"); two.stop(); TESTEQ("a", [two.records.length, console.log === log], [1, true]);',
      ["+a"],
    ],
    "an assignment over a mock": [
      'const o = { f() {} }; const f = mock(o, "f"); o.f = () => {}; o.f(); TESTCALLS("a", f, 0);',
      ["+a", "-the mock of f was replaced"],
    ],
    "one that is put back by hand after its work": [
      'const o = { f() {} }; const real = o.f; const f = mock(o, "f").returns(); o.f(); TESTCALLS("a", f, 1); o.f = real;',
      ["+a", "?the mock of f was replaced"],
      "at: FILE:2",
    ],
    "a worker that does not verify": [worker("forgets", ENDED), ["-save is not verified"]],
    "one that exits": [worker("exits", ENDED), ["-save is not verified"]],
    "one that verifies at its exit": [worker("verifies", ENDED), ["+w", "+main"]],
    "one that is stopped": [
      worker("stays", `worker.on("message", () => worker.terminate()); ${ENDED}`),
      ["+main", "-…"],
      "never got its result",
    ],
  },
  { head, files },
);

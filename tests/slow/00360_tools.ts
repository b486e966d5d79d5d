// dut_types and DUT_INSPECT.
import { SourceMap } from "node:module";
import { TESTEQ } from "dut";
import { eventually } from "../support/processes.ts";
import { CLI, CONTAINS, EXITS, Project, ROOT, source } from "../support/project.ts";

const typed = new Project({
  "node_modules/typescript": { link: `${ROOT}/node_modules/typescript` },
  "tsconfig.json":
    '{ "compilerOptions": { "strict": true, "rootDir": "src", "outDir": "out", "paths": { "@/*": ["./src/*"] } }, "include": ["src"] }',
  "src/a.ts": "export const a = 1;",
  "src/global.d.ts": "declare const DEBUG: boolean;",
  "src/unused.ts": "export const b: string = 1;",
  "tests/1_a.ts": source('import { a } from "@/a.ts"; TESTEQF("a", a, DEBUG ? 1 : 2);'),
});
EXITS("dut_types takes the project's options and declarations", await typed.make("dut_types"), 0);
typed.write({ "tests/2_b.ts": source('TESTEQS("b", 1, "");') });
const wrong = await typed.dut("types");
TESTEQ(
  "a wrong type fails, and nothing is emitted",
  [wrong.status, /^tests\/2_b.ts\(2,14\)/.test(wrong.stdout), typed.has("out")],
  [1, true, false],
);
const bare = await new Project({ "tests/1_a.ts": "" }).run(process.execPath, [CLI, "types"], { PATH: "" });
CONTAINS("without TypeScript it says what to install", bare.stderr, "npm install --save-dev typescript");

// A debugger in a few lines: it lets the file start, notes where it stops, and goes on after the time-out.
const DEBUGGER = `
const socket = new WebSocket(process.argv[1]);
const send = (method) => socket.send(JSON.stringify({ id: 1, method }));
const maps = {};
socket.onopen = () => ["Debugger.enable", "Runtime.runIfWaitingForDebugger"].forEach(send);
socket.onmessage = ({ data }) => {
  const { method, params } = JSON.parse(data);
  if (method === "Debugger.scriptParsed") maps[params.scriptId] = params.sourceMapURL;
  if (method !== "Debugger.paused") return;
  const { location } = params.callFrames[0];
  console.log(JSON.stringify({ ...location, map: maps[location.scriptId] }));
  setTimeout(() => (location.lineNumber === 0 ? send("Debugger.resume") : socket.close()), 200);
};`;
const debugged = new Project({
  "tests/1_a.ts": source('interface A {}\n\nPASS("a"); debugger;\nFAIL_WARN("b");'),
});
const running = debugged.dut("test", "--inspect", "--timeout=0.1", "--ld-flags=--inspect-port=0");
let said = "";
running.child.stderr.on("data", (text) => {
  said += text;
});
await eventually(() => said.includes("\n"));
const [, url] = /^dut: tests\/1_a.ts waits for a debugger on (ws:\/\/127\.0\.0\.1:\S+)$/m.exec(said);
const { stdout } = await debugged.run(process.execPath, ["--experimental-websocket", "-e", DEBUGGER, url]);
const stops = stdout
  .trim()
  .split("\n")
  .map((line) => {
    const { lineNumber, columnNumber, map } = JSON.parse(line);
    const entry = new SourceMap(JSON.parse(atob(map.split(",")[1]))).findEntry(lineNumber, columnNumber);
    return [entry.originalLine + 1, entry.originalColumn + 1];
  });
TESTEQ("a debugger stops at the first line, and sees the source", stops, [
  [1, 1],
  [4, 12],
]);
const { status, tap } = await running;
TESTEQ(
  "there is no time-out, and places are right",
  [status, tap.points[1].diag.at],
  [0, "tests/1_a.ts:5:1"],
);

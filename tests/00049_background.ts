// Servers: how they get ready, stop and fail.
import { SKIP_FILE, TESTEQ } from "dut";
import { isAlive } from "./support/processes.ts";
import { EXITS } from "./support/project.ts";
import { checkRows } from "./support/rows.ts";
import { hasTool } from "./support/tools.ts";

if (!hasTool("bash", "servers")) SKIP_FILE("dut/shell needs bash");

/** A server in sh: it gets ready, and answers SIGTERM with `onStop`. */
const SERVER = `#!/bin/sh
exec 3>&2; echo $$ >>pids; trap "$1" TERM; echo "listening on 12"; eval "$2"; while :; do sleep .02; done 2>/dev/null`;
const head = `import { $, background } from "dut/shell"; import * as net from "node:net";
const start = (onStop = "exit 0", then = "", options) => background($\`./server \${onStop} \${then}\`, { ready: /on (\\d+)/, ...options });
const isAlive = ({ pid }) => require("fs").existsSync("/proc/" + pid); const pause = (ms) => new Promise((done) => setTimeout(done, ms));`.replaceAll(
  "\n",
  " ",
);
const LISTEN =
  'const other = net.createServer(); await new Promise((done) => other.listen(0, "127.0.0.1", done)); const { port } = other.address();';

const project = await checkRows(
  {
    "a server lasts as long as its file, suite, case or block": [
      `const top = await start(); let ofSuite, ofCase, ofBlock;
      SUITE("s", () => { BEFORE_ALL(async () => { ofSuite = await start(); });
        TEST("a", async () => { ofCase = await start(); { await using own = await start(); ofBlock = own; } TESTEQ("p", [ofCase, ofBlock].map(isAlive), [true, false]); });
        TEST("b", () => TESTEQ("p", [ofSuite, ofCase].map(isAlive), [true, false])); });
      TEST("c", () => TESTEQ("p", [top, ofSuite].map(isAlive), [true, false]));`,
      ["+s > a > p", "+s > b > p", "+c > p"],
    ],
    "what it gives": [
      `const server = await start("echo bye >&3; exit 4", "", { exitCode: 4 }); const { stdout, match } = server; const result = await server.stop();
      TESTEQ("p", [stdout, match, result.stderr, result.exitCode], ["listening on 12\\n", ["on 12", "12"], "bye\\n", 4]);`,
      ["+p"],
    ],
    "a port, a function and another signal": [
      `${LISTEN} other.close(); let asked = 0;
      await background($\`"\${process.execPath}" -e 'require("net").createServer().listen(process.argv[1], "127.0.0.1")' \${port} | cat\`, { ready: port });
      await new Promise((done) => { const socket = net.connect(port, "127.0.0.1", () => done(socket.destroy())); });
      const server = await start("", "", { ready: async () => { if (++asked < 3) throw new Error("x"); return asked > 3; } });
      TESTEQ("p", [asked, (await server.stop("SIGKILL")).signal], [4, "SIGKILL"]);`,
      ["+p"],
    ],
    "one that ends well by itself": [
      'await start("", "sleep .1; exit 0"); await pause(300); PASS("p");',
      ["+p"],
    ],

    "one that ends before it is ready": [
      'try { await background($`echo why >&2; exit 3`, { ready: "up" }); } catch {} PASS("p");',
      ["-the server exited with status 3 before it was ready"],
      /its output:\s+why/,
      "at: FILE:2:",
    ],
    "one that goes into the background": [
      'await background($`sleep 3 >/dev/null 2>&1 &`, { ready: "up" });',
      ["-the server exited with status 0 before…"],
      "foreground",
    ],
    "one that is never ready": [
      'await start("", "", { ready: /up/, timeout: 300 });',
      ["-the server was not ready after 300 ms"],
      "fflush",
      "listening on 12",
    ],
    "a function that never answers": [
      'await start("", "", { ready: () => new Promise(() => {}), timeout: 100 });',
      ["-the server was not ready…"],
    ],
    "a port that is another's": [
      `${LISTEN} await start("", "", { ready: port, timeout: 300 });`,
      ["-the server was not ready…"],
      "another process listens",
    ],
    "a crash that no check notices": [
      'TEST("a", async () => { const { pid } = await start(); PASS("p"); process.kill(pid, "SIGSEGV"); }); TEST("b", () => PASS("p"));',
      ["+a > p", "-a > the server was killed by SIGSEGV…", "+b > p"],
    ],
    "a crash while the test goes on": [
      'await start("", "sleep .1; kill -ABRT $$"); await pause(400); PASS("p");',
      ["-the server was killed by SIGABRT while the test ran"],
    ],
    "a crash behind a shell, as it stops": [
      'await background($`./server "kill -SEGV \\\\$\\\\$" >/dev/stdout; true`, { ready: "on" }); PASS("p");',
      ["+p", "-the server exited with status 139 as it was stopped"],
    ],
    "a status as it stops": [
      'await start("exit 1"); PASS("p");',
      ["+p", "-the server exited with status 1 as it was stopped"],
    ],
    "one that does not stop": [
      'await start(":", "", { timeout: 1000 }); PASS("p");',
      ["+p", "-the server was still running 1000 ms after SIGTERM"],
    ],
    "a failed check shows its output": [
      'await start(); FAIL("f");',
      ["-f"],
      /the output of .*\n# +listening on 12/,
    ],
    "no way to be ready": ["await background($`true`, {});", ["-wrong call…"], "a port or a function"],
  },
  { head, files: { server: SERVER } },
);
project.write({ "by-status.ts": `${head} await start();` });
EXITS(
  "a server also stops with a file that is judged by its status",
  await project.dut("test", "--tests=by-status.ts", "--by-status=by-status.ts"),
  0,
);
const pids = project.read("pids").match(/\d+/g);
TESTEQ("no server is left", [pids.length > 10, pids.filter(isAlive)], [true, []]);

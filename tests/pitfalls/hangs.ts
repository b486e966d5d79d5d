import { truncateSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { eventually } from "../support/processes.ts";
import { CLI, FOREVER, PASSING, SHORT_WAITS, source } from "../support/project.ts";

const NOTE = 'const note = (pid) => require("node:fs").appendFileSync("pids", pid + " ");';
const CHILDREN = `${NOTE} const { spawn, execSync } = require("node:child_process");`;
const FAMILY = `${CHILDREN}
note(spawn("sh", ["-c", "trap '' TERM; sleep 60"]).pid); note(spawn("sleep", ["60"], { detached: true }).pid);
note(process.pid); PASS("reached"); require("node:fs").writeFileSync("ready", "");`;
const DUT = `"${process.execPath}" "${CLI}" test`;

const signalled = (signal) => async (project) => {
  const run = project.dut("test");
  await eventually(() => project.has("ready"));
  run.child.kill(signal);
  return run;
};

const damaged = (damage) => async (project) => {
  await project.make("dut_test");
  for (const name of project.list(".dut").filter((name) => /\.js(on)?$/.test(name)))
    damage(project, `.dut/${name}`);
  return project.make("dut_test");
};

/** Each of these sits out a real wait of four seconds or more. */
export const LONG_WAITS = [
  {
    name: "a reader slower than the time-out",
    body: 'require("node:fs").writeFileSync("ready", ""); for (let i = 0; i < 3000; i++) PASS("x".repeat(1000));',
    act: async (project) => {
      const run = project.dut("test", "--timeout=8");
      run.child.stdout.pause();
      await eventually(() => project.has("ready"));
      await sleep(8500);
      run.child.stdout.resume();
      return run;
    },
    outcome: "passed",
    says: "ok 3001 - fine\n1..3001\n",
  },
  {
    name: "the real wait for what is left open",
    files: { "tests/10_a.ts": source('setInterval(() => {}, 1000); PASS("a");') },
    outcome: "left something open",
    says: "still open 5 s after the last line",
  },
  {
    name: "an endless loop that ignores SIGTERM",
    body: `${FAMILY} process.on("SIGTERM", () => {}); ${FOREVER}`,
    env: SHORT_WAITS,
    args: ["DUT_TIMEOUT=4"],
    outcome: "timed out",
    says: 'after the check \\"reached\\"',
  },
  {
    name: "a file that ends well, but only once it is told to",
    body: 'const t = setInterval(() => {}, 50); process.on("SIGTERM", () => clearInterval(t)); PASS("a");',
    args: ["DUT_TIMEOUT=4"],
    outcome: "timed out",
  },
];

export const HANGS = [
  {
    name: "an open server and interval",
    body: 'require("node:net").createServer().listen(0, "127.0.0.1"); setInterval(() => {}, 50); PASS("a");',
    env: SHORT_WAITS,
    outcome: "left something open",
    says: ["a TCP server", "a timer or interval"],
  },
  {
    name: "long work after the last line is not something open",
    body: 'setTimeout(() => { Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 700); PASS("a") });',
    env: SHORT_WAITS,
    outcome: "passed",
  },
  {
    name: "a file's own time-out",
    files: { "tests/10_a.ts": `/* licence */\r\n// dut-timeout: 0.5 \r\n${source("for (;;) await 0;")}` },
    outcome: "timed out",
    says: "after 0.5 s",
  },
  {
    name: "a time-out too long for a timer",
    body: 'PASS("a");',
    args: ["DUT_TIMEOUT=1e9"],
    outcome: "passed",
  },
  {
    name: "a wrong time-out",
    files: { "tests/10_a.ts": `// dut-timeout: soon\n${PASSING}` },
    outcome: "refused",
    says: "tests/10_a.ts:1: dut-timeout: soon is wrong",
  },
  {
    name: "a footer that exits",
    body: 'setInterval(() => {}, 50); PASS("a"); DUT_FILE_FOOTER({ exit: true });',
    outcome: "passed",
  },
  {
    name: "background children serve later files, and end with the run",
    tool: process.platform === "linux" && "setsid",
    body: `${CHILDREN}
      execSync("(while echo tick; do sleep .05; done) & echo $! >> pids", { stdio: "inherit" });
      const daemon = spawn("sleep", ["60"], { detached: true, stdio: "inherit" }); daemon.unref(); note(daemon.pid);
      if (process.platform === "linux") execSync("setsid sleep 60 & echo $! >> pids", { stdio: "ignore" });
      PASS("a");`,
    files: {
      "tests/20_next.ts": source(`await new Promise((r) => setTimeout(r, 200));
        for (const pid of require("node:fs").readFileSync("pids", "utf8").trim().split(/\\s+/)) TESTEQ("alive", process.kill(+pid, 0), true);`),
    },
    outcome: "passed",
  },
  ...["SIGINT", "SIGTERM", "SIGHUP"].map((signal) => ({
    name: signal,
    // The listener comes first: the signal is sent as soon as the file says that it is ready.
    body: `process.on("SIGTERM", () => { require("node:fs").writeFileSync("cleaned", ""); process.exit(0) }); ${FAMILY}`,
    act: signalled(signal),
    outcome: "interrupted",
    says: `Bail out! interrupted by ${signal}; 1 file not run`,
    after: (project, run) => run.signal === signal && project.has("cleaned"),
  })),
  {
    name: "SIGKILL to the driver",
    body: `if (!require("node:fs").existsSync("ready")) { ${FAMILY} for (;;); } PASS("second time");`,
    act: async (project) => {
      await signalled("SIGKILL")(project);
      return project.make("dut_test");
    },
    outcome: "passed",
  },
  {
    name: "head -1",
    body: `${NOTE} note(process.pid); for (;;) PASS("a");`,
    act: (project) => project.sh(`(${DUT}; echo $? > status) | head -1`),
    after: (project, run) => run.all === "TAP version 13\n" && project.read("status") === "141\n",
  },
  {
    name: "a full disk under the report",
    body: 'PASS("a");',
    act: (project) => project.sh(`${DUT} > /dev/full`),
    outcome: "refused",
    says: "cannot write the report: ENOSPC",
  },
  {
    name: "standard input",
    body: `TESTEQ("read", require("node:fs").readFileSync(0, "utf8"), ""); for await (const _ of process.stdin) FAIL("data");`,
    outcome: "passed",
  },
  {
    name: "two runs in one build folder",
    body: 'TESTEQ("its own flags", N, Number(process.env.N));',
    act: async (project) => {
      const run = (n) => project.run("make", ["dut_test", `DUT_CC_FLAGS=--define:N=${n}`], { N: n });
      const runs = await Promise.all(["1", "2", "3", "4"].map(run));
      return runs.find(({ status }) => status !== 0) ?? runs[0];
    },
    outcome: "passed",
  },
  {
    name: "a cache cut short",
    body: 'PASS("a");\nFAIL("b");',
    act: damaged((project, name) =>
      truncateSync(project.path(name), project.read(name).lastIndexOf("PASS") + 12),
    ),
    outcome: "failed",
    says: "not ok 2 - b",
  },
  {
    name: "a garbled cache",
    body: 'TESTEQ("a", 111, 222);',
    act: damaged((project, name) =>
      project.write({ [name]: project.read(name).replace("111, 222", "222, 222") }),
    ),
    outcome: "failed",
  },
  {
    name: "a build folder that cannot be made",
    body: 'PASS("a");',
    files: { file: "" },
    args: ["DUT_BUILD_DIR=file/build"],
    outcome: "passed",
    says: "cannot write to",
  },
  {
    name: "a cache that cannot be brought up to date",
    body: 'PASS("a");',
    act: async (project) => {
      await project.make("dut_test");
      return project.write({ "tests/10_a.ts": source('FAIL("a");') }).sh(`ulimit -f 0; ${DUT}`);
    },
    outcome: "failed",
    says: "cannot write to",
  },
];

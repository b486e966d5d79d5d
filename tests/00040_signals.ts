import { TESTEQ } from "dut";
import { Batch } from "./support/batch.ts";
import { CONTAINS, EXITS, Project, source, TSX } from "./support/project.ts";
import { hasTool } from "./support/tools.ts";

const SIGNALS = ["SIGUSR2", "SIGTERM", "SIGABRT", "SIGSEGV", "SIGKILL"];

const body = (signal) => `
import { appendFileSync } from "node:fs";
if (!isReplay()) appendFileSync("${signal}.txt", "x");
const signal = "${signal}";
const raise = (name) => process.kill(process.pid, name);
const other = signal === "SIGABRT" ? "SIGTERM" : "SIGABRT";
await TESTSIG("a closure", () => raise(signal), signal);
await TESTSIG("async work", async () => { await new Promise((r) => setTimeout(r, 5)); raise(signal); }, signal);
await TESTSIG_WARN("another signal", () => raise(other), signal);
await TESTSIG_WARN("no signal", () => {}, signal);
await TESTSIG_WARN("none expected", () => raise(signal), null);
PASS("goes on");`;

const batch = new Batch(SIGNALS.map((signal) => ({ "tests/10_a.mts": source(body(signal)) })));
const single = new Project({ "tests/10_a.mts": source(body("SIGSEGV")) }).install();
const [whole, alone] = await Promise.all([batch.run(), single.run(TSX, ["tests/10_a.mts"])]);

function checkWay(way, signal, { tap }, run, marks) {
  EXITS(`${way}: the run passes`, run, 0);
  TESTEQ(
    `${way}: only that signal holds, and the file goes on`,
    tap.points.map(({ ok, diag }) => ok || diag.actual),
    [true, true, signal === "SIGABRT" ? "SIGTERM" : "SIGABRT", "no signal", signal, true],
  );
  TESTEQ(`${way}: a guarded side effect happens once`, marks, "x");
}
for (const [index, signal] of SIGNALS.entries())
  checkWay(signal, signal, whole.parts[index], whole, batch.project.read(`${signal}.txt`));
checkWay("SIGSEGV alone", "SIGSEGV", alone, alone, single.read("SIGSEGV.txt"));

if (hasTool("bash", "every kind of subject")) {
  const subjects = await new Project({
    "tests/10_a.ts": source(`
import { execSync, spawn } from "node:child_process";
import { $ } from "dut/shell";
await TESTSIG("process.abort", () => process.abort(), "SIGABRT");
await TESTSIG("by number", () => process.kill(process.pid, "SIGHUP"), 1);
await TESTSIG("from another process", () => { execSync("kill -USR1 " + process.pid) }, "SIGUSR1");
await TESTSIG("a child", spawn("sh", ["-c", "kill -SEGV $$"]), "SIGSEGV");
await TESTSIG("a command", $\`kill -ABRT $$\`, "SIGABRT");
await TESTSIG("a function that gives a command", () => $\`kill -BUS $$\`, "SIGBUS");
await TESTSIG("a failing status is no signal", $\`exit 3\`, null);
await TESTSIG_WARN("a missing program", spawn("./nowhere"), null);
await TESTSIG_WARN("a subject that throws", () => { throw new Error("x") }, null);
TESTSIG("not awaited, caught", () => process.kill(process.pid, "SIGUSR2"), "SIGUSR2");
TESTSIG("not awaited, fatal", () => process.abort(), "SIGABRT");`),
  }).make("dut_test");
  TESTEQ(
    "every kind of subject",
    subjects.tap.points.map(({ ok, name }) => ok || name),
    [...Array(7).fill(true), "a missing program", "a subject that throws", true, true],
  );
}

const unrepeatable = await new Project({
  "tests/10_a.ts": source(`import { mkdirSync } from "node:fs";
if (isReplay()) process.abort();
await TESTSIG("a crash before the check is not the subject's", () => {}, "SIGABRT");`),
}).make("dut_test");
CONTAINS("a replay that dies early fails", unrepeatable.failure.diag.message, "did not reach this check");

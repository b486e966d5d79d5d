import { spawnSync } from "node:child_process";
import { Compiler } from "../compile/compiler.ts";
import { stopEsbuild } from "../compile/transform.ts";
import { HostPool } from "../driver/host-pool.ts";
import { exitInterrupted, watchInterrupts } from "../driver/interrupts.ts";
import { type Invocation, testEnvironment } from "../driver/invocation.ts";
import { complain, Outlet, warn, writeError } from "../driver/outlet.ts";
import { planRun } from "../driver/plan.ts";
import { ProcessGroups } from "../driver/process-groups.ts";
import { runTests } from "../driver/run.ts";
import { prettyReport } from "../report/pretty.ts";
import { tapReport } from "../report/tap.ts";
import { readSettings, SettingError } from "../settings/read.ts";

function checkNodeFlags(flags: string[]): void {
  if (flags.length === 0) return;
  const { status, stderr } = spawnSync(process.execPath, [...flags, "--version"], { encoding: "utf8" });
  if (status !== 0) throw new SettingError(`DUT_LD_FLAGS is wrong: ${stderr.trim()}`);
}

/** dut_test: runs the files, and returns the exit status. */
export async function test(call: Invocation): Promise<number> {
  const settings = readSettings(call.texts);
  const compiler = new Compiler(settings, warn);
  checkNodeFlags(settings.ldFlags);

  const outlet = new Outlet();
  const interrupt = watchInterrupts(outlet);
  const groups = new ProcessGroups();
  const context = { call, settings, environment: testEnvironment(), compiler, groups, outlet, interrupt };
  let lastWords = "";
  const write = (text: string): void => outlet.write(text);
  const keepForLast = (text: string): void => {
    lastWords = text;
  };
  const report = settings.report === "tap" ? tapReport(write, keepForLast) : prettyReport(write);
  const pool = new HostPool(context);
  let passed: boolean;
  try {
    pool.warmUp();
    const tests = planRun(settings, warn);
    await compiler.checkFlags();
    passed = await runTests(context, pool, tests, report);
  } finally {
    await Promise.all([groups.close(), stopEsbuild()]);
  }

  // A reader that never reads must not keep an interrupted run alive.
  const giveUp = new Promise((resolve) => {
    const wait = (): unknown => setTimeout(resolve, 500);
    if (interrupt.aborted) wait();
    else interrupt.addEventListener("abort", wait);
  });
  await Promise.race([outlet.drain(), giveUp]);
  if (outlet.failure && outlet.failure.code !== "EPIPE") {
    complain(`cannot write the report: ${outlet.failure.message}`);
    return 1;
  }
  if (!outlet.failure) writeError(lastWords);
  if (interrupt.aborted) exitInterrupted(interrupt.reason);
  return passed ? 0 : 1;
}

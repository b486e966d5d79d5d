import { spawnSync } from "node:child_process";
import { Results } from "../changes/results.ts";
import { Compiler } from "../compile/compiler.ts";
import { stopEsbuild } from "../compile/transform.ts";
import { Coverage } from "../coverage/collect.ts";
import { clearCoverage, concludeCoverage } from "../coverage/conclude.ts";
import { HostPool } from "../driver/host-pool.ts";
import { type Invocation, testEnvironment } from "../driver/invocation.ts";
import { warn } from "../driver/outlet.ts";
import { planSuite } from "../driver/plan.ts";
import { ProcessGroups } from "../driver/process-groups.ts";
import { Reporting } from "../driver/reporting.ts";
import { runRounds } from "../driver/run.ts";
import type { RunContext } from "../driver/run-context.ts";
import { Scoreboard } from "../driver/scoreboard.ts";
import { readSettings, SettingError } from "../settings/read.ts";
import type { Settings } from "../settings/table.ts";
import type { Report } from "../tap/events.ts";
import { optimiseLater } from "../tuning.ts";

/** The targets that run the files. They differ in little else. */
export type Mode = "test" | "changed" | "coverage";

function checkCommands({ ldFlags, wrap: [wrapper], shard, repeat }: Settings): void {
  if (shard && repeat > 1)
    throw new SettingError(
      "DUT_SHARD and DUT_REPEAT do not go together: a shard has one result for each file",
    );
  if (wrapper && spawnSync("/bin/sh", ["-c", 'command -v "$0"', wrapper]).status !== 0) {
    throw new SettingError(`DUT_WRAP is wrong: cannot find ${wrapper}`);
  }
  if (ldFlags.length === 0) return;
  const { status, stderr } = spawnSync(process.execPath, [...ldFlags, "--version"], { encoding: "utf8" });
  if (status !== 0) throw new SettingError(`DUT_LD_FLAGS is wrong: ${stderr.trim()}`);
}

async function runSuite(context: RunContext, mode: Mode, reports: Report[]): Promise<boolean> {
  const { call, settings, compiler, coverage, interrupt } = context;
  const pool = new HostPool(context);
  if (mode !== "changed") pool.warmUp();
  const suite = planSuite(settings, warn);
  await compiler.checkFlags();
  if (coverage) clearCoverage(settings.buildDir);
  const shard =
    settings.shard && (await import("../shards/record.ts")).recordShard(context, settings.shard, suite);
  const board = new Scoreboard(shard ? [...reports, shard.report] : reports, call.keepGoing);
  const results = new Results(context);
  if (suite.length > 10 && mode !== "changed") optimiseLater();
  const notRun = await runRounds(context, { suite, pool, results, board, reuses: mode === "changed" });
  results.save();
  if (coverage && !board.halt && !interrupt.aborted) await concludeCoverage(context, coverage, board);
  const passed = board.close(notRun, interrupt);
  shard?.close();
  return passed;
}

/** Runs the files, and returns the exit status. */
export async function test(call: Invocation, mode: Mode): Promise<number> {
  const settings = readSettings(call.texts);
  checkCommands(settings);
  const coverage = mode === "coverage" ? new Coverage(settings) : undefined;
  const compiler = new Compiler(settings, warn, coverage?.counts);
  const reporting = new Reporting(settings);
  const { outlet, interrupt, reports } = reporting;
  const groups = new ProcessGroups();
  const context = {
    call,
    settings,
    environment: testEnvironment(),
    compiler,
    coverage,
    groups,
    outlet,
    interrupt,
  };
  const passed = await runSuite(context, mode, reports).finally(() =>
    Promise.all([groups.close(), stopEsbuild()]),
  );
  return reporting.finish(passed);
}

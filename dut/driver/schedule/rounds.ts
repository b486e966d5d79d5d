import { SettingError } from "../../shared/setting-error.ts";
import type { Settings } from "../../shared/settings/table.ts";
import type { RunContext } from "../execute/run-context.ts";
import type { PlannedTest } from "../plan/needs.ts";
import { planRun } from "../plan/plan.ts";
import { estimator, givenTimes } from "../plan/times.ts";
import type { Scoreboard } from "../report/scoreboard.ts";
import { readHistory } from "../reuse/history.ts";
import { readTimes } from "../reuse/last-times.ts";
import type { FileRunner } from "./file-runner.ts";
import { jobSlotsFor } from "./job-slots.ts";
import { Schedule } from "./schedule.ts";
import { longestFirst } from "./start-order.ts";

function heading({ order, seed, repeat }: Settings, round: number): string {
  const parts = [
    ...(repeat > 1 ? [`Round ${round}${Number.isFinite(repeat) ? ` of ${repeat}` : ""}`] : []),
    ...(order === "random" ? [`Random order: DUT_SEED=${seed}`] : []),
  ];
  return parts.join(". ");
}

/** The order in which a round's files start side by side. Without times, it is that of the report. */
function startOrderOf(tests: PlannedTest[], { settings, placements }: RunContext): PlannedTest[] {
  const times = new Map([...givenTimes(settings.shardTimes, tests), ...readTimes(settings.buildDir)]);
  if (times.size === 0) return tests;
  // The files of a hand-off stay together, so that one process of their runner gets them all.
  const sorted = longestFirst(tests, estimator(tests, times), (test) => {
    const { way, runner } = placements.get(test) ?? {};
    return way === "own" ? [runner] : test.locks;
  });
  // Whoever is fixing a failure should not wait for the longest files.
  const history = readHistory(settings.buildDir);
  return [...new Set([...tests.filter(({ file }) => history?.get(file)?.hasFailed), ...sorted])];
}

/** Runs the suite, as often as DUT_REPEAT says. Gives the files that a halt kept from running. */
export async function runRounds(
  context: RunContext,
  suite: PlannedTest[],
  runner: FileRunner,
  board: Scoreboard,
): Promise<string[]> {
  const { call, interrupt, groups } = context;
  const { repeat, seed } = context.settings;
  const foreign = suite.find(({ lines, printsTap }) => lines && printsTap);
  if (foreign)
    throw new SettingError(
      `DUT_ONLY: ${foreign.file} gives its result by itself, so a line names no case in it${foreign.framework === "node:test" ? ". Use DUT_CASE" : ""}`,
    );
  const slots = jobSlotsFor(call, context.settings);
  for (let round = 1; round <= repeat; round++) {
    // Each round has a seed of its own, with which it can be repeated alone.
    const settings = { ...context.settings, seed: seed + round - 1 };
    const tests = planRun(suite, settings);
    if (round === 1) board.report({ type: "run-start", files: tests.length });
    const text = heading(settings, round);
    if (text !== "") board.report({ type: "remark", text });
    const startOrder = slots.isParallel ? startOrderOf(tests, context) : tests;
    runner.beginRound(startOrder, settings, slots.isParallel);
    const notRun = await new Schedule({
      tests,
      startOrder,
      slots,
      keepGoing: call.keepGoing,
      interrupt,
      report: board.report,
      run: (test, emit, unmet) => runner.run(test, emit, unmet),
      stopAll() {
        runner.stop();
        groups.stopFiles();
      },
    }).run();
    const isOver = board.halt !== undefined || interrupt.aborted || tests.length === 0;
    if (isOver || (board.hasFailed && !Number.isFinite(repeat))) return notRun.map(({ file }) => file);
  }
  return [];
}

// Which files failed when they last ran, for dut_failed.
import { readFileSync } from "node:fs";
import { isFailure, type Report } from "../../protocol/events.ts";
import { BESIDE_ONLY } from "../../shared/case-filter.ts";
import { BuildFolder } from "../base/build-folder.ts";
import type { RunContext } from "../execute/run-context.ts";
import { isNarrowed, type PlannedTest } from "../plan/needs.ts";
import { planRun } from "../plan/plan.ts";

/** How a file last ended. One that a run meant to reach, and did not, has no entry unless it had failed. */
export interface LastEnd {
  hasFailed: boolean;
  /** The seed of a failure that may rest on it. */
  seed?: string;
}

const NAME = "history.json";

/** The folder of a run's records. If it cannot be written, the store of results gives the note. */
export const resultsFolder = (buildDir: string): BuildFolder =>
  new BuildFolder(buildDir, "results", () => {});

/** How each file last ended, the latest last; or nothing, if no run is on record. */
export function readHistory(buildDir: string): Map<string, LastEnd> | undefined {
  try {
    const history = new Map<string, LastEnd>(
      JSON.parse(readFileSync(resultsFolder(buildDir).path(NAME), "utf8")),
    );
    return [...history.values()].every(({ hasFailed }) => typeof hasFailed === "boolean")
      ? history
      : undefined;
  } catch {
    return undefined;
  }
}

/** Keeps the history up to date with a run. Only a pass of the whole file takes a failure off it. */
export function historyReport({ settings, target, lateFailures }: RunContext, suite: PlannedTest[]): Report {
  if (!target.savesResults) return () => {};
  const before = readHistory(settings.buildDir) ?? new Map<string, LastEnd>();
  const tests = new Map(planRun(suite, settings).map((test) => [test.file, test]));
  const ends = new Map<string, LastEnd>();
  let isFocused = false;
  const save = (): void => {
    // Another run, such as that of another shard, may have written since.
    const history = readHistory(settings.buildDir) ?? new Map<string, LastEnd>();
    for (const file of tests.keys())
      if (ends.has(file) || !history.get(file)?.hasFailed) history.delete(file);
    resultsFolder(settings.buildDir).store(NAME, JSON.stringify([...history, ...ends]));
  };
  // A run that is killed must not leave the passes from before it.
  save();
  return (event) => {
    if (event.type === "file-start") isFocused = false;
    if (event.type === "check") isFocused ||= event.reason === BESIDE_ONLY;
    if (event.type === "run-end") {
      for (const file of lateFailures.keys()) ends.set(file, { hasFailed: true });
      save();
    }
    if (event.type !== "file-end" || event.outcome === "interrupted") return;
    const { file, outcome, rerun = "" } = event;
    const test = tests.get(file);
    if (!test || ends.get(file)?.hasFailed) return;
    if (isFailure(outcome)) {
      ends.set(file, { hasFailed: true, seed: / (?:DUT_SEED|--seed)=(\d+)/.exec(rerun)?.[1] });
      save();
      return;
    }
    const isPartial = isFocused || isNarrowed(test, settings);
    const last = before.get(file);
    if (!isPartial && (outcome === "passed" || !last?.hasFailed)) ends.set(file, { hasFailed: false });
    else if (last) ends.set(file, last);
  };
}

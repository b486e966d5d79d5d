// How long each file took when it last ran here, so that the next run can start the longest first.

import { readFileSync } from "node:fs";
import type { Report } from "../../protocol/events.ts";
import { statOf, unlessUnreadable } from "../../shared/disk/files.ts";
import type { RunContext } from "../execute/run-context.ts";
import { isNarrowed, type PlannedTest } from "../plan/needs.ts";
import type { Times } from "../plan/times.ts";
import { resultsFolder } from "./history.ts";

const NAME = "times.json";

/** The times on record. A record that is damaged counts as none. */
export function readTimes(buildDir: string): Times {
  const times = unlessUnreadable(
    (): Times => new Map(JSON.parse(readFileSync(resultsFolder(buildDir).path(NAME), "utf8"))),
  );
  return times && [...times.values()].every((ms) => Number.isFinite(ms) && ms > 0) ? times : new Map();
}

/** Records the time of each file that runs whole and passes. Any other may have ended early. */
export function timesReport({ settings, target }: RunContext, suite: PlannedTest[]): Report {
  if (!target.savesResults) return () => {};
  const whole = new Set(suite.flatMap((test) => (isNarrowed(test, settings) ? [] : test.file)));
  const times: Times = new Map();
  return (event) => {
    if (event.type === "file-end" && event.outcome === "passed" && event.ms > 0 && whole.has(event.file))
      times.set(event.file, Math.ceil(event.ms));
    if (event.type !== "run-end" || times.size === 0) return;
    const others = [...readTimes(settings.buildDir)].filter(([file]) => !times.has(file) && statOf(file));
    resultsFolder(settings.buildDir).store(NAME, JSON.stringify([...others, ...times]));
  };
}

// What a test's program was built from, and whether all of that is still as it was.
import { statOf } from "../../shared/disk/files.ts";
import { MISSING, type PathStamp, stampFrom, stampOf, TOO_NEW } from "../../shared/disk/stamps.ts";
import { textOf } from "../../shared/text/decode.ts";

/** One step that has run. */
export interface StepRecord {
  key: string;
  inputs: PathStamp[];
  output: PathStamp;
}

export interface BuildRecord {
  compile: StepRecord;
  link: StepRecord;
}

/** The kernel stamps files by a clock that may be this far behind. */
const CLOCK_STEP_MS = 20;

// An output is new by nature, which `stampOf` would not trust.
function outputStamp(path: string): string {
  const stats = statOf(path);
  return `${stats?.ino} ${stats?.size} ${stats?.mtimeMs}`;
}

/** Records a step that began at `startedAt`. An input that has changed since then, or is gone, makes it run again. So does a file at one of the `rivals`, where there is none now. */
export function recordStep(
  key: string,
  inputs: string[],
  output: string,
  startedAt: number,
  rivals: string[] = [],
): StepRecord {
  const stamp = (path: string): PathStamp => {
    const stats = statOf(path);
    const isOlder = (stats?.ctimeMs ?? startedAt) < startedAt - CLOCK_STEP_MS;
    return [path, isOlder ? stampFrom(stats) : TOO_NEW];
  };
  const absent = rivals.filter((path) => !statOf(path)).map((path): PathStamp => [path, MISSING]);
  return {
    key,
    inputs: [...[...new Set(inputs)].map(stamp), ...absent],
    output: [output, outputStamp(output)],
  };
}

/** Whether a step would do again just what it did. */
export function isUpToDate({ key, inputs, output }: StepRecord, currentKey: string): boolean {
  return (
    key === currentKey &&
    outputStamp(output[0]) === output[1] &&
    inputs.every(([path, stamp]) => stamp !== TOO_NEW && stampOf(path) === stamp)
  );
}

/** The record in a file, unless that is missing or damaged. */
export function readRecord(path: string): BuildRecord | undefined {
  try {
    const { compile, link } = JSON.parse(textOf(path)) as BuildRecord;
    const isWhole = [compile, link].every(
      ({ inputs, output }) => inputs.every(Array.isArray) && output.length === 2,
    );
    return isWhole ? { compile, link } : undefined;
  } catch {
    return undefined;
  }
}

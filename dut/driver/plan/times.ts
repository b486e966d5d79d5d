// How long each file took in an earlier run. That decides which shard gets it, and when it starts.
import { join } from "node:path";
import { statOf } from "../../shared/disk/files.ts";
import { DIST } from "../../shared/paths.ts";
import { SettingError } from "../../shared/setting-error.ts";
import { textOf } from "../../shared/text/decode.ts";
import { note } from "../base/messages.ts";
import type { Test } from "./test.ts";

/** Milliseconds, by the file as reports show it. */
export type Times = Map<string, number>;

const read = new Map<string, Times>();

function readJunit(path: string): Times {
  // The first run of a new pipeline has no earlier one.
  if (!statOf(path)) return new Map();
  const { timesIn } = require(join(DIST, "junit-times.js")) as typeof import("./junit-times.ts");
  try {
    return timesIn(textOf(path));
  } catch (error) {
    throw new SettingError(`DUT_SHARD_TIMES=${path} is no JUnit file: ${(error as Error).message}`);
  }
}

/** The times in the JUnit file that DUT_SHARD_TIMES names. It gives a note if they say nothing of these tests. */
export function givenTimes(path: string, tests: Test[]): Times {
  if (path === "") return new Map();
  const times = read.get(path) ?? readJunit(path);
  read.set(path, times);
  const why = statOf(path) ? "has the time of none of these files" : "does not exist";
  if (!tests.some(({ file }) => times.has(file)))
    note(`DUT_SHARD_TIMES=${path} ${why}, so it changes nothing`);
  return times;
}

/** Gives the time to expect of a test. One that is new counts as the mean of the others. */
export function estimator(tests: Test[], times: Times): (test: Test) => number {
  const known = tests.flatMap(({ file }) => times.get(file) ?? []);
  const mean = known.length === 0 ? 1 : known.reduce((sum, ms) => sum + ms) / known.length;
  return ({ file }) => times.get(file) ?? mean;
}

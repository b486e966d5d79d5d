// What dut's reporters for Vitest, Jest and Mocha share. They run inside the project's own runner, through its
// public interfaces, and tell the driver what happens. Tests may share that process, so all is taken at the start.
import { readFileSync, writeSync } from "node:fs";
import { stripVTControlCharacters } from "node:util";
import type { Details } from "../../protocol/events.ts";
import { HAND_OFF_JOB, type HandOffEvent, type HandOffJob } from "../../protocol/hand-off.ts";
import type { RanTest } from "../../protocol/runners.ts";
import { LIMITS } from "../../shared/limits.ts";
import { isInPackage } from "../../shared/source-paths.ts";
import { cut } from "../../shared/text/escape.ts";
import { placeOf } from "../core/state/place.ts";

const [write, stringify, toBytes] = [writeSync, JSON.stringify, Buffer.from];

export const job: HandOffJob = JSON.parse(readFileSync(String(process.env[HAND_OFF_JOB]), "utf8"));

/** Sends an event. The write is synchronous, so a crash loses nothing. */
export function send(event: HandOffEvent): void {
  const bytes = toBytes(`${job.mark}${stringify(event)}\n`);
  for (let sent = 0; sent < bytes.length; ) {
    try {
      sent += write(1, bytes, sent);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EAGAIN") throw error;
    }
  }
}

/** A failure for the report. The two values are printed ones. */
export function detailsOf(
  message: string,
  stack: unknown,
  values: Pick<Details, "actual" | "expected" | "diff"> = {},
): Details {
  const plain = (text: string): string => cut(stripVTControlCharacters(text), LIMITS.value);
  const frames = stripVTControlCharacters(String(stack ?? "")).split("\n");
  const own = frames.filter((frame) => !isInPackage(frame)).join("\n");
  return {
    message: plain(message).trimEnd(),
    ...placeOf({ stack: own }, job.root),
    ...(values.actual !== undefined &&
      values.expected !== undefined && { actual: plain(values.actual), expected: plain(values.expected) }),
    diff: values.diff,
  };
}

interface Gathered {
  tests: RanTest[];
  failures: Details[];
  /** How many of its runs have yet to end. A file may be in several of the runner's projects. */
  awaited: number;
}

/** The files of one hand-off. It sends each when it is whole, and knows when the run should stop. */
export class RunReport {
  isStopping = false;
  readonly #open = new Map<string, Gathered>(
    job.files.map((file) => [file, { tests: [], failures: [], awaited: 1 }]),
  );
  readonly #repeated = new Set<string>();
  /** The place of the first file that has failed. */
  #firstFailed = Number.POSITIVE_INFINITY;

  /** Says how often each file will run. `files` has one path for each run. */
  expect(files: string[]): void {
    const seen = new Set<string>();
    for (const gathered of this.#open.values()) gathered.awaited = 1;
    for (const file of files) {
      const gathered = this.#open.get(file);
      if (gathered && seen.has(file)) gathered.awaited++;
      if (seen.has(file)) this.#repeated.add(file);
      seen.add(file);
    }
  }

  /** Whether a file runs in several of the runner's projects. */
  runsOften(file: string): boolean {
    return this.#repeated.has(file);
  }

  /** Whether a file is one of the job's, and has not ended. */
  isOpen(file: string | undefined): file is string {
    return file !== undefined && this.#open.has(file) && !this.isStopping;
  }

  /** Takes a failure outside any test. It is the file's, if that is still open. */
  fail(file: string | undefined, failure: Details): void {
    if (this.isOpen(file)) this.#open.get(file)?.failures.push(failure);
    else send({ type: "failure", failure });
  }

  /** Takes one run of a file. */
  add(file: string, tests: RanTest[], failures: Details[]): void {
    const gathered = this.isOpen(file) ? this.#open.get(file) : undefined;
    if (!gathered) return;
    gathered.tests = gathered.tests.concat(tests);
    gathered.failures.push(...failures);
    if (--gathered.awaited > 0) return;
    this.#open.delete(file);
    const statuses = [
      ...gathered.tests.map(({ status }) => status),
      ...gathered.failures.map(() => "fail" as const),
    ];
    if (statuses.some((status) => job.stopsAt.includes(status)))
      this.#firstFailed = Math.min(this.#firstFailed, job.files.indexOf(file));
    // The report needs every file before the one that has failed.
    this.isStopping =
      Number.isFinite(this.#firstFailed) &&
      job.files.slice(0, this.#firstFailed).every((other) => !this.#open.has(other));
    send({
      type: "file",
      file,
      tests: gathered.tests,
      failures: gathered.failures,
      isStopping: this.isStopping,
    });
  }
}

/** The runs of the job's files among those that the runner has found, in the job's order. */
export function inJobOrder<T>(runs: T[], pathOf: (run: T) => string): T[] {
  const places = new Map(job.files.map((file, place) => [file, place]));
  const placeOf = (run: T): number => places.get(pathOf(run)) ?? -1;
  return runs.filter((run) => placeOf(run) >= 0).sort((a, b) => placeOf(a) - placeOf(b));
}

import { StringDecoder } from "node:string_decoder";
import { formatWithOptions } from "node:util";
import { losslessText } from "../../../shared/text/lossless.ts";
import { atEnd } from "../../core/checks/capture.ts";
import { guarded } from "../../core/checks/define.ts";
import { CALL_RECORDERS, type Replacement, replace } from "../../core/lifecycle/replace.ts";
import { currentFile } from "../../core/state/current.ts";
import { OUTPUT_TEXT } from "../../core/state/marks.ts";
import { captureSite, placeOf } from "../../core/state/place.ts";
import type { Version } from "../../core/values/print.ts";
import { type LogRecord, recordsAsVersion1, toRecord } from "./records.ts";
import { recordsAsText } from "./text.ts";

/** What has been logged since `captureLogs`. `TESTGOLDEN` takes it as it is. */
export interface Logs {
  readonly records: LogRecord[];
  /** Ends the capture before the case or file does. */
  stop(): void;
}

const METHODS = ["log", "info", "warn", "error", "debug", "trace"];
const IN_FULL = { depth: 20, maxArrayLength: null, maxStringLength: null };
const STREAMS: Record<number, "stdout" | "stderr"> = { 1: "stdout", 2: "stderr" };

const here = (): string | undefined => placeOf(captureSite(), currentFile().options.root).at;

/** Makes a record of each line of a stream. One that is still open has its record too, which grows. */
class Lines {
  readonly #level: string;
  readonly #records: LogRecord[];
  #open: { bytes: Buffer; index: number } | undefined;

  constructor(level: string, records: LogRecord[]) {
    this.#level = level;
    this.#records = records;
  }

  /** Takes a chunk, and gives its size in bytes. */
  write(chunk: unknown): number {
    const view = typeof chunk === "string" ? Buffer.from(chunk) : (chunk as Uint8Array);
    const bytes = Buffer.from(view.buffer, view.byteOffset, view.byteLength);
    const place = here();
    for (let start = 0, end = 0; start < bytes.length; start = end) {
      end = bytes.indexOf("\n", start) + 1 || bytes.length;
      const { bytes: begun = Buffer.alloc(0), index = this.#records.length } = this.#open ?? {};
      const line = Buffer.concat([begun, bytes.subarray(start, end)]);
      // The decoder holds back a character that is not complete yet.
      const text = new StringDecoder().write(line).replace(/\n$/, "");
      const exact = losslessText(line).replace(/\n$/, "");
      this.#records[index] = toRecord(this.#level, text, [text], this.#records[index]?.place ?? place, exact);
      this.#open = line.at(-1) === 10 ? undefined : { bytes: line, index };
    }
    return bytes.byteLength;
  }
}

/**
 * Captures what is written to the console, standard output and standard error, until the case or file ends.
 * It is printed only after a failure.
 *
 * @example
 * const logs = captureLogs();
 * console.warn("disk full");
 * TESTEQ("the level", logs.records[0]?.level, "warn");
 */
export function captureLogs(): Logs {
  return guarded(capture);
}

function capture(): Logs {
  const records: LogRecord[] = [];
  const lines = { stdout: new Lines("stdout", records), stderr: new Lines("stderr", records) };
  const replacements: Replacement[] = [];
  let isStopped = false;

  /** `take` gives a result for the calls that it captures. Code may keep the stand-in, so later calls go through. */
  const divert = (
    owner: object,
    key: string,
    take: (args: unknown[]) => { result: unknown } | undefined,
  ): void => {
    const original = Reflect.get(owner, key);
    const recordCall = CALL_RECORDERS.get(original);
    const standIn = new Proxy(original, {
      apply(target, self, args) {
        const taken = isStopped ? undefined : take(args);
        if (!taken) return Reflect.apply(target, self, args);
        recordCall?.(self, args);
        return taken.result;
      },
    });
    if (recordCall) CALL_RECORDERS.set(standIn, recordCall);
    replacements.push(replace(owner, key, standIn));
  };
  const answer = (args: unknown[], ...results: unknown[]): void => {
    const done = args.at(-1);
    if (typeof done === "function") process.nextTick(done, null, ...results);
  };

  for (const method of METHODS) {
    divert(console, method, (args) => {
      records.push(toRecord(method, formatWithOptions(IN_FULL, ...args), args, here()));
      return { result: undefined };
    });
  }
  for (const name of ["stdout", "stderr"] as const) {
    divert(process[name], "write", (args) => {
      lines[name].write(args[0]);
      answer(args);
      return { result: true };
    });
  }
  // pino writes to the descriptor.
  for (const key of ["write", "writeSync"]) {
    divert(require("node:fs"), key, (args) => {
      const [fd, data, offset, length] = args;
      const name = STREAMS[fd as number];
      if (!name) return undefined;
      const start = typeof offset === "number" ? offset : 0;
      const size = lines[name].write(
        data instanceof Uint8Array
          ? data.subarray(start, typeof length === "number" ? start + length : undefined)
          : data,
      );
      answer(args, size, data);
      return { result: key === "write" ? undefined : size };
    });
  }

  const stop = (): void => {
    isStopped = true;
    // What the test has assigned since, which may be a mock, stays until the end.
    for (const each of replacements) if (!each.isDisplaced()) each.undo();
  };
  const file = currentFile();
  const { failures } = file;
  atEnd(() => {
    isStopped = true;
    for (const each of replacements) each.undo();
    if (file.failures > failures && records.length > 0)
      file.print(`captured logs:\n${recordsAsText(records)}`);
  });
  const asText = (version: Version): string => (version === 1 ? recordsAsVersion1 : recordsAsText)(records);
  return Object.defineProperty({ records, stop }, OUTPUT_TEXT, { value: asText });
}

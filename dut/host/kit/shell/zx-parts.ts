// The parts of a command that zx does not publish. package.json pins zx to the version that has them.
import type { EventEmitter } from "node:events";
import type { Writable } from "node:stream";
import { type Options, type ProcessOutput, ProcessPromise } from "zx/core";
import type { Chunks } from "../../core/values/command-result.ts";

interface Parts {
  /** The options of this one command. `ee` emits "start" with the child. */
  _snapshot: Omit<Options, "store"> & { ee: EventEmitter; store?: Chunks };
  /** Set once it is to run. zx starts the process from these in the next turn of the event loop. */
  _zurk: Pick<Options, "stdio"> | null;
  /** What is piped into the command goes here. */
  _stdin: Writable;
  run(): unknown;
  /** Takes the result, and settles the promise. */
  finalize(result: ProcessOutput, ...rest: unknown[]): void;
}

/** A command's inner parts. */
export const partsOf = (command: ProcessPromise): Parts => command as unknown as Parts;

/** The commands that are piped into one, directly or through others. zx forgets each as it ends. */
export function sourcesOf(command: ProcessPromise): ProcessPromise[] {
  const direct: unknown[] = Reflect.get(ProcessPromise, "bus").sources(command);
  return direct.flatMap((source) => (source instanceof ProcessPromise ? [...sourcesOf(source), source] : []));
}

/** The folder in which a command runs. */
export function folderOf(command: ProcessPromise): string {
  const options = partsOf(command)._snapshot;
  const start = Object.getOwnPropertySymbols(options).find(({ description }) => description === "processCwd");
  return String(options.cwd || Reflect.get(options, start ?? ""));
}

// A command's output, true to the byte. zx would decode each piece by itself, and keep all of them without limit.
import { on } from "node:events";
import { StringDecoder } from "node:string_decoder";
import { ProcessOutput, ProcessPromise } from "zx/core";
import { LIMITS } from "../../../shared/limits.ts";
import { Misuse } from "../../core/state/errors.ts";
import { type Chunks, type CommandResult, chunksOf } from "../../core/values/command-result.ts";
import { partsOf } from "./zx-parts.ts";

const STREAMS = ["stdout", "stderr", "stdall"] as const;
const LINE_END = /\r?\n/;

/** Lists for a command's output. Past the limit they drop it, and refuse to be read. A pipe still gets all of it. */
export function limitedChunks(command: ProcessPromise): Chunks {
  const chunks: Record<keyof Chunks, Buffer[]> = { stdout: [], stderr: [], stdall: [] };
  let room: number = LIMITS.commandOutput;
  const refuse = (): never => {
    throw new Misuse(
      `${command.cmd} printed more than ${LIMITS.commandOutput / 1e6} MB, which is all that a result holds. Send its output to a file, or through a program such as sha256sum`,
    );
  };
  const { push } = chunks.stdall;
  // zx adds each piece to its own stream first.
  chunks.stdall.push = (chunk: Buffer): number => {
    room -= chunk.length;
    if (room >= 0) return push.call(chunks.stdall, chunk);
    for (const list of Object.values(chunks)) Object.assign(list, { length: 0, [Symbol.iterator]: refuse });
    return 0;
  };
  return chunks;
}

/** One stream as text, or both. A character may be cut in two, with a piece of the other stream in between. */
export function textOf(chunks: Chunks, stream: keyof Chunks): string {
  const ofStderr = new Set(chunks.stderr);
  const decoders = [new StringDecoder(), new StringDecoder()] as const;
  const texts = [...chunks[stream]].map((chunk) => decoders[ofStderr.has(chunk) ? 1 : 0].write(chunk));
  return texts.join("") + decoders[0].end() + decoders[1].end();
}

/** Has a new result decode its streams whole, when they are first read. */
export function decodeWhole(result: CommandResult): void {
  const { _dto: inner } = result;
  const raw = inner?.store;
  if (!raw) return;
  const store = {};
  for (const stream of STREAMS) Object.defineProperty(store, stream, { get: () => [textOf(raw, stream)] });
  Object.assign(inner, { raw, store });
}

async function* linesOf(this: ProcessPromise): AsyncGenerator<string> {
  const { store, delimiter } = partsOf(this)._snapshot;
  // zx starts the process in the next turn, and only then is there a stream.
  if (this.stage === "running" && !this.child) await new Promise((resolve) => setImmediate(resolve));
  // Both are taken at once, so that no piece falls between them while the loop's body waits.
  const earlier = [...(store?.stdout ?? [])];
  const later = this.stdout?.readable ? on(this.stdout, "data", { close: ["close"] } as object) : [];
  const decoder = new StringDecoder();
  let rest = "";
  try {
    for (const part of [earlier.map((chunk) => [chunk]), later]) {
      for await (const [chunk] of part) {
        const lines = (rest + decoder.write(chunk)).split(delimiter ?? LINE_END);
        rest = lines.pop() ?? "";
        yield* lines;
      }
    }
  } finally {
    // A loop that is left early ends the output, as `head` does.
    this.stdout?.destroy();
  }
  rest += decoder.end();
  if (rest) yield rest;
  await this;
}

/** Makes `buffer()` give the real bytes, and a loop over a running command whole characters. */
export function keepBytes(): void {
  ProcessOutput.prototype.buffer = function (this: ProcessOutput): Buffer {
    return Buffer.concat(chunksOf(this as unknown as CommandResult, "stdall"));
  };
  ProcessPromise.prototype[Symbol.asyncIterator] = linesOf;
}

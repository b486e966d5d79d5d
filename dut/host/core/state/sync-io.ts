import { readSync, writeSync } from "node:fs";
import { StringDecoder } from "node:string_decoder";

// Neither uses Node's pool of small buffers, which a test can break.
const { alloc, byteLength } = Buffer;
const neverSet = new Int32Array(new SharedArrayBuffer(4));

/** Holds the thread for a millisecond. */
export function nap(): void {
  Atomics.wait(neverSet, 0, 0, 1);
}

// A descriptor that another process shares may have been made non-blocking.
function blocking(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code !== "EAGAIN" && code !== "EINTR") throw error;
      nap();
    }
  }
}

/** Writes all of `data` before it returns, so that a crash right after it loses nothing. */
export function writeAll(fd: number, data: string | Uint8Array): void {
  let done = typeof data === "string" ? blocking(() => writeSync(fd, data)) : 0;
  if (typeof data === "string" && done === byteLength(data)) return;
  const bytes = typeof data === "string" ? alloc(byteLength(data), data) : data;
  while (done < bytes.length) done += blocking(() => writeSync(fd, bytes, done));
}

const chunk = Buffer.allocUnsafeSlow(64 * 1024);

/** Waits for text that ends in a line break. Gives `undefined` at the end of the file. */
export function readLines(fd: number): string[] | undefined {
  const decoder = new StringDecoder();
  let text = "";
  for (;;) {
    const size = blocking(() => readSync(fd, chunk));
    if (size === 0) return undefined;
    text += decoder.write(chunk.subarray(0, size));
    if (chunk[size - 1] === 0x0a) return text.slice(0, -1).split("\n");
  }
}

import { execFileSync } from "node:child_process";
import { closeSync, constants, openSync, rmSync } from "node:fs";
import { Socket } from "node:net";
import { join } from "node:path";
import { makeTemporaryFolder } from "../../shared/disk/temporary.ts";

/** The descriptors of a pipe's two ends. */
export interface Pipe {
  reader: number;
  writer: number;
}

/** Starting mkfifo costs more than a small test, so one call makes many. Each holds two descriptors. */
const AT_ONCE = 16;
const unused: Pipe[] = [];

function openEnds(path: string): void {
  const reader = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
  unused.push({ reader, writer: openSync(path, "w") });
}

// At its end a pipe is empty and has no writer. Linux can open it anew, though its name is gone.
function reuse(reader: number): void {
  try {
    if (process.platform === "linux") openEnds(`/proc/self/fd/${reader}`);
  } catch {}
}

function makePipes(): void {
  const folder = makeTemporaryFolder();
  const names = Array.from({ length: AT_ONCE }, (_, index) => String(index));
  try {
    execFileSync("mkfifo", names, { cwd: folder });
    for (const name of names) openEnds(join(folder, name));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** A real pipe. What Node calls a pipe is a socket, on which a script's `>/dev/stderr` fails. */
export function openPipe(): Pipe {
  if (unused.length === 0) makePipes();
  return unused.pop() as Pipe;
}

/** What a child writes to a pipe. Call it once the child has its end. */
export function textFrom({ reader, writer }: Pipe): Socket {
  closeSync(writer);
  const socket = new Socket({ fd: reader, writable: false }).setEncoding("utf8");
  return socket.prependOnceListener("end", () => socket.destroyed || reuse(reader));
}

// Real pipes for commands. What Node calls a pipe is a socket, which Linux will not open as /dev/stdout.
// Node cannot make a real one, and a named one would block a program that opens /dev/stdin after the input's end.
// So a shell makes some, and this process opens them through /proc. Each is held by its reading end.
import { closeSync, constants, existsSync, fstatSync, openSync, readSync } from "node:fs";
import { isMainThread } from "node:worker_threads";

/** The name under which that shell runs. It is none of the test's programs. */
export const PIPE_MAKER = "dut-pipes";

/** All that dash can name. */
const DESCRIPTORS = [3, 4, 5, 6, 7, 8, 9];
const each = (text: (fd: number) => string): string => DESCRIPTORS.map(text).join("");
// A here-document is a pipe, but not in an older bash. Each pipe has one line break in it.
// The shell closes its output when all are made, and holds them until its input ends.
const SCRIPT = `if [ -n "\${BASH_VERSION-}" ]; then set +o posix; eval 'exec${each((fd) => ` ${fd}< <(echo)`)}'
else exec${each((fd) => ` ${fd}<<E`)}
${each(() => "\nE\n")}fi
exec >&-; read _`;
const PAUSE_MS = 0.2;
const MOST_PAUSES = 25_000;

/**
 * What gives a command of bash real pipes when nothing here can read them, as under `$.sync`. Each cat is an orphan,
 * so a program that waits for its children does not wait for one. cat closes its output before it ends, and would then
 * look like a process left behind. The copy in descriptor 3 keeps that output open until it does end.
 */
export const THROUGH_CAT = {
  input: "exec < <(cat <&0 3>&1 2>/dev/null &); wait $! 2>/dev/null; ",
  output:
    "exec > >(cat <&0 3>&1 &); wait $! 2>/dev/null; exec 2> >(cat <&0 >&2 3>&1 &); wait $! 2>/dev/null; ",
} as const;

/** The descriptors that are kept for later commands, also those of later files. */
export const SPARE_PIPES: number[] = [];

// A worker thread closes all that it has opened as it ends, also what a socket has closed before.
let isPossible = process.platform === "linux" && isMainThread;

function makePipes(): void {
  const { spawn } = require("node:child_process") as typeof import("node:child_process");
  const maker = spawn("/bin/sh", ["-c", SCRIPT], {
    argv0: PIPE_MAKER,
    cwd: "/",
    env: {},
    stdio: ["pipe", "ignore", "ignore"],
  }).on("error", () => {});
  const folder = `/proc/${maker.pid}/fd`;
  const cell = new Int32Array(new SharedArrayBuffer(4));
  try {
    for (let pauses = 0; existsSync(`${folder}/1`); pauses++) {
      if (pauses > MOST_PAUSES) return;
      Atomics.wait(cell, 0, 0, PAUSE_MS);
    }
    for (const fd of DESCRIPTORS) {
      const pipe = openSync(`${folder}/${fd}`, "r");
      if (fstatSync(pipe).isFIFO() && readSync(pipe, Buffer.alloc(1), 0, 1, null) === 1)
        SPARE_PIPES.push(pipe);
      else closeSync(pipe);
    }
  } catch (error) {
    // There is no /proc, or it is that of other processes. A want of descriptors may pass.
    isPossible = /^E[MN]FILE$/.test(String((error as NodeJS.ErrnoException).code));
  } finally {
    maker.stdin?.destroy();
  }
}

/** A pipe with two new descriptors. */
export interface Pipe {
  reader: number;
  writer: number;
  /** Ends its use. It may serve again if it is known to be empty, and to have no other holder. */
  release(isReusable: boolean): void;
}

/** The ends that are on their way to a child. No report reads from one. */
export const LENT_DESCRIPTORS: Set<number> = new Set();

/** A pipe, or none where the system has no way to make one. */
export function takePipe(): Pipe | undefined {
  if (SPARE_PIPES.length === 0 && isPossible) makePipes();
  const held = SPARE_PIPES.pop();
  if (held === undefined) return undefined;
  const path = `/proc/self/fd/${held}`;
  const [reader, writer] = [openSync(path, constants.O_RDONLY), openSync(path, constants.O_WRONLY)];
  return {
    reader,
    writer,
    release: (isReusable) => (isReusable ? void SPARE_PIPES.push(held) : closeSync(held)),
  };
}

/** Closes this process's copy of an end that a child has got. */
export function closeEnd(fd: number): void {
  LENT_DESCRIPTORS.delete(fd);
  closeSync(fd);
}

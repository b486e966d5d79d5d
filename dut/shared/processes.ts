// Reads Linux's /proc. Each function throws where there is none, or if the process is gone.
import { readdirSync } from "node:fs";
import { readStart } from "./disk/files.ts";

/** The kernel sets this flag as it begins to take a thread down. */
const PF_EXITING = 0x4;

/** What the system says of a process. */
export interface ProcessStatus {
  isDead: boolean;
  /** Whether it has run its last instruction. It may still hold its files and ports for a moment. */
  hasExited: boolean;
  parent: number;
  group: number;
  session: number;
  /** When it started, in ticks of the system's clock. */
  born: number;
}

/** The ids of the machine's processes. */
export function processIds(): string[] {
  return readdirSync("/proc").filter((name) => /^\d/.test(name));
}

/** The status of a process, by its id or as "self". */
export function statusOf(pid: string): ProcessStatus {
  const text = readStart(`/proc/${pid}/stat`);
  const fields = text.slice(text.lastIndexOf(")") + 2).split(" ", 20);
  // A process whose first thread has ended looks like a zombie while the others go on.
  const hasOneThread = Number(fields[17]) <= 1;
  const isDead = hasOneThread && /[ZX]/.test(fields[0] ?? "");
  return {
    isDead,
    hasExited: isDead || (hasOneThread && (Number(fields[6]) & PF_EXITING) !== 0),
    parent: Number(fields[1]),
    group: Number(fields[2]),
    session: Number(fields[3]),
    born: Number(fields[19]),
  };
}

// Starts a binary with no shell before it. For a small program, the shell would take longer than the program does.
import { type ChildProcess, type SpawnOptions, spawn } from "node:child_process";
import { isAbsolute } from "node:path";
import { readStart, unlessUnreadable } from "../../shared/disk/files.ts";

/** The types, in either byte order, of an executable and of one that loads at any address. */
const EXECUTABLE_TYPES = ["\x02\0", "\x03\0", "\0\x02", "\0\x03"];
/** A shorter file may have been cut within the tables that the system reads first. */
const LEAST_BYTES = 1024;

/** The word size, the byte order and the processor of an executable in ELF. */
function machineOf(path: string): string | undefined {
  const start = unlessUnreadable(() => readStart(path)) ?? "";
  const isExecutable =
    start.startsWith("\x7fELF") &&
    start.length >= LEAST_BYTES &&
    EXECUTABLE_TYPES.includes(start.slice(16, 18));
  return isExecutable ? start.slice(4, 6) + start.slice(18, 20) : undefined;
}

let ownMachine: string | undefined;

/**
 * Whether a file is an executable for the machine that Node runs on. If the system refuses a file, as it does one
 * that was cross-compiled, Node has sh run it as a script. That could end with status 0.
 */
function isForThisMachine(path: string): boolean {
  ownMachine ??= machineOf(process.execPath) ?? "none";
  return machineOf(path) === ownMachine;
}

/** Starts a command, if it is such a binary. It gives nothing if that fails: a shell then says why. */
export function startDirectly(
  [program = "", ...args]: string[],
  options: SpawnOptions,
): ChildProcess | undefined {
  if (!isAbsolute(program) || !isForThisMachine(program)) return undefined;
  try {
    const child = spawn(program, args, options);
    if (child.pid !== undefined) return child;
    child.on("error", () => {});
  } catch {}
  return undefined;
}

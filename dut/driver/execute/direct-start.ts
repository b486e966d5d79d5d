// Starts a binary with no shell before it. For a small program, the shell would take longer than the program does.
// If Linux refuses a file's format, Node has sh run that file as a script, which could end with status 0. So this
// takes only the usual form of an executable in ELF: 64 bits, little-endian, and with sound tables at its start.
import { type ChildProcess, type SpawnOptions, spawn } from "node:child_process";
import { isAbsolute } from "node:path";
import { readStart, unlessUnreadable } from "../../shared/disk/files.ts";

// The names are those of elf(5).
const E_IDENT = "\x7fELF\x02\x01";
const E_TYPES = [2, 3];
const E_MACHINE: number | undefined = { x64: 62, arm64: 183 }[process.arch as string];
const E_PHOFF = 64;
const E_PHENTSIZE = 56;
const PT_INTERP = 3;

/** Whether an entry of the table of segments is sound. Only the name of the dynamic loader can get a file refused. */
function isSoundSegment(start: Buffer, entry: number): boolean {
  const type = start.readUInt32LE(entry);
  const offset = Number(start.readBigUInt64LE(entry + 8));
  const size = Number(start.readBigUInt64LE(entry + 32));
  return type !== PT_INTERP || (size >= 2 && start[offset + size - 1] === 0);
}

/** It throws if the file is shorter than a header. The numbers are the offsets of the header's fields. */
function isUsualExecutable(path: string): boolean {
  const text = readStart(path);
  if (!text.startsWith(E_IDENT)) return false;
  const start = Buffer.from(text, "latin1");
  const segments = start.readUInt16LE(56);
  const isUsual =
    E_TYPES.includes(start.readUInt16LE(16)) &&
    start.readUInt16LE(18) === E_MACHINE &&
    start.readBigUInt64LE(32) === BigInt(E_PHOFF) &&
    start.readUInt16LE(54) === E_PHENTSIZE &&
    segments > 0 &&
    E_PHOFF + segments * E_PHENTSIZE <= start.length;
  if (!isUsual) return false;
  for (let index = 0; index < segments; index++)
    if (!isSoundSegment(start, E_PHOFF + index * E_PHENTSIZE)) return false;
  return true;
}

/** Starts a command, if it is such a binary. It gives nothing if that fails: a shell then says why. */
export function startDirectly(
  [program = "", ...args]: string[],
  options: SpawnOptions,
): ChildProcess | undefined {
  if (process.platform !== "linux" || !isAbsolute(program)) return undefined;
  if (!unlessUnreadable(() => isUsualExecutable(program))) return undefined;
  try {
    const child = spawn(program, args, options);
    if (child.pid !== undefined) return child;
    child.on("error", () => {});
  } catch {}
  return undefined;
}

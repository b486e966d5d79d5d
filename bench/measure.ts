// Scratch projects, and the time and memory of commands run in them. Memory needs Linux's /proc.
import { spawn } from "node:child_process";
import {
  closeSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { cpus, tmpdir } from "node:os";
import { dirname, join } from "node:path";

export const ROOT: string = dirname(import.meta.dirname);
export const MAKEFILE: string = `include ${ROOT}/dut/dut.make\n`;
export const PEERS: string = join(ROOT, "bench", "node_modules");
export const MACHINE: string = `Node ${process.versions.node}, ${cpus().length} x ${cpus()[0]?.model}`;

/** The environment of every measured command. Extra certificates double Node's start time. */
export const ENVIRONMENT: NodeJS.ProcessEnv = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(NODE_EXTRA_CA_CERTS|NODE_OPTIONS|MAKE.*|MFLAGS|DUT_.*)$/.test(name),
  ),
);

const scratch = mkdtempSync(join(tmpdir(), "dut-bench-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

/** Writes files into a new folder, and returns its path. */
export function project(files: Record<string, string>): string {
  const folder = mkdtempSync(join(scratch, "project-"));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return folder;
}

/** A file of a process in /proc; nothing once the process is gone. */
export function readProc(pid: number, name: string): string {
  try {
    return readFileSync(`/proc/${pid}/${name}`, "latin1");
  } catch {
    return "";
  }
}

/** The living processes whose environment has this `NAME=value`. */
export function processesMarked(mark: string): number[] {
  return readdirSync("/proc")
    .map(Number)
    .filter((pid) => pid > 0 && readProc(pid, "environ").includes(`${mark}\0`));
}

export interface Measurement {
  seconds: number;
  /** The processor time of the command and all that it waited for. */
  processorSeconds: number;
  output: string;
  /** The peak of the largest process, if memory was watched. */
  megabytes: number;
}

let runs = 0;

function childrenSeconds(): number {
  const [user, system] = readProc(process.pid, "stat")
    .replace(/^.*\) /s, "")
    .split(" ")
    .slice(13, 15);
  return (Number(user) + Number(system)) / 100;
}

/** Runs a command that must succeed. Watching memory costs time, so a timed run should not. */
export async function measure(
  folder: string,
  [program = "", ...args]: string[],
  watchMemory = false,
): Promise<Measurement> {
  const log = join(scratch, "output");
  const fd = openSync(log, "w");
  const id = `${process.pid}.${runs++}`;
  let kilobytes = 0;
  const sample = (): void => {
    for (const pid of processesMarked(`BENCH_RUN=${id}`)) {
      kilobytes = Math.max(kilobytes, Number(/VmHWM:\s*(\d+)/.exec(readProc(pid, "status"))?.[1] ?? 0));
    }
  };
  const sampler = watchMemory ? setInterval(sample, 20) : undefined;
  const usedBefore = childrenSeconds();
  const started = performance.now();
  const child = spawn(program, args, {
    cwd: folder,
    // A timed run gets no mark: dut asks a runner for its configuration again whenever the environment changes.
    env: watchMemory ? { ...ENVIRONMENT, BENCH_RUN: id } : ENVIRONMENT,
    stdio: ["ignore", fd, fd],
  });
  const status = await new Promise((resolve, reject) => child.on("exit", resolve).on("error", reject));
  const seconds = (performance.now() - started) / 1000;
  clearInterval(sampler);
  closeSync(fd);
  const output = readFileSync(log, "utf8");
  if (status !== 0) throw new Error(`${program} ${args.join(" ")} failed:\n${output.slice(-2000)}`);
  return { seconds, processorSeconds: childrenSeconds() - usedBefore, output, megabytes: kilobytes / 1024 };
}

/** The middle value. */
export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return ((sorted[(sorted.length - 1) >> 1] ?? 0) + (sorted[sorted.length >> 1] ?? 0)) / 2;
}

/** Prints a figure beside its target, and makes the script fail if it is missed. */
export function target(name: string, value: number, relation: "<=" | ">=", bound: number): void {
  const isMet = relation === "<=" ? value <= bound : value >= bound;
  console.log(`${isMet ? "met   " : "MISSED"}  ${name}: ${value.toFixed(2)} (target ${relation} ${bound})`);
  if (!isMet) process.exitCode = 1;
}

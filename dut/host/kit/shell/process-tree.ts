// A command's processes, and the ports on which they listen. Without Linux's /proc, only its first process is known.

import { existsSync, readdirSync, readFileSync, readlinkSync } from "node:fs";
import { connect } from "node:net";
import { unlessUnreadable } from "../../../shared/disk/files.ts";
import { processIds, statusOf } from "../../../shared/processes.ts";

const LISTENING = "0A";

/** A process. Its time of birth tells it from a later one with its id. */
export interface Member {
  pid: number;
  born?: number;
}

/** A running process and all its descendants. */
export function treeOf(root: number): Member[] {
  const all = (unlessUnreadable(processIds) ?? []).map((pid) => ({
    pid: Number(pid),
    ...unlessUnreadable(() => statusOf(pid)),
  }));
  const tree: Member[] = [all.find(({ pid }) => pid === root) ?? { pid: root }];
  for (const { pid } of tree) tree.push(...all.filter(({ parent }) => parent === pid));
  return tree;
}

/** Sends a signal to those of some processes that still exist. */
export function signalAll(members: Member[], signal: NodeJS.Signals): void {
  for (const { pid, born } of members)
    if (unlessUnreadable(() => statusOf(String(pid)).born) === born)
      unlessUnreadable(() => process.kill(pid, signal));
}

/** Whether a process is the shell that runs this script, or one of its subshells. */
export function isShellOf({ pid }: Member, script: string): boolean {
  return unlessUnreadable(() => readFileSync(`/proc/${pid}/cmdline`, "utf8"))?.includes(script) ?? false;
}

function accepts(port: number): Promise<boolean> {
  return new Promise((resolve) => {
    const socket = connect(port, "localhost", () => socket.destroy());
    socket.on("error", () => {}).on("close", (hadError) => resolve(!hadError));
  });
}

/** Who listens on a TCP port. Connecting would not tell whose it is, and a server may take only one connection. */
export async function listenerOn(port: number, root: number): Promise<"own" | "other" | undefined> {
  if (!existsSync("/proc/net/tcp")) return (await accepts(port)) ? "own" : undefined;
  const sockets = ["tcp", "tcp6"]
    .flatMap((table) => unlessUnreadable(() => readFileSync(`/proc/net/${table}`, "utf8").split("\n")) ?? [])
    .map((row) => row.trim().split(/\s+/))
    .filter(
      ([, address = "", , state]) => state === LISTENING && Number.parseInt(address.slice(-4), 16) === port,
    )
    .map((fields) => `socket:[${fields[9]}]`);
  if (sockets.length === 0) return undefined;
  const holdsOne = ({ pid }: Member): boolean =>
    // A process that has changed its user hides its descriptors.
    unlessUnreadable(() => readdirSync(`/proc/${pid}/fd`))?.some((fd) =>
      sockets.includes(unlessUnreadable(() => readlinkSync(`/proc/${pid}/fd/${fd}`)) ?? ""),
    ) ?? existsSync(`/proc/${pid}`);
  return treeOf(root).some(holdsOne) ? "own" : "other";
}

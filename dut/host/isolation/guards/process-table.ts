// What Linux's /proc says of the processes that a file's children started. Node knows nothing of those.
import { readdirSync, readlinkSync, writeSync } from "node:fs";
import { WIRE_FD } from "../../../protocol/wire.ts";
import { readStart } from "../../../shared/disk/files.ts";
import { type ProcessStatus, processIds, statusOf } from "../../../shared/processes.ts";

/** The system does not come round to an id again so soon. */
const SAME_PROCESS_SECONDS = 1;
const MOST_LISTINGS = 8;

const { pid: hostPid, uptime } = process;

function unlessGone<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (/^(ENOENT|ESRCH)$/.test(String((error as NodeJS.ErrnoException).code))) return undefined;
    throw error;
  }
}

function holdsHostDescriptor(pid: string): boolean {
  const own = [1, WIRE_FD].map((fd) => readlinkSync(`/proc/self/fd/${fd}`));
  const held = unlessGone(() => readdirSync(`/proc/${pid}/fd`)) ?? [];
  return held.some((fd) => own.includes(unlessGone(() => readlinkSync(`/proc/${pid}/fd/${fd}`)) ?? ""));
}

/** What a child can change for all who share the host's output: whether it blocks, and whether it is shut. */
export function outputState(): string {
  try {
    writeSync(1, "");
    return /^flags:.*/m.exec(readStart("/proc/self/fdinfo/1"))?.[0] ?? "";
  } catch {
    return "shut";
  }
}

/** The machine's processes, as far as they could still touch this host. */
export class ProcessTable {
  #host: ProcessStatus | undefined;
  /** The processes of the last listing that have nothing to do with this host, and the time of that listing. */
  #unrelated = new Set<string>();
  #listedAt = 0;

  /**
   * Whether another process is in the host's session, where a later time-out could end it, or, if
   * `didInheritDescriptors`, can still write into a report. Throws if that cannot be seen.
   */
  hasBackgroundProcess(didInheritDescriptors: boolean): boolean {
    if (!this.#host && readlinkSync("/proc/self") !== String(hostPid)) throw new Error("a foreign /proc");
    this.#host ??= statusOf("self");
    const host = this.#host;
    for (let listing = 0; listing < MOST_LISTINGS; listing++) {
      let isComplete = true;
      for (const pid of this.#listNewProcesses()) {
        let status = unlessGone(() => statusOf(pid));
        if (status && !status.hasExited) {
          if (status.session === host.session) return true;
          // The kernel's threads have no session.
          if (didInheritDescriptors && status.session !== 0 && status.born >= host.born) {
            if (holdsHostDescriptor(pid)) return true;
            status = unlessGone(() => statusOf(pid));
          }
        }
        // One that has just ended may have started another since the listing, as a daemon does.
        if (!status || status.hasExited) isComplete = false;
        this.#unrelated.add(pid);
      }
      if (isComplete) return false;
    }
    throw new Error("processes come and go too fast");
  }

  #listNewProcesses(): string[] {
    const listedAt = uptime();
    const listed = processIds();
    const known = uptime() - this.#listedAt > SAME_PROCESS_SECONDS ? new Set<string>() : this.#unrelated;
    known.add(String(hostPid));
    this.#listedAt = listedAt;
    this.#unrelated = new Set(listed.filter((pid) => known.has(pid)));
    return listed.filter((pid) => !known.has(pid));
  }
}

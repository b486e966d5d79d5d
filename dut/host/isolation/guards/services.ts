// A service is an unreferenced child that waits for requests on its standard input, as esbuild's does. It ends when
// its parent's exit closes the pipes. A host that closes them itself can stay.
import type { ChildProcess } from "node:child_process";
import { statusOf } from "../../../shared/processes.ts";
import { nap } from "../../core/state/sync-io.ts";

/** About what a new host would cost. */
const PATIENCE_MS = 250;

type Handled = { _handle?: { close(): void; onexit?(): void } | null };

const handleOf = (part: object | null | undefined): Handled["_handle"] =>
  (part as Handled | undefined)?._handle;

/** Whether a child that is still running may be a service. */
export function isService(child: ChildProcess): boolean {
  return Boolean(handleOf(child) && handleOf(child.stdin) && !child.channel);
}

/** Closes the pipes of services, and says whether all have then ended. Throws if that cannot be seen. */
export function endServices(services: ChildProcess[]): boolean {
  for (const child of services) {
    // As at an exit, no listener of the file's hears of this. So it is done below Node's streams and events.
    for (const pipe of child.stdio) handleOf(pipe)?.close();
    const handle = handleOf(child);
    if (handle) handle.onexit = () => handle.close();
  }
  for (let waited = 0; waited < PATIENCE_MS; waited++) {
    if (services.every(({ pid }) => statusOf(String(pid)).isDead)) return true;
    nap();
  }
  return false;
}

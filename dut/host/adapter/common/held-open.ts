import { currentFile } from "../../core/state/current.ts";

const { getActiveResourcesInfo } = process;

/** Whether any work is still to come, such as a timer. */
export function hasPendingWork(): boolean {
  return getActiveResourcesInfo().length > 0;
}

/** Ends the process with the file if a timer or a handle would keep it going. Otherwise the host can stay. */
export async function endIfHeldOpen(): Promise<void> {
  const isHeld = (): boolean => getActiveResourcesInfo().some((kind) => !/Req|^Immediate$/.test(kind));
  // What has just been closed, or is due at once, is worth a host.
  if (isHeld()) await new Promise((resolve) => setTimeout(resolve, 5)).then(() => new Promise(setImmediate));
  if (isHeld()) currentFile().footer = { exit: true };
}

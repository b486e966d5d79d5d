import type { Readable } from "node:stream";
import type { Facts } from "../../protocol/verdict.ts";
import { LIMITS, LONGEST_TIMER_MS } from "../../shared/limits.ts";
import type { BufferedStdout } from "../base/stdout.ts";
import type { Leader } from "./process-groups.ts";

/** Lets the event loop read what a process wrote before it ended. */
async function drainPipes(): Promise<void> {
  for (let turn = 0; turn < 2; turn++) await new Promise((resolve) => setImmediate(resolve));
}

export interface Supervision {
  leader: Leader;
  /** The stream to hold while the report's reader is behind. */
  results: Readable;
  /** Seconds; 0 for no limit. */
  timeout: number;
  stdout: BufferedStdout;
  interrupt: AbortSignal;
  /** Gets the reason if the process is stopped. */
  facts: Facts;
  /** The milliseconds since the last call that do not count towards the time-out. */
  takeExcusedMs?(): number;
}

const limitSwitches = new WeakMap<Facts, (ms: number | undefined) => void>();

/** Times a running file by its case's own limit, where 0 is none. Without `ms`, the file's time goes on. */
export function limitCase(facts: Facts, ms: number | undefined): void {
  limitSwitches.get(facts)?.(ms);
}

/** Watches a file's process until `done`. Time spent waiting for a slow reader is not the file's. */
export async function supervise<T>(watch: Supervision, done: Promise<T>): Promise<T> {
  const { leader, results, timeout, stdout, interrupt, facts } = watch;
  let remainingMs = timeout * 1000;
  let since = 0;
  let timer: NodeJS.Timeout | undefined;

  let ownLimit: { ms: number; fileRemainingMs: number } | undefined;

  const expire = (): void => {
    if (ownLimit) {
      Object.assign(facts, { timedOutAfter: ownLimit.ms / 1000, isCaseHung: true });
      leader.stop();
      return;
    }
    remainingMs = watch.takeExcusedMs?.() ?? 0;
    if (remainingMs > 0) {
      proceed();
      return;
    }
    facts.timedOutAfter = timeout;
    leader.stop();
  };
  const proceed = (): void => {
    results.resume();
    since = performance.now();
    if (ownLimit ? ownLimit.ms > 0 : timeout > 0)
      timer = setTimeout(expire, Math.min(Math.max(remainingMs, 0), LONGEST_TIMER_MS));
  };
  const hold = (): void => {
    results.pause();
    clearTimeout(timer);
    remainingMs -= performance.now() - since;
  };
  const abort = (): void => {
    facts.interruptedBy = String(interrupt.reason);
    leader.stop();
  };

  limitSwitches.set(facts, (ms) => {
    if (!stdout.congested) hold();
    const fileRemainingMs = ownLimit?.fileRemainingMs ?? remainingMs;
    ownLimit = ms === undefined ? undefined : { ms, fileRemainingMs };
    // The host ends a case that only waits, and gets the time to do so.
    remainingMs = ms === undefined ? fileRemainingMs : ms + LIMITS.graceMs;
    if (!stdout.congested) proceed();
  });

  proceed();
  if (stdout.congested) hold();
  if (interrupt.aborted) abort();
  stdout.on("congested", hold).on("clear", proceed);
  interrupt.addEventListener("abort", abort);
  try {
    return await done;
  } finally {
    limitSwitches.delete(facts);
    clearTimeout(timer);
    stdout.off("congested", hold).off("clear", proceed);
    interrupt.removeEventListener("abort", abort);
    results.resume();
    await drainPipes();
  }
}

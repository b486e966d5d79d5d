// Checks made inside EXPECT_FAILURE or FUZZ are not the file's. They are told from others that run
// at the same time by their asynchronous context, so that no real failure is ever swallowed.

import type { AsyncLocalStorage } from "node:async_hooks";
import type { CheckResult } from "../../../protocol/events.ts";
import { currentFile } from "../state/current.ts";
import { CheckFailure, FileSkipped, Misuse } from "../state/errors.ts";
import { isThenable } from "./arguments.ts";

/** What a function did. */
export interface Captured {
  checks: CheckResult[];
  /** What it threw, unless that was a failed check. */
  thrown?: { error: unknown };
  returned?: unknown;
}

interface Capture extends Captured {
  isOpen: boolean;
  pending: Promise<unknown>[];
  cleanups: (() => void)[];
}

let context: AsyncLocalStorage<Capture> | undefined;
let owner: unknown;
let open = 0;

/** The capture that the running code is inside, if any. */
export function currentCapture(): Capture | undefined {
  return context?.getStore();
}

/** Registers `cleanup` to run at the end of the capture, case, suite or file that the running code is in. */
export function atEnd(cleanup: () => void): void {
  const capture = currentCapture();
  (capture?.isOpen ? capture : currentFile()).cleanups.push(cleanup);
}

/** Runs a function and keeps its checks from the file. It answers at once unless there is something to wait for. */
export function captureChecks(work: () => unknown): Captured | Promise<Captured> {
  // An earlier file may have had another class in that place.
  if (owner !== currentFile()) [owner, context, open] = [currentFile(), undefined, 0];
  context ??= new (require("node:async_hooks") as typeof import("node:async_hooks")).AsyncLocalStorage();
  const capture: Capture = { checks: [], pending: [], cleanups: [], isOpen: true };
  const threw = (error: unknown): void => {
    if (!(error instanceof CheckFailure)) capture.thrown ??= { error };
  };
  const close = (): Captured => {
    for (const cleanup of capture.cleanups.reverse()) {
      try {
        context?.run(capture, cleanup);
      } catch (error) {
        threw(error);
      }
    }
    capture.isOpen = false;
    if (--open === 0) context?.disable();
    const error = capture.thrown?.error;
    if (error instanceof Misuse || error instanceof FileSkipped) throw error;
    return capture;
  };
  open++;
  try {
    capture.returned = context.run(capture, work);
  } catch (error) {
    threw(error);
  }
  if (!isThenable(capture.returned) && capture.pending.length === 0) return close();
  return (async () => {
    capture.returned = await Promise.resolve(capture.returned).catch(threw);
    for (const check of capture.pending) await check.catch(threw);
    return close();
  })();
}

/** Applies `next` to a value now, or to a promise's value when it is there. */
export function whenReady<T, U>(value: T | Promise<T>, next: (value: T) => U): U | Promise<U> {
  return value instanceof Promise ? value.then(next) : next(value);
}

// Calls such as `main();` at a top level, which nothing awaits. driver/compile/unawaited.ts finds them.
import { inspect } from "node:util";
import { callSites } from "./place.ts";

/** Attributing a check takes a stack trace. A call that makes none of the first ones is not followed. */
const MOST_TRACES = 1000;

interface Call {
  /** None for a function that is called where it stands. */
  name: string | undefined;
  /** Whether a frame of a stack is inside the called function. */
  contains(site: NodeJS.CallSite): boolean;
  /** Set if it must end, whether or not it has made a check. */
  mustEnd: boolean;
  promise?: unknown;
  hasChecked?: boolean;
}

// A handler would keep a rejection from being reported.
function isPending(promise: unknown): boolean {
  return /^[^{]*\{\s*<pending>/.test(inspect(promise, { depth: 0, customInspect: false, colors: false }));
}

/** The calls of one file. */
export class UnawaitedCalls {
  readonly #calls: Call[] = [];
  #withoutCheck: Call[] = [];
  #traces = 0;

  /** Announces a call. The function that this returns takes its promise, and gives it back. */
  begin(call: Call): <T>(promise: T) => T {
    this.#calls.push(call);
    this.#withoutCheck.push(call);
    return (promise) => {
      call.promise = promise;
      return promise;
    };
  }

  /** Credits the check that is being made to the calls that it comes from. */
  noteCheck(): void {
    if (this.#withoutCheck.length === 0 || this.#traces++ > MOST_TRACES) return;
    for (const site of callSites()) {
      for (const call of this.#withoutCheck) call.hasChecked ||= call.contains(site);
    }
    this.#withoutCheck = this.#withoutCheck.filter(({ hasChecked }) => !hasChecked);
  }

  /** Names the first call that was to end and has not. A file that `leaves` on purpose answers only for those with a check. */
  firstStalled(leaves: boolean): string | undefined {
    const call = this.#calls.find(
      ({ hasChecked, mustEnd, promise }) => (hasChecked || (mustEnd && !leaves)) && isPending(promise),
    );
    return call && (call.name === undefined ? "an async function" : `${call.name}()`);
  }
}

import { intercept } from "../../node/intercept.ts";
import { isFetchClock } from "./fetch-clock.ts";

interface Timer {
  _destroyed?: boolean;
  _onTimeout?: unknown;
  hasRef(): boolean;
  refresh?(): unknown;
  unref(): unknown;
}

const { clearImmediate, clearTimeout } = globalThis;

/** Finds timers that outlive a file. The event loop has run dry by then, so they are unreferenced ones. */
export class TimerWatch {
  readonly prototypes: object[];
  readonly #unreferenced = new Set<Timer>();

  constructor() {
    const timeout = setTimeout(() => {}, 0);
    const immediate = setImmediate(() => {});
    clearTimeout(timeout);
    clearImmediate(immediate);
    this.prototypes = [timeout, immediate].map((timer) => Object.getPrototypeOf(timer));
    for (const prototype of this.prototypes as Timer[]) {
      this.#watch(prototype, "unref");
      // It sets a timer again that has run, and may have been forgotten.
      this.#watch(prototype, "refresh");
    }
  }

  /** Clears the timers that are still set, as the end of the process would. */
  clearLeftovers(): void {
    for (const timer of this.#unreferenced) {
      if (timer._destroyed) continue;
      if ("_onImmediate" in timer) clearImmediate(timer as never);
      else clearTimeout(timer as never);
    }
    this.#unreferenced.clear();
  }

  #watch(prototype: Timer, key: "unref" | "refresh"): void {
    const { [key]: method, hasRef } = prototype;
    if (!method) return;
    const unreferenced = this.#unreferenced;
    const watched = function (this: Timer): unknown {
      const result = method.call(this);
      if (hasRef.call(this) || unreferenced.has(this) || isFetchClock(this, watched)) return result;
      if (unreferenced.size % 1024 === 1023) {
        for (const timer of unreferenced) if (timer._destroyed) unreferenced.delete(timer);
      }
      unreferenced.add(this);
      return result;
    };
    prototype[key] = Object.defineProperty(watched, "name", { value: key });
  }
}

/** `timers/promises` makes a timer with `{ ref: false }` without calling `unref`. */
export function watchPromiseTimers(timers: typeof import("node:timers/promises"), trip: () => void): void {
  const tripOnUnreferenced = (owner: object, key: string): void =>
    intercept(
      owner,
      key,
      (args) => args.some((options) => (options as { ref?: unknown } | undefined)?.ref === false) && trip(),
    );
  for (const key of ["setTimeout", "setImmediate", "setInterval"]) tripOnUnreferenced(timers, key);
  tripOnUnreferenced(Object.getPrototypeOf(timers.scheduler), "wait");
}

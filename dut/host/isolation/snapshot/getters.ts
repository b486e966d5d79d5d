// Node loads much of itself on first use, behind getters. Reading them ahead would cost more than all the
// checks. So a value joins the snapshot when a test first gets it, before the test can change it.
import { define, type Entry, isSame } from "./changes.ts";

const { getOwnPropertyDescriptor } = Reflect;

/** Is told when a file uses an accessor. */
export interface GetterListener {
  /** A getter has given its first value. */
  read(value: unknown, label: string): void;
  /** A setter has changed state that is out of sight. */
  written(label: string): void;
}

/** Wraps Node's accessors, and resets them so that each file finds them as a new process does. */
export class Getters {
  readonly #listener: GetterListener;
  readonly #watched = new Set<unknown>();
  readonly #assignments = new Map<unknown, () => void>();
  /** For each getter that has put a plain value in its own place, what brings it back. */
  readonly #resolved = new Map<unknown, () => void>();

  constructor(listener: GetterListener) {
    this.#listener = listener;
  }

  /** Exempts a getter whose value a guard renews for each file. */
  trust(getter: unknown): void {
    this.#watched.add(getter);
  }

  /** Whether a getter is one of these wrappers, or is exempt. */
  isWatched(getter: unknown): boolean {
    return this.#watched.has(getter);
  }

  /** Reads a getter and leaves it in its place, unless a test has put something else there. */
  readAhead(object: object, key: string): void {
    const get = getOwnPropertyDescriptor(object, key)?.get;
    if (!this.#watched.has(get)) return;
    get?.call(object);
    this.#resolved.get(get)?.();
  }

  /** Undoes what the file has done by reading and assigning. */
  reset(): void {
    for (const undo of [...this.#assignments.values(), ...this.#resolved.values()]) undo();
    this.#assignments.clear();
    this.#resolved.clear();
  }

  /** Wraps the accessor at `index` of a snapshot's entry, and returns the descriptor to put in its place. */
  watch({ object, keys, descriptors }: Entry, index: number, label: string): PropertyDescriptor {
    const getters = this;
    const key = keys[index] as string;
    const original = descriptors[index] as PropertyDescriptor;
    const { get, set } = original;
    const current = (): PropertyDescriptor | undefined => getOwnPropertyDescriptor(object, key);
    let isKnown = false;
    let isReading = false;
    /** What Node's getter has put in its own place, which it does only once. */
    let plain: PropertyDescriptor | undefined;

    function restoreGetter(): void {
      if (descriptors[index] !== plain) return;
      descriptors[index] = watched;
      if (isSame(current(), plain)) define(object, key, watched);
    }

    const watched: PropertyDescriptor = {
      ...original,
      get(this: unknown): unknown {
        if (isKnown && !plain) return get?.call(this);
        const before = current();
        let value: unknown;
        // Some getters keep their value by way of the setter.
        isReading = true;
        try {
          value = get?.call(this);
        } finally {
          isReading = false;
        }
        const isFirst = !isKnown;
        isKnown = true;
        if (isFirst && !isSame(current(), before)) plain = current();
        if (plain && isSame(before, watched)) {
          define(object, key, plain);
          descriptors[index] = plain;
          getters.#resolved.set(watched.get, restoreGetter);
        }
        if (isFirst) getters.#listener.read(value, label);
        return value;
      },
      set:
        set &&
        function (this: unknown, value: unknown): void {
          if (!isReading && object !== globalThis) getters.#listener.written(label);
          else if (!isReading && !getters.#assignments.has(watched)) {
            const first: unknown = watched.get?.call(object);
            getters.#assignments.set(watched, () => set.call(object, first));
          }
          set.call(this, value);
        },
    };
    this.#watched.add(watched.get);
    return watched;
  }
}

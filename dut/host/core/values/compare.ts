// Each comparison is a generator that yields the pairs it depends on. They are kept on a stack here,
// so depth is bounded by memory and not by the call stack.
import { types } from "node:util";
import { fileIfAny } from "../state/current.ts";
import { CheckFailure, FileSkipped, Misuse } from "../state/errors.ts";
import { captureSite, placeOf } from "../state/place.ts";
import { compareObjects, NOTHING_TO_COMPARE } from "./compare-objects.ts";
import { className, isError, isObject, privateGetters } from "./contents.ts";
import { type Difference, differ, isSame, type Pair, type Steps, stepTo, undecidable } from "./difference.ts";
import { Matcher } from "./matcher.ts";
import { definedEquality, equalsMethod } from "./own-equality.ts";
import { describeThrown, printBriefly } from "./print.ts";

export type { Difference };

/** From this depth on, getters are taken to be making up new levels for ever. */
const ENDLESS = 100_000;

/** The pairs that are taken to be equal: those under comparison (cycles) and those found equal. */
class Assumptions {
  readonly pairs: [object, object][] = [];
  // Nearly every object has one partner, which then needs no set.
  readonly #first = new Map<object, object>();
  readonly #further = new Map<object, Set<object>>();

  has(actual: object, expected: object): boolean {
    return this.#first.get(actual) === expected || this.#further.get(actual)?.has(expected) === true;
  }

  /** Adds a pair, and returns the mark at which to retract it. */
  add(actual: object, expected: object): number {
    if (!this.#first.has(actual)) this.#first.set(actual, expected);
    else this.#further.set(actual, (this.#further.get(actual) ?? new Set()).add(expected));
    return this.pairs.push([actual, expected]) - 1;
  }

  /** Drops a pair that proved unequal, and all that was concluded while it was assumed. */
  retract(mark: number): void {
    for (const [actual, expected] of this.pairs.splice(mark)) {
      if (!this.#further.get(actual)?.delete(expected)) this.#first.delete(actual);
    }
  }
}

function isComputed(value: unknown): boolean {
  return (
    types.isProxy(value) || Object.values(Object.getOwnPropertyDescriptors(value)).some(({ get }) => get)
  );
}

function unreadable([actual, expected]: Pair, error: unknown): Difference {
  const isDuts = isError(error) && [Misuse, CheckFailure, FileSkipped].some((type) => error instanceof type);
  if (isDuts) throw error;
  return undecidable(actual, expected, `the values cannot be compared: ${describeThrown(error)}`);
}

function isMatcher(value: unknown): value is Matcher {
  try {
    return value instanceof Matcher;
  } catch {
    // A revoked proxy.
    return false;
  }
}

function walk(root: Pair, assumed: Assumptions): Difference | undefined {
  const stack: { pair: Pair; steps: Steps; mark: number }[] = [];
  const plain = new Set<unknown>();

  const begin = (pair: Pair): Difference | undefined => {
    const [got, wanted] = pair;
    if (isSame(got, wanted)) return undefined;
    if (isMatcher(wanted)) {
      const why = wanted.mismatch(got);
      return why === undefined
        ? undefined
        : differ(got, wanted, `${printBriefly(got)} is not ${wanted.description}${why && `: ${why}`}`);
    }
    if (typeof got === "function" && typeof wanted === "function")
      return undecidable(got, wanted, `two distinct functions ${NOTHING_TO_COMPARE}`);
    if (!isObject(got) || !isObject(wanted)) return differ(got, wanted);
    if (!assumed.has(got, wanted))
      stack.push({ pair, steps: compareObjects(got, wanted, plain), mark: assumed.add(got, wanted) });
    return undefined;
  };

  let result = begin(root);
  for (let top = stack.at(-1); top; top = stack.at(-1)) {
    let next: ReturnType<Steps["next"]>;
    try {
      if (stack.length > ENDLESS && isComputed(top.pair[0]))
        return undecidable(...root, "the values cannot be compared: their getters lead on without end");
      next = top.steps.next(result);
    } catch (error) {
      next = { done: true, value: unreadable(top.pair, error) };
    }
    if (next.done) {
      stack.pop();
      result = next.value;
      if (result) assumed.retract(top.mark);
    } else {
      result = begin(next.value);
    }
  }
  return result;
}

/** Of the pairs that were found equal, describes the first whose getters show that #private fields differ. */
function hiddenDifference(assumed: Assumptions): string | undefined {
  // Getters add pairs, and may make up new ones for ever.
  const limit = 2 * assumed.pairs.length + 100;
  for (let index = 0; index < Math.min(limit, assumed.pairs.length); index++) {
    const [actual, expected] = assumed.pairs[index] as [object, object];
    for (const key of privateGetters(actual)) {
      if (definedEquality(actual, expected) || equalsMethod(actual, expected)) break;
      let values: Pair;
      try {
        values = [Reflect.get(actual, key), Reflect.get(expected, key)];
      } catch {
        continue;
      }
      const difference = walk(values, assumed);
      if (!difference || difference.undecidable) continue;
      const [got, wanted] = values.map(printBriefly);
      return `two ${className(actual)} objects count as equal by their public fields, but the getter ${stepTo(key, actual).replace(/^\./, "")} differs: ${got} and ${wanted}. Compare that too, or use defineEquality`;
    }
  }
  return undefined;
}

/** Compares the parts of two values, for a diff. It neither warns nor throws. */
export interface Comparer {
  differ(actual: unknown, expected: unknown): Difference | undefined;
  /** Does work inside two objects. A cycle that leads back to them then counts as equal. */
  within<T>(actual: object, expected: object, work: () => T): T;
}

/** A comparer, which remembers the parts that it has found equal. */
export function comparer(): Comparer {
  const assumed = new Assumptions();
  return {
    differ(actual, expected) {
      if (isSame(actual, expected)) return undefined;
      const mark = assumed.pairs.length;
      try {
        return walk([actual, expected], assumed);
      } catch {
        // A matcher may refuse a value that was never meant for it.
        assumed.retract(mark);
        return differ(actual, expected);
      }
    },
    within(actual, expected, work) {
      const mark = assumed.add(actual, expected);
      const result = work();
      assumed.retract(mark);
      return result;
    },
  };
}

/** Compares two values by content. Returns where they differ, or `undefined` when they are equal. */
export function compare(actual: unknown, expected: unknown): Difference | undefined {
  if (isSame(actual, expected)) return undefined;
  const assumed = new Assumptions();
  const difference = walk([actual, expected], assumed);
  const file = fileIfAny();
  const warning = difference || !file ? undefined : hiddenDifference(assumed);
  const at = warning && file && placeOf(captureSite(), file.options.root).at;
  if (warning) file?.warn(`${at} compares only public fields`, warning, at);
  return difference;
}

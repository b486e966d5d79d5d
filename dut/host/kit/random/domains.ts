// The sets of values that `random` and FUZZ draw from. Each is an arbitrary of fast-check.
import * as fc from "fast-check";
import { requireOptions, wrongArgument } from "../../core/checks/arguments.ts";
import { Misuse } from "../../core/state/errors.ts";
import { compare } from "../../core/values/compare.ts";
import { printBriefly } from "../../core/values/print.ts";
import { adoptAll, choicesOf, MISFIT, oneChoice, Shaped } from "./tape/shapes.ts";
import type { Choice } from "./tape/tape.ts";

/** A set of values to draw from. Any arbitrary of fast-check is one. */
export type Domain<T> = fc.Arbitrary<T>;

/** The values of several domains. */
export type ValuesOf<Domains extends readonly Domain<unknown>[]> = {
  -readonly [Index in keyof Domains]: Domains[Index] extends Domain<infer T> ? T : never;
};

/** How many characters or elements there may be. */
export interface Size {
  min?: number;
  max?: number;
}

/** Refuses what is no domain. The project's own copy of fast-check has another class. */
export function requireDomain(value: unknown): void {
  if (typeof (value as Domain<unknown> | undefined)?.generate !== "function")
    throw wrongArgument("a domain", "such as integer(0, 9)", value);
}

/** A range of numbers of which every fourth is an edge. Those shrink as any other. */
class Edged<T extends number | bigint> extends fc.Arbitrary<T> {
  readonly #range: Domain<T>;
  readonly #edges: T[];
  /** Gives half of the values, where there is one. */
  readonly #everyday: ((random: fc.Random) => T) | undefined;

  constructor(range: Domain<T>, min: T, max: T, others: T[], everyday?: (random: fc.Random) => T) {
    super();
    this.#everyday = everyday;
    this.#range = range;
    this.#edges = [...new Set([min, max, ...others])].filter((edge) => edge >= min && edge <= max);
  }

  generate(random: fc.Random, bias: number | undefined): fc.Value<T> {
    const quarter = random.nextInt(0, 3);
    if (quarter > 1 && this.#everyday) return new fc.Value(this.#everyday(random), undefined);
    if (quarter > 0) return this.#range.generate(random, bias);
    return new fc.Value(this.#edges[random.nextInt(0, this.#edges.length - 1)] as T, undefined);
  }

  canShrinkWithoutContext(value: unknown): value is T {
    return this.#range.canShrinkWithoutContext(value);
  }

  shrink(value: T, context: unknown): fc.Stream<fc.Value<T>> {
    return this.#range.shrink(value, context);
  }
}

function requireRange<T>(kind: string, min: T, max: T, isValid: (bound: T) => boolean): void {
  for (const bound of [min, max]) if (!isValid(bound)) throw wrongArgument("a bound", kind, bound);
  if (min > max) throw new Misuse(`the range from ${min} to ${max} is empty`);
}

/**
 * Whole numbers; by default those of 32 bits. It favours the ends, 0 and their neighbours.
 *
 * @param min The least, included.
 * @param max The greatest, included.
 * @example
 * const die = random(integer(1, 6));
 */
export function integer(min: number = -(2 ** 31), max: number = 2 ** 31 - 1): Domain<number> {
  requireRange("a safe integer", min, max, Number.isSafeInteger);
  const plain = new Edged(fc.integer({ min, max }), min, max, [min + 1, max - 1, -1, 0, 1]);
  return oneChoice(plain, { kind: "integer", min, max });
}

/**
 * Big integers; by default those of 64 bits. It favours the ends, 0 and their neighbours.
 *
 * @param min The least, included.
 * @param max The greatest, included.
 * @example
 * const id = random(bigInteger(0n, 2n ** 128n));
 */
export function bigInteger(min: bigint = -(2n ** 63n), max: bigint = 2n ** 63n - 1n): Domain<bigint> {
  requireRange("a bigint, such as 5n", min, max, (bound) => typeof bound === "bigint");
  const plain = new Edged(fc.bigInt({ min, max }), min, max, [min + 1n, max - 1n, -1n, 0n, 1n]);
  return oneChoice(plain, { kind: "bigint", min, max });
}

/**
 * `false` and `true`.
 *
 * @example
 * const isVerbose = random(boolean());
 */
export function boolean(): Domain<boolean> {
  return enumOf([false, true]);
}

/**
 * Finite numbers. It favours the ends, 0, 1 and the smallest steps.
 *
 * @param min The least, included.
 * @param max The greatest, included.
 * @example
 * const share = random(float(0, 1));
 */
export function float(min: number = -Number.MAX_VALUE, max: number = Number.MAX_VALUE): Domain<number> {
  requireRange("a finite number", min, max, Number.isFinite);
  const [low, high] = [Math.max(min, Math.min(-1e6, max)), Math.min(max, Math.max(1e6, min))];
  // Drawn from all doubles alike, nearly every value would be tiny or huge.
  const everyday = (random: fc.Random): number => Math.min(high, low + random.nextDouble() * (high - low));
  const plain = new Edged(
    fc.double({ min, max, noNaN: true }),
    min,
    max,
    [-1, 0, 1, Number.MIN_VALUE, Number.EPSILON],
    everyday,
  );
  return oneChoice(plain, { kind: "float", min, max });
}

function without<T>(domain: Domain<T>, isUnwanted: (value: T) => boolean, what: string): Domain<T> {
  requireDomain(domain);
  // fast-check would look for another value for ever.
  if (fc.sample(domain, { seed: 1, numRuns: 100 }).every(isUnwanted))
    throw new Misuse(`the domain has no value but ${what}`);
  return domain.filter((value) => !isUnwanted(value));
}

/**
 * A domain without 0.
 *
 * @param domain The numbers to draw from; by default `integer()`.
 * @example
 * const divisor = random(nonZero(integer(-9, 9)));
 */
export function nonZero(domain: Domain<number> = integer()): Domain<number> {
  return without(domain, (value) => Number(value) === 0, "0");
}

/**
 * A domain without the values that equal one value.
 *
 * @param unwanted That value.
 * @param domain The values to draw from.
 * @example
 * const name = random(notEqualTo("", string()));
 */
export function notEqualTo<T>(unwanted: T, domain: Domain<T>): Domain<T> {
  return without(domain, (value) => !compare(value, unwanted), printBriefly(unwanted));
}

/** A size as fast-check takes it. Refuses a wrong one. */
export function lengths(size: Size): { minLength: number; maxLength: number; size: "max" } {
  requireOptions("the size", size, ["min", "max"]);
  const { min = 0, max = min + 10 } = size;
  requireRange("a whole number, 0 or more", min, max, (bound) => Number.isInteger(bound) && bound >= 0);
  return { minLength: min, maxLength: max, size: "max" };
}

/**
 * The elements of an array.
 *
 * @param values The array.
 * @example
 * const method = random(enumOf(["GET", "PUT"]));
 */
export function enumOf<const T>(values: readonly T[]): Domain<T>;
/**
 * The members of an enum.
 *
 * @param type The enum.
 * @example
 * enum Suit { Hearts, Spades }
 * const suit = random(enumOf(Suit));
 */
export function enumOf<Enum extends object>(type: Enum): Domain<Enum[keyof Enum]>;
export function enumOf(given: object): Domain<unknown> {
  const members = given as Record<string, unknown>;
  // A numeric enum also maps each number back to its name.
  const isReverse = (key: string): boolean =>
    typeof members[String(members[key])] === "number" && String(members[String(members[key])]) === key;
  const values = Array.isArray(given)
    ? given
    : Object.keys(given ?? {}).flatMap((key) => (isReverse(key) ? [] : [members[key]]));
  if (typeof given !== "object" || values.length === 0)
    throw wrongArgument("the argument of enumOf", "an enum or an array that is not empty", given);
  const indexOf = (value: unknown): number => {
    const index = values.findIndex((own) => Object.is(own, value));
    return index < 0 ? values.findIndex((own) => !compare(own, value)) : index;
  };
  return new Shaped(fc.constantFrom(...values), {
    draw: (tape) => values[tape.nextInt(0, values.length - 1)],
    choicesOf: (value) => [indexOf(value)],
    adopt: (value) => (indexOf(value) < 0 ? MISFIT : values[indexOf(value)]),
  });
}

function joined(parts: (Choice[] | undefined)[]): Choice[] | undefined {
  return parts.includes(undefined) ? undefined : (parts as Choice[][]).flat();
}

/**
 * Arrays with one value from each domain.
 *
 * @param domains One for each element.
 * @example
 * const [name, age] = random(tuple(string(), integer(0, 120)));
 */
export function tuple<const Domains extends readonly Domain<unknown>[]>(
  ...domains: Domains
): Domain<ValuesOf<Domains>> {
  for (const domain of domains) requireDomain(domain);
  const domainAt = (index: number): Domain<unknown> => domains[index] as Domain<unknown>;
  const fits = (value: unknown): value is unknown[] =>
    Array.isArray(value) && value.length === domains.length;
  return new Shaped<unknown[]>(fc.tuple(...(domains as readonly Domain<unknown>[])), {
    choicesOf: (values) =>
      fits(values) ? joined(values.map((value, index) => choicesOf(domainAt(index), value))) : undefined,
    adopt: (values) => (fits(values) ? adoptAll(values, domainAt) : MISFIT),
  }) as Domain<unknown> as Domain<ValuesOf<Domains>>;
}

function adoptList<T>(values: unknown, element: Domain<T>, size: Size): T[] | typeof MISFIT {
  const { minLength, maxLength } = lengths(size);
  const fits = Array.isArray(values) && values.length >= minLength && values.length <= maxLength;
  return fits ? adoptAll(values, () => element) : MISFIT;
}

/**
 * Arrays of values from a domain.
 *
 * @param element The domain of each element.
 * @param size How many there may be; by default from 0 to `min + 10`.
 * @example
 * const list = random(array(integer(), { max: 100 }));
 */
export function array<T>(element: Domain<T>, size: Size = {}): Domain<T[]> {
  requireDomain(element);
  const bounds = lengths(size);
  return new Shaped(fc.array(element, bounds), {
    draw: (tape) =>
      tape.list(bounds.minLength, bounds.maxLength, () => element.generate(tape.asRandom, undefined).value),
    choicesOf: (values) =>
      Array.isArray(values)
        ? joined([...values.flatMap((value) => [[true], choicesOf(element, value)]), [false]])
        : undefined,
    adopt: (values) => adoptList(values, element, size),
  });
}

function distinct<T>(entry: Domain<T>, size: Size, keyOf: (value: T) => unknown): Domain<T[]> {
  const bounds = lengths(size);
  const seen = new Set(fc.sample(entry, { seed: 1, numRuns: 20 * bounds.minLength }).map(keyOf));
  if (seen.size < bounds.minLength)
    throw new Misuse(`the domain has too few values for a size of ${bounds.minLength}`);
  return fc.uniqueArray(entry, { ...bounds, selector: keyOf, comparator: "SameValueZero" });
}

/**
 * Sets of values from a domain.
 *
 * @param element The domain of each member.
 * @param size How many there may be; by default from 0 to `min + 10`.
 * @example
 * const tags = random(set(string(), { min: 1 }));
 */
export function set<T>(element: Domain<T>, size: Size = {}): Domain<Set<T>> {
  requireDomain(element);
  const plain = distinct(element, size, (value) => value).map((values) => new Set(values));
  return new Shaped(plain, {
    adopt(value) {
      const members = adoptList(value instanceof Set && [...value], element, size);
      return members === MISFIT ? MISFIT : new Set(members);
    },
  });
}

/**
 * Maps with keys from one domain and values from another.
 *
 * @param key The domain of the keys.
 * @param value The domain of the values.
 * @param size How many there may be; by default from 0 to `min + 10`.
 * @example
 * const stock = random(map(string(), integer(0, 99)));
 */
export function map<Key, Value>(
  key: Domain<Key>,
  value: Domain<Value>,
  size: Size = {},
): Domain<Map<Key, Value>> {
  const entry = tuple(key, value);
  const plain = distinct(entry, size, ([own]) => own).map((entries) => new Map(entries));
  return new Shaped(plain, {
    adopt(given) {
      const entries = adoptList(given instanceof Map && [...given], entry, size);
      return entries === MISFIT ? MISFIT : new Map(entries);
    },
  });
}

import { types } from "node:util";
import { wrongArgument } from "../../checks/arguments.ts";
import { ownKeys } from "../../checks/contents.ts";
import { type Expected, Matcher } from "../../checks/matcher.ts";
import { printBriefly, printKey } from "../../checks/print.ts";
import { is, simple } from "./values.ts";

const isObject = (value: unknown): value is object =>
  (typeof value === "object" && value !== null) || typeof value === "function";

function itemsOf(value: unknown): unknown[] | undefined {
  return isObject(value) && Symbol.iterator in value ? [...(value as Iterable<unknown>)] : undefined;
}

/** A string, an array, a map, a set or a plain object with nothing in it. */
export function empty(): Matcher<string | object> {
  return simple("empty", (actual) => {
    const isPlain = isObject(actual) && [Object.prototype, null].includes(Object.getPrototypeOf(actual));
    return actual === "" || (itemsOf(actual) ?? (isPlain ? ownKeys(actual) : undefined))?.length === 0;
  });
}

/** A map with the key, or an object with it as its own. */
export function hasKey(key: unknown): Matcher<object> {
  return simple(`something with the key ${printBriefly(key)}`, (actual) =>
    types.isMap(actual) ? actual.has(key) : isObject(actual) && Object.hasOwn(actual, key as PropertyKey),
  );
}

/** An object with at least these fields, which may be getters or inherited. */
export function hasFields<T>(fields: { [Key in keyof T]?: Expected<T[Key]> }): Matcher<T> {
  if (!isObject(fields) || ownKeys(fields).length === 0)
    throw wrongArgument("the fields", "an object with at least one", fields);
  const wanted = ownKeys(fields).map((key) => [key, is(Reflect.get(fields, key) as unknown)] as const);
  return new Matcher<T>(`something with the fields ${printBriefly(fields)}`, (actual) => {
    if (!isObject(actual)) return "it is no object";
    for (const [key, { description, mismatch }] of wanted) {
      if (!(key in actual)) return `it has no field ${printKey(key)}`;
      const value: unknown = Reflect.get(actual, key);
      const why = mismatch(value);
      if (why !== undefined)
        return `its field ${printKey(key)} is ${printBriefly(value)}, not ${description}${why && `: ${why}`}`;
    }
    return undefined;
  });
}

/** An array, a set or another iterable with such an element. For text there is `containsString`. */
export function contains<T>(element: Expected<T>): Matcher<Iterable<T> & object> {
  const { description, mismatch } = is(element);
  return new Matcher(`a collection that contains ${description}`, (actual: unknown) => {
    if (typeof actual === "string")
      throw wrongArgument("the value for contains", "a collection (for text, use containsString)", actual);
    return itemsOf(actual)?.some((item) => mismatch(item as T) === undefined) ? undefined : "";
  });
}

/** Pairs every matcher with an item of its own. Taking the first that fits could rob a later matcher. */
function firstUnpaired(matchers: Matcher[], items: unknown[]): { matcher?: Matcher; item?: number } {
  const owners = new Map<number, Matcher>();
  const pair = (matcher: Matcher, tried: Set<number>): boolean => {
    const fits = (index: number): boolean =>
      !tried.has(index) && matcher.mismatch(items[index]) === undefined;
    let found = items.findIndex((_, index) => !owners.has(index) && fits(index));
    if (found < 0)
      found = items.findIndex(
        (_, index) =>
          owners.has(index) && fits(index) && pair(owners.get(index) as Matcher, tried.add(index)),
      );
    if (found >= 0) owners.set(found, matcher);
    return found >= 0;
  };
  const matcher = matchers.find((each) => !pair(each, new Set()));
  return { matcher, item: [...items.keys()].find((index) => !owners.has(index)) };
}

/** A collection with these elements, each as often as here, in any order. */
export function sameElements<T>(elements: Iterable<Expected<T>>): Matcher<Iterable<T> & object> {
  const expected = itemsOf(elements);
  if (!expected) throw wrongArgument("the elements", "an array or another collection", elements);
  const matchers = expected.map(is);
  return new Matcher(`the elements ${printBriefly(expected)} in any order`, (actual: unknown) => {
    const items = itemsOf(actual);
    if (!items) return "it is no collection";
    const { matcher, item } = firstUnpaired(matchers, items);
    if (matcher) return `${matcher.description} is missing`;
    return item === undefined ? undefined : `${printBriefly(items[item])} is not expected`;
  });
}

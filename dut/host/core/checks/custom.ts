// A user's own checks, printers and equalities.

import { comparedValues } from "../explain/thrown.ts";
import { currentFile } from "../state/current.ts";
import { asAnswer, isThenable, requireClass, requireFunction, wrongArgument } from "./arguments.ts";
import { buildCheck, type Finding, guarded } from "./define.ts";
import type { Class } from "./exceptions.ts";

/** What a check of your own decides: `true`, or `false`, or why it does not hold. */
export type CustomFinding = boolean | string | { message: string; actual?: unknown; expected?: unknown };

type OwnCheck<Args extends unknown[], Result> = (
  description: string,
  ...args: Args
) => Result extends PromiseLike<unknown> ? Promise<boolean> : boolean;

function toFinding(given: unknown): Finding {
  if (typeof given === "boolean") return given ? undefined : { message: "the check does not hold" };
  if (typeof given === "string") return { message: given };
  const { message, ...values } = (given ?? {}) as Record<string, unknown>;
  if (typeof message !== "string") {
    throw wrongArgument(
      "the result of a check",
      "true, false, a message or { message, actual, expected }",
      given,
    );
  }
  return "actual" in values ? { message, ...comparedValues(values.actual, values.expected) } : { message };
}

/**
 * Makes a check from a function that decides it. The check takes a description and then that
 * function's arguments, and is reported at its caller's line. Its `warn` is its `_WARN` form.
 *
 * @param decide Returns `true`, `false`, a message or `{ message, actual, expected }`. It may be async.
 * @example
 * const TESTEVEN = defineCheck((n: number) => n % 2 === 0 || `${n} is odd`);
 * TESTEVEN("pairs up", socks.length);
 */
export function defineCheck<
  Args extends unknown[],
  Result extends CustomFinding | PromiseLike<CustomFinding>,
>(decide: (...args: Args) => Result): OwnCheck<Args, Result> & { warn: OwnCheck<Args, Result> } {
  guarded(() => requireFunction("the argument of defineCheck", decide));
  const { check, warn } = buildCheck((...args: Args) => {
    const given = decide(...args);
    return isThenable(given) ? Promise.resolve(given).then(toFinding) : toFinding(given);
  });
  return Object.assign(check, { warn }) as never;
}

function prototypeOf(type: Class, work: unknown): object {
  return guarded(() => {
    requireClass("the first argument", type);
    requireFunction("the second argument", work);
    return type.prototype;
  });
}

/**
 * Says how this file's reports show instances of a class and its subclasses, also inside other values.
 *
 * @param type The class.
 * @param printer Gives the text for an instance.
 * @example
 * definePrinter(Money, (money) => `${money.cents} cents`);
 */
export function definePrinter<T>(type: Class<T>, printer: (value: T) => string): void {
  currentFile().printers.set(prototypeOf(type, printer), printer);
}

/**
 * Says when two instances of a class or its subclasses are equal in this file, also inside other values.
 *
 * @param type The class.
 * @param equals Returns whether two instances are equal.
 * @example
 * defineEquality(User, (actual, expected) => actual.id === expected.id);
 */
export function defineEquality<T>(type: Class<T>, equals: (actual: T, expected: T) => boolean): void {
  const ask = (actual: T, expected: T): boolean =>
    asAnswer(`the equality of ${type.name}`, equals(actual, expected));
  currentFile().equalities.set(prototypeOf(type, equals), ask);
}

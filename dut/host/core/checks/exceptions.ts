import { types } from "node:util";
import { wholeError } from "../explain/thrown.ts";
import { currentFile } from "../state/current.ts";
import { CheckFailure, Misuse } from "../state/errors.ts";
import { compare } from "../values/compare.ts";
import { isError, isReference, ownKeys } from "../values/contents.ts";
import { Matcher } from "../values/matcher.ts";
import { describeThrown, print, printBriefly, printKey } from "../values/print.ts";
import { isThenable, requireClass, requireFunction, wrongArgument } from "./arguments.ts";
import type { Finding } from "./define.ts";

/** Any class, also an abstract one. */
export type Class<T = unknown> = abstract new (...args: never[]) => T;

export interface ExceptionOptions {
  /** The class of what is thrown. */
  type?: Class;
  /** The whole message, a pattern to find in it, or a matcher. */
  message?: string | RegExp | Matcher<string>;
  /** Refuses a subclass of `type`. */
  exact?: boolean;
  /** Any other key is a field that the exception must have. */
  [field: string]: unknown;
}

/** A class, a whole message, a pattern, fields, a matcher, the thrown value, or `null` for no exception. */
export type ExpectedException =
  | Class
  | string
  | RegExp
  | ExceptionOptions
  | Matcher<never>
  | Error
  | readonly unknown[]
  | number
  | bigint
  | boolean
  | symbol
  | null;

const OPTIONS: PropertyKey[] = ["type", "message", "exact"];

// An instance stands for itself, unless all that it has are options.
function isOptions(expected: unknown): expected is ExceptionOptions {
  if (!isReference(expected) || isError(expected)) return false;
  if ([Object.prototype, null].includes(Object.getPrototypeOf(expected))) return true;
  const hasOption = "type" in expected || "message" in expected;
  return hasOption && Object.keys(expected).every((key) => OPTIONS.includes(key));
}

function fits(actual: unknown, expected: unknown): boolean {
  // search() ignores lastIndex, so a global pattern answers alike each time.
  if (types.isRegExp(expected) && typeof actual === "string") return actual.search(expected) >= 0;
  const difference = compare(actual, expected);
  if (difference?.undecidable) throw new Misuse(difference.why);
  return !difference;
}

// What is undefined, as after a wrong import, must not come to mean "any".
function requireMeaning(options: ExceptionOptions, fields: [string | symbol, unknown][]): void {
  const { type, message, exact } = options;
  const asksMore = message !== undefined || fields.length > 0;
  if ("type" in options || exact || !asksMore) requireClass("the expected type", type);
  const isText = typeof message === "string" || types.isRegExp(message) || message instanceof Matcher;
  if (!isText && "message" in options)
    throw wrongArgument("the expected message", "a string, a regular expression or a matcher", message);
  for (const [key, value] of fields) {
    if (value === undefined)
      throw new Misuse(`the expected field ${printKey(key)} is undefined. If that is meant, write nil()`);
  }
}

function describe({ type, message, exact }: ExceptionOptions, fields: [string | symbol, unknown][]): string {
  const parts = fields.map(([key, value]) => `${printKey(key)} ${printBriefly(value)}`);
  if (message !== undefined)
    parts.unshift(types.isRegExp(message) ? `a message like ${message}` : `the message ${print(message)}`);
  const kind = type ? `${exact ? "exactly " : ""}${type.name}` : "an exception";
  return parts.length > 0 ? `${kind} with ${parts.join(" and ")}` : kind;
}

function fromOptions(options: ExceptionOptions): Matcher {
  const { type, message, exact } = options;
  const fields = ownKeys(options)
    .filter((key) => !OPTIONS.includes(key))
    .map((key): [string | symbol, unknown] => [key, Reflect.get(options, key)]);
  requireMeaning(options, fields);
  return new Matcher(describe(options, fields), (thrown) => {
    if (type && !(thrown instanceof type)) return "the exception is of another class";
    if (exact && Object.getPrototypeOf(thrown) !== type?.prototype) return "the exception is of a subclass";
    if (message !== undefined) {
      const text = typeof thrown === "string" ? thrown : (thrown as Error | null | undefined)?.message;
      if (typeof text !== "string" || !fits(text, message)) return "the exception has another message";
    }
    for (const [key, wanted] of fields) {
      if (!isReference(thrown) || !(key in thrown)) return `the exception has no field ${printKey(key)}`;
      const value: unknown = Reflect.get(thrown, key);
      if (!fits(value, wanted)) return `the exception's field ${printKey(key)} is ${printBriefly(value)}`;
    }
    return undefined;
  });
}

/** The matcher for what is thrown, from any form of an expected exception but `null`. */
export function exceptionMatcher(expected: unknown): Matcher {
  if (expected instanceof Matcher) return expected;
  if (typeof expected === "function") return fromOptions({ type: expected as Class });
  if (typeof expected === "string" || types.isRegExp(expected)) return fromOptions({ message: expected });
  if (expected === undefined || expected === null || isThenable(expected)) {
    const wanted =
      "a class, a message, a regular expression, fields, a value or a matcher such as anything()";
    throw wrongArgument("the expected exception", wanted, expected);
  }
  if (isOptions(expected)) return fromOptions(expected);
  return new Matcher(printBriefly(expected), (thrown) =>
    fits(thrown, expected) ? undefined : "another value was thrown",
  );
}

/** Decides TESTEXCEPTION: at once, unless `subject` returns a promise. */
export function judgeException(
  subject: () => unknown,
  expected: ExpectedException,
): Finding | Promise<Finding> {
  if (isThenable(subject)) throw new Misuse("the subject is a promise. Give a function that returns it");
  requireFunction("the subject", subject);
  const wanted = expected === null ? undefined : exceptionMatcher(expected);
  const { root } = currentFile().options;
  const returned = (): Finding =>
    wanted && { message: "nothing was thrown", actual: "no exception", expected: wanted.description };
  const threw = (thrown: unknown): Finding => {
    if (thrown instanceof CheckFailure) throw thrown;
    const why = wanted ? wanted.mismatch(thrown) : "something was thrown";
    if (why === undefined) return undefined;
    return {
      message: why || "the exception does not match",
      actual: describeThrown(thrown),
      expected: wanted?.description ?? "no exception",
      thrown: wholeError(thrown, root),
    };
  };
  let result: unknown;
  try {
    result = subject();
  } catch (thrown) {
    return threw(thrown);
  }
  return isThenable(result) ? Promise.resolve(result).then(returned, threw) : returned();
}

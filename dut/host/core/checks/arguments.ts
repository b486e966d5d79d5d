import { nearest } from "../../../shared/text/words.ts";
import { Misuse } from "../state/errors.ts";
import { isReference } from "../values/contents.ts";
import { Matcher } from "../values/matcher.ts";
import { print } from "../values/print.ts";

/** Whether `await` would wait for this value. */
export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return isReference(value) && typeof (value as { then?: unknown }).then === "function";
}

/** Refuses a promise where a value belongs. */
export function requireSettled(role: string, value: unknown): void {
  // A function with a method `then` is compared as any function is.
  if (typeof value === "object" && isThenable(value))
    throw new Misuse(`${role} is a promise. Did you forget await?`);
}

/** The error for an argument of the wrong kind. */
export function wrongArgument(role: string, wanted: string, value: unknown): Misuse {
  const hint = isThenable(value) ? ". Did you forget await?" : "";
  const kind = typeof value === "string" || typeof value === "number" ? `the ${typeof value} ` : "";
  return new Misuse(`${role} must be ${wanted}, not ${kind}${print(value)}${hint}`);
}

/** Refuses a call that leaves out a value, which would otherwise be compared as `undefined`. */
export function requireBothValues(args: unknown[]): void {
  if (args.length < 2)
    throw new Misuse("a value is missing: give a description, the actual and the expected value");
  requireSettled("the actual value", args[0]);
  requireSettled("the expected value", args[1]);
  if (args[0] instanceof Matcher)
    throw new Misuse("the actual value is a matcher. It comes first, and the matcher second");
}

/** Refuses an options object with a key that is not known, such as a misspelt one. */
export function requireOptions(role: string, options: unknown, keys: string[]): void {
  if (typeof options !== "object" || options === null || Array.isArray(options)) {
    throw wrongArgument(role, `an object with any of: ${keys.join(", ")}`, options);
  }
  const unknown = Object.keys(options).find((key) => !keys.includes(key));
  if (unknown !== undefined) {
    throw new Misuse(`unknown key "${unknown}" in ${role}. Did you mean "${nearest(unknown, keys)}"?`);
  }
}

/** Refuses a tolerance that is negative, infinite or no number. */
export function requireTolerance(role: string, value: unknown): void {
  if (value !== undefined && !(Number.isFinite(value) && (value as number) >= 0)) {
    throw wrongArgument(role, "a finite number, 0 or more", value);
  }
}

/** Refuses what is no function. */
export function requireFunction(role: string, value: unknown): void {
  if (typeof value !== "function") throw wrongArgument(role, "a function", value);
}

/** Refuses what is no string. */
export function requireString(role: string, value: unknown): void {
  if (typeof value !== "string") throw wrongArgument(role, "a string", value);
}

/** Refuses what is no class. */
export function requireClass(role: string, value: unknown): void {
  if (typeof value !== "function" || !value.prototype) throw wrongArgument(role, "a class", value);
}

/** The answer of a user's function that must say yes or no. A forgotten return must not come to mean either. */
export function asAnswer(role: string, value: unknown): boolean {
  if (typeof value !== "boolean") throw wrongArgument(`the result of ${role}`, "true or false", value);
  return value;
}

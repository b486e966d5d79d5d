// Each turns a setting's text into its value, or throws what is wanted instead.

import { isSourcePath } from "../source-paths.ts";
import { splitWords } from "../text/words.ts";

function refuse(wanted: string): never {
  throw new Error(`it must be ${wanted}`);
}

/** Any text. */
export const asText = (text: string): string => text;

/** A number, 0 or more. */
export function asAmount(text: string): number {
  const isNumber = /^(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text) && Number.isFinite(Number(text));
  return isNumber ? Number(text) : refuse("a number, 0 or more");
}

/** A number above 0. */
export function asPositive(text: string): number {
  return Number(text) > 0 ? asAmount(text) : refuse("a number above 0");
}

/** One of some words. */
export function oneOf<const T extends string>(...choices: T[]): (text: string) => T {
  return (text) => choices.find((choice) => choice === text) ?? refuse(choices.join(" or "));
}

/** On or off. The flag of such a setting needs no value. */
export function asSwitch(text: string): boolean {
  return oneOf("0", "1")(text) === "1";
}

/** A suffix, with or without its dot. */
export function asSuffix(text: string): string {
  return /^\.?\w[\w.-]*$/.test(text) ? text.replace(/^\.?/, ".") : refuse("a suffix, such as .ts");
}

/** Flags, split as a shell would. */
export function asFlags(text: string): string[] {
  const words = splitWords(text);
  return words[0] === undefined || words[0].startsWith("-") ? words : refuse("a list of flags");
}

/** A whole number. */
export function asCount(text: string): number {
  return /^\d{1,15}$/.test(text) ? Number(text) : refuse("a whole number, 0 or more");
}

/** A number of rounds; -1 is no end. */
export function asRounds(text: string): number {
  if (text === "-1") return Number.POSITIVE_INFINITY;
  return /^[1-9]\d*$/.test(text)
    ? Number(text)
    : refuse("a whole number above 0, or -1 to repeat until a failure");
}

/** `i/n`, or nothing. */
export function asShard(text: string): { index: number; count: number } | undefined {
  if (text === "") return undefined;
  const [index = 0, count = 0] = /^\d+\/\d+$/.test(text) ? text.split("/").map(Number) : [];
  return index >= 1 && index <= count ? { index, count } : refuse("i/n, with i from 1 to n, such as 2/4");
}

/** A number up to 100. */
export function asPercent(text: string): number {
  const percent = asAmount(text.replace(/%$/, ""));
  return percent <= 100 ? percent : refuse("a percentage, 100 at most");
}

const REPORTS = ["pretty", "tap", "gnu", "json"] as const;

/** One of dut's reports, or the module that writes a user's own. */
export function asReport(text: string): (typeof REPORTS)[number] | { module: string } {
  if (text.includes("/") || isSourcePath(text)) return { module: text };
  return REPORTS.find((name) => name === text) ?? refuse(`${REPORTS.join(", ")} or the path of a module`);
}

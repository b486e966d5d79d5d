import { firstUnequal } from "../../../shared/diff/text.ts";
import { LIMITS } from "../../../shared/limits.ts";
import { cutMark } from "../../../shared/text/escape.ts";
import { type DiffOptions, diff, fitSideBySide } from "../explain/diff.ts";
import { compare } from "../values/compare.ts";
import { isList } from "../values/contents.ts";
import { type Difference, differ } from "../values/difference.ts";
import { print, printBriefly } from "../values/print.ts";
import { requireBothValues, requireString } from "./arguments.ts";
import type { Finding } from "./define.ts";
import { formatter } from "./format.ts";

type Arguments = [actual: unknown, expected: unknown, format?: unknown];

/** A finding with a diff, unless its two values are short enough to do without. */
export function withDiff(
  finding: Finding & { actual: string; expected: string },
  ...args: [actual: unknown, expected: unknown, difference: Difference, options?: DiffOptions]
): Finding {
  return fitSideBySide(finding.actual, finding.expected) ? finding : { ...finding, diff: diff(...args) };
}

function whereStringsDiffer(actual: string, expected: string): string {
  const lookAlike = actual.normalize() === expected.normalize() ? ", only in their Unicode normal form" : "";
  return `the strings differ at index ${firstUnequal(actual, expected)}${lookAlike}`;
}

function contrast({ actual, expected }: Difference): string {
  const areTexts = typeof actual === "string" && typeof expected === "string";
  if (areTexts && !fitSideBySide(print(actual), print(expected))) return whereStringsDiffer(actual, expected);
  return `${printBriefly(actual)} is not ${printBriefly(expected)}`;
}

/** Describes two strings that differ. Long ones are shown from just before their first difference. */
export function stringFinding(actual: string, expected: string): Finding {
  const index = firstUnequal(actual, expected);
  const room = LIMITS.value / 4;
  const start = index > room ? index - 200 : 0;
  const window = (text: string): string => {
    const end = start + 2 * room - 100;
    const after = text.length > end ? cutMark(text.length - end) : "";
    return print((start > 0 ? cutMark(start) : "") + text.slice(start, end) + after);
  };
  const message = whereStringsDiffer(actual, expected);
  const finding = { message, actual: window(actual), expected: window(expected) };
  return withDiff(finding, actual, expected, differ(actual, expected));
}

/** Describes a difference that `compare` found between two values. */
export function differenceFinding(
  difference: Difference,
  actual: unknown,
  expected: unknown,
  show: (value: unknown) => string = print,
): Finding {
  if (show === print && typeof actual === "string" && typeof expected === "string") {
    return stringFinding(actual, expected);
  }
  const path = difference.path.replace(/^\./, "") || undefined;
  const why = difference.why ?? (path && contrast(difference));
  const message = path ? `at ${path}: ${why}` : (why ?? "the values differ");
  const finding = { message, path, actual: show(actual), expected: show(expected) };
  return show === print ? withDiff(finding, actual, expected, difference) : finding;
}

/** Decides TESTEQ. */
export function judgeEqual(...args: Arguments): Finding {
  requireBothValues(args);
  const [actual, expected, format] = args;
  const show = formatter(format);
  const difference = compare(actual, expected);
  if (!difference) return undefined;
  const finding = differenceFinding(difference, actual, expected, show);
  // A printf form is for each element of a list, but a function is for the whole value.
  if (
    typeof format !== "string" ||
    !isList(actual) ||
    fitSideBySide(`${finding?.actual}`, `${finding?.expected}`)
  )
    return finding;
  return { ...finding, diff: diff(actual, expected, difference, { show }) };
}

/** Decides TESTNE. Values that cannot be compared are not known to differ, so they fail here too. */
export function judgeNotEqual(...args: Arguments): Finding {
  requireBothValues(args);
  const [actual, expected, format] = args;
  const show = formatter(format);
  const difference = compare(actual, expected);
  if (difference?.undecidable) return differenceFinding(difference, actual, expected, show);
  return difference ? undefined : { message: "the values are equal", ...unwanted(show, actual, expected) };
}

/** The two values of a check that wanted them to differ. */
export function unwanted(show: (value: unknown) => string, actual: unknown, expected: unknown): Finding {
  return { actual: show(actual), expected: `not ${show(expected)}` };
}

function requireStrings(actual: unknown, expected: unknown): void {
  requireString("the actual value", actual);
  requireString("the expected value", expected);
}

/** Decides TESTEQS. */
export function judgeEqualStrings(actual: string, expected: string): Finding {
  requireStrings(actual, expected);
  return actual === expected ? undefined : stringFinding(actual, expected);
}

/** Decides TESTNES. */
export function judgeDifferentStrings(actual: string, expected: string): Finding {
  requireStrings(actual, expected);
  return actual === expected
    ? { message: "the strings are equal", ...unwanted(print, actual, expected) }
    : undefined;
}

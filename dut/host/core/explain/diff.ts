// A diff that follows the comparison: it goes into the parts that differ, and marks nothing else.
import { inspect, types } from "node:util";
import { align } from "../../../shared/diff/align.ts";
import { type Change, indent, MAX_MARKED, type Parts, withContext } from "../../../shared/diff/lines.ts";
import { diffText } from "../../../shared/diff/text.ts";
import { oneLine } from "../../../shared/text/escape.ts";
import { fileIfAny } from "../state/current.ts";
import { isCommandResult, resultFields } from "../values/command-result.ts";
import { type Comparer, comparer } from "../values/compare.ts";
import {
  className,
  errorParts,
  forClassOf,
  hiddenContent,
  isError,
  isList,
  isObject,
  type Key,
  namedKeys,
  ownKeys,
} from "../values/contents.ts";
import { type Difference, differ, stepTo } from "../values/difference.ts";
import { Matcher } from "../values/matcher.ts";
import { definedEquality, equalsMethod } from "../values/own-equality.ts";
import { print, printBriefly, printKey } from "../values/print.ts";
import { findPartners } from "./entries.ts";

const MAX_DEPTH = 12;
/** Lines of one value that is marked as a whole. */
const MAX_LINES = 12;
const MAX_WIDTH = 160;
/** An array with holes may be billions long. */
const MAX_HOLES = 100_000;

export interface DiffOptions {
  /** Compares in place of `compare`. Any two lists then go index by index. */
  differ?: Comparer["differ"];
  /** Prints an element of a list. */
  show?: (value: unknown) => string;
}

const hasLines = (text: string): boolean => text.length > 72 || text.includes("\n");

/** Whether two objects differ through their parts, and are printed by them. */
function goByParts(actual: object, expected: object): boolean {
  if (expected instanceof Matcher || Object.getPrototypeOf(actual) !== Object.getPrototypeOf(expected))
    return false;
  if (definedEquality(actual, expected) || equalsMethod(actual, expected)) return false;
  if (forClassOf(fileIfAny()?.printers, actual)) return false;
  return isList(actual) || !(hiddenContent(actual) || inspect.custom in actual);
}

function fieldsOf(value: object): Key[] {
  if (isList(value)) return namedKeys(value);
  return isError(value) ? ["name", "message", ...errorParts(value), ...ownKeys(value)] : ownKeys(value);
}

class Differ {
  readonly #comparer = comparer();
  readonly #options: DiffOptions;
  readonly #differ: Comparer["differ"];
  #room = MAX_MARKED;
  #depth = 0;
  #holes = 0;

  constructor(options: DiffOptions) {
    this.#options = options;
    this.#differ = options.differ ?? this.#comparer.differ;
  }

  /** The lines for two values that are known to differ. `label` stands before them. */
  lines(label: string, actual: unknown, expected: unknown, difference: Difference): string[] {
    if (typeof actual === "string" && typeof expected === "string" && [actual, expected].some(hasLines)) {
      const lines = diffText(actual, expected);
      this.#room -= lines.filter((line) => line[0] !== " ").length;
      return label ? [`  ${label.trimEnd()}`, ...indent(lines)] : lines;
    }
    if (isCommandResult(actual) && isCommandResult(expected))
      return this.lines(label, resultFields(actual), resultFields(expected), difference);
    if (this.#depth >= MAX_DEPTH && difference.inner) {
      let last = difference;
      while (last.inner) last = last.inner;
      return this.lines(`${label}at ${difference.path.slice(-80)}: `, last.actual, last.expected, last);
    }
    const inside =
      isObject(actual) && isObject(expected) && this.#inside(label, actual, expected, difference);
    if (inside) return inside;
    const lines = [...this.#whole("-", label, expected), ...this.#whole("+", label, actual)];
    const printAlike = difference.why && print(actual) === print(expected);
    return printAlike ? [...lines, `  (${oneLine(difference.why ?? "")})`] : lines;
  }

  #whole(sign: string, label: string, value: unknown): string[] {
    const lines = (label + ((isList(value) ? undefined : this.#options.show) ?? print)(value)).split("\n");
    if (lines.length > MAX_LINES)
      lines.splice(MAX_LINES - 2, lines.length - MAX_LINES + 1, "  ... the rest is not shown");
    this.#room -= lines.length;
    return lines.map(
      (line) => `${sign} ${line.length > MAX_WIDTH ? `${line.slice(0, MAX_WIDTH)}...` : line}`,
    );
  }

  #inside(label: string, actual: object, expected: object, difference: Difference): string[] | undefined {
    if (!this.#options.differ && !goByParts(actual, expected)) return undefined;
    this.#depth++;
    const groups = this.#comparer.within(actual, expected, () => [
      ...(isList(actual) && isList(expected) ? [this.#elements(actual, expected, difference)] : []),
      ...(types.isMap(actual) || types.isSet(actual) ? [this.#entries(actual, expected)] : []),
      ...(this.#options.differ ? [] : [this.#fields(actual, expected, difference)]),
    ]);
    this.#depth--;
    if (groups.every(({ changes }) => changes.length === 0)) return undefined;
    const name = oneLine(className(actual)).replace(/^(Object|Array)$/, "");
    const [open, close] = isList(actual) ? "[]" : "{}";
    return [`  ${label}${name}${name && " "}${open}`, ...indent(groups.flatMap(withContext)), `  ${close}`];
  }

  /** Collects changes while there is room for them. */
  #collect(changes: Iterable<Change>): Pick<Parts, "changes" | "isWhole"> {
    const kept: Change[] = [];
    for (const change of changes) {
      kept.push(change);
      if (this.#room <= 0) return { changes: kept, isWhole: false };
    }
    return { changes: kept, isWhole: true };
  }

  #fields(actual: object, expected: object, known: Difference): Parts {
    const [got, wanted] = [new Set(fieldsOf(actual)), new Set(fieldsOf(expected))];
    const keys = [...new Set([...wanted, ...got])];
    const label = (key: Key): string => `${printKey(key)}: `;
    const linesFor = (key: Key): string[] | undefined => {
      const [own, other] = [Reflect.get(actual, key), Reflect.get(expected, key)];
      if (!got.has(key)) return this.#whole("-", label(key), other);
      if (!wanted.has(key)) return this.#whole("+", label(key), own);
      const difference = known.step === stepTo(key, expected) ? known.inner : this.#differ(own, other);
      return difference && this.lines(label(key), own, other, difference);
    };
    function* changes(): Iterable<Change> {
      for (const [at, key] of keys.entries()) {
        const lines = linesFor(key);
        if (lines) yield { at, size: 1, lines };
      }
    }
    const show = (at: number): string =>
      label(keys[at] as Key) + printBriefly(Reflect.get(actual, keys[at] as Key));
    return { noun: "field", count: keys.length, show, ...this.#collect(changes()) };
  }

  #elements(actual: ArrayLike<unknown>, expected: ArrayLike<unknown>, known: Difference): Parts {
    // The comparison has been through all before its first difference, so that is not done again.
    const first = known.undecidable ? undefined : /^\[(\d+)\]$/.exec(known.step ?? "")?.[1];
    const start = Number(first ?? 0);
    const differenceAt = (a: number, e: number): Difference | undefined => {
      if (first !== undefined && a === start && e === start) return known.inner;
      if (a in actual && e in expected) return this.#differ(actual[a], expected[e]);
      if (this.#holes++ > MAX_HOLES) throw new RangeError("too many holes");
      return a in actual || e in expected ? differ(actual[a], expected[e]) : undefined;
    };
    const linesFor = (a: number | undefined, e: number | undefined): string[] => {
      if (a === undefined) return this.#whole("-", `[${e}]: `, expected[e as number]);
      if (e === undefined) return this.#whole("+", `[${a}]: `, actual[a]);
      const difference = differenceAt(a, e);
      if (difference && !(a in actual))
        return [...this.#whole("-", `[${e}]: `, expected[e]), `+ [${a}]: <empty>`];
      if (difference && !(e in expected))
        return [`- [${e}]: <empty>`, ...this.#whole("+", `[${a}]: `, actual[a])];
      return difference ? this.lines(`[${a}]: `, actual[a], expected[e], difference) : [];
    };
    const lengths: [number, number] = [actual.length, expected.length];
    const { stretches, isWhole } = this.#options.differ
      ? {
          stretches: [
            { actualAt: start, expectedAt: start, added: lengths[0] - start, removed: lengths[1] - start },
          ],
          isWhole: true,
        }
      : align(lengths, (a, e) => !differenceAt(a, e), start);
    function* changes(): Iterable<Change> {
      for (const { actualAt, expectedAt, added, removed } of stretches) {
        for (let n = 0; n < Math.max(added, removed); n++) {
          const lines = linesFor(
            n < added ? actualAt + n : undefined,
            n < removed ? expectedAt + n : undefined,
          );
          if (lines.length > 0) yield { at: actualAt + Math.min(n, added), size: n < added ? 1 : 0, lines };
        }
      }
    }
    const found = this.#collect(changes());
    const show = (at: number): string =>
      !(at in actual)
        ? `[${at}]: <empty>`
        : `[${at}]: ${((isList(actual[at]) ? undefined : this.#options.show) ?? printBriefly)(actual[at])}`;
    return { noun: "element", count: actual.length, show, ...found, isWhole: isWhole && found.isWhole };
  }

  #entries(actual: object, expected: object): Parts {
    const { entries, partners, missing, isWhole } = findPartners(
      actual,
      expected,
      (a, e) => !this.#differ(a, e),
    );
    const isMap = types.isMap(actual);
    const label = (key: unknown): string => (isMap ? `${printBriefly(key)} => ` : "");
    const linesFor = (at: number, key: unknown, value: unknown): string[] | undefined => {
      const partner = partners.get(at);
      if (!partner) return isWhole ? this.#whole("+", label(key), value) : undefined;
      const difference = isMap ? this.#differ(value, partner[1]) : undefined;
      return difference && this.lines(label(key), value, partner[1], difference);
    };
    const lacking = (key: unknown, value: unknown): string[] => this.#whole("-", label(key), value);
    function* changes(): Iterable<Change> {
      for (const [key, value] of missing) yield { at: 0, size: 0, lines: lacking(key, value) };
      for (const [at, [key, value]] of entries.entries()) {
        const lines = linesFor(at, key, value);
        if (lines) yield { at, size: 1, lines };
      }
    }
    const show = (at: number): string => label(entries[at]?.[0]) + printBriefly(entries[at]?.[1]);
    return { noun: isMap ? "key" : "element", count: entries.length, show, ...this.#collect(changes()) };
  }
}

/** The diff of two values, from the difference that their comparison found. Never throws. */
export function diff(
  actual: unknown,
  expected: unknown,
  difference: Difference,
  options: DiffOptions = {},
): string | undefined {
  try {
    return new Differ(options).lines("", actual, expected, difference).join("\n");
  } catch {
    // A getter has thrown, for example. The message and the two printed values remain.
    return undefined;
  }
}

/** Whether two printed values are so short that they read best one above the other, with no diff. */
export function fitSideBySide(...printed: string[]): boolean {
  return printed.every((text) => !hasLines(text) && !text.includes("\\n"));
}

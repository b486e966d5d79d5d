// The lines of a diff. Each starts with "- " (expected), "+ " (actual) or two spaces.
import { plural } from "../text/escape.ts";

/** A diff stops growing once it has marked so many lines. */
export const MAX_MARKED = 60;
const CONTEXT = 2;

/** The lines for what differs at one position. It takes up `size` parts of the actual value. */
export interface Change {
  at: number;
  size: number;
  lines: string[];
}

/** The parts of one value, such as its fields, and those of them that differ. */
export interface Parts {
  noun: string;
  count: number;
  /** One line for a part that is equal. */
  show(at: number): string;
  changes: Change[];
  /** Unset if the parts after the last change were not looked at. */
  isWhole: boolean;
}

/** Moves lines one level in, and leaves their signs where they are. */
export function indent(lines: string[]): string[] {
  return lines.map((line) => `${line.slice(0, 2)}  ${line.slice(2)}`);
}

/** The changes with their nearest neighbours. Other equal parts are only counted. */
export function withContext({ noun, count, show, changes, isWhole }: Parts): string[] {
  const shown = (from: number, to: number): string[] =>
    Array.from({ length: to - from }, (_, index) => `  ${show(from + index)}`);
  const equal = (from: number, to: number, head: number, tail: number): string[] => {
    const hidden = to - from - head - tail;
    if (hidden <= 1) return shown(from, to);
    return [...shown(from, from + head), `  ... ${plural(hidden, `equal ${noun}`)}`, ...shown(to - tail, to)];
  };
  const lines: string[] = [];
  let next = 0;
  for (const change of changes) {
    lines.push(...equal(next, change.at, lines.length > 0 ? CONTEXT : 0, CONTEXT), ...change.lines);
    next = change.at + change.size;
  }
  if (!isWhole) return [...lines, "  ... the rest is not shown"];
  return [...lines, ...equal(next, count, lines.length > 0 ? CONTEXT : 0, 0)];
}

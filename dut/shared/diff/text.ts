// Two strings, line by line.
import { oneLine, quote } from "../text/escape.ts";
import { align } from "./align.ts";
import { type Change, MAX_MARKED, withContext } from "./lines.ts";

const WIDTH = 100;
/** What a long line shows before its first difference. */
const LEAD = 30;

/** The index at which two strings first differ. */
export function firstUnequal(actual: string, expected: string): number {
  let index = 0;
  while (index < actual.length && actual[index] === expected[index]) index++;
  return index;
}

function part(line: string, from = 0): string {
  return `${from > 0 ? "..." : ""}${line.slice(from, from + WIDTH)}${line.length > from + WIDTH ? "..." : ""}`;
}

/** A line that differs. Where the eye would miss something in it, it is quoted. */
function marked(line: string): string {
  return line === "" || /\s$|\p{C}/u.test(line) ? quote(line) : line;
}

function replaced(added: string[], removed: string[]): string[] {
  const starts = added.map((line, index) => {
    const other = removed[index] ?? "";
    const at = firstUnequal(line, other);
    return at > WIDTH - LEAD && Math.max(line.length, other.length) > WIDTH ? at - LEAD : 0;
  });
  const side = (sign: string, lines: string[]): string[] =>
    lines.map((line, index) => `${sign} ${marked(part(line, starts[index]))}`);
  const lines = [...side("-", removed), ...side("+", added)];
  if (added.length !== 1 || removed.length !== 1) return lines;
  const [before = "", after = ""] = lines.map((line) => line.slice(2));
  const column = firstUnequal(before, after);
  const needsCaret = column >= LEAD && /^[ -~]*$/.test(before.slice(0, column));
  return needsCaret ? [...lines, `  ${" ".repeat(column)}^`] : lines;
}

/** The lines in which two strings differ, with their neighbours. */
export function diffText(actual: string, expected: string): string[] {
  const [got, wanted] = [actual.split("\n"), expected.split("\n")];
  if (got.at(-1) === "" && wanted.at(-1) === "" && actual && expected)
    for (const lines of [got, wanted]) lines.pop();
  const { stretches, isWhole } = align([got.length, wanted.length], (a, e) => got[a] === wanted[e]);
  const changes: Change[] = [];
  let room = MAX_MARKED;
  let isCut = !isWhole;
  for (const { actualAt, expectedAt, added, removed } of stretches) {
    const most = added > 0 && removed > 0 ? Math.ceil(room / 2) : room;
    isCut ||= Math.max(added, removed) > most;
    if (most <= 0) break;
    const lines = replaced(
      got.slice(actualAt, actualAt + Math.min(added, most)),
      wanted.slice(expectedAt, expectedAt + Math.min(removed, most)),
    );
    changes.push({ at: actualAt, size: added, lines });
    room -= lines.length;
    if (Math.max(added, removed) > most) break;
  }
  const show = (at: number): string => oneLine(part(got[at] ?? "")).trimEnd() || quote(got[at] ?? "");
  return withContext({ noun: "line", count: got.length, show, changes, isWhole: !isCut });
}

import { SourceMap, type SourceMapping } from "node:module";
import { LINE_BREAK } from "../shared/text/lines.ts";
import type { Compiled, Position, Shift, Span } from "./code.ts";

type Traceable = Pick<Compiled, "mappings" | "shifts">;

export type Tracer = (offset: number) => Span["start"] | undefined;

const decoded = new WeakMap<Traceable, SourceMap>();

function unshift(shifts: Shift[], line: number, column: number): number {
  let moved = 0;
  for (const [shiftLine, start, newLength, oldLength] of shifts) {
    if (shiftLine !== line || column < start) continue;
    if (column < start + newLength) return start - moved;
    moved += newLength - oldLength;
  }
  return column - moved;
}

// V8 places a call of a plain name at the name, but a call of a rewritten import at the bracket after it.
function calleeStart(shifts: Shift[], line: number, column: number): number {
  const callee = shifts.find(
    ([shiftLine, start, newLength, oldLength]) =>
      shiftLine === line && oldLength > 0 && start + newLength === column,
  );
  return callee?.[1] ?? column;
}

function entryAt(compiled: Traceable, line: number, column: number): Partial<SourceMapping> {
  const { mappings, shifts } = compiled;
  const start = mappings === undefined ? calleeStart(shifts.at(-1) ?? [], line, column) : column;
  const before = shifts.reduceRight((moved, pass) => unshift(pass, line, moved), start);
  if (mappings === undefined) return { originalLine: line, originalColumn: before };
  let map = decoded.get(compiled);
  if (!map) {
    map = new SourceMap({
      version: 3,
      file: "",
      sourceRoot: "",
      sources: [""],
      sourcesContent: [],
      names: [],
      mappings,
    });
    decoded.set(compiled, map);
  }
  return map.findEntry(line, before);
}

/** Traces a position in compiled code back to the source. Lines and columns count from 0. */
export function sourcePosition(
  compiled: Traceable,
  line: number,
  column: number,
): [line: number, column: number] {
  const { originalLine = 0, originalColumn = 0 } = entryAt(compiled, line, column);
  return [originalLine, originalColumn];
}

/** Traces offsets in code to the source, with lines from 1; to nothing where the code is esbuild's own. */
export function tracer(compiled: Traceable & { code: string }): Tracer {
  const starts = [
    0,
    ...[...compiled.code.matchAll(LINE_BREAK)].map((match) => match.index + match[0].length),
  ];
  let line = 0;
  return (offset) => {
    while ((starts[line] ?? 0) > offset) line--;
    while ((starts[line + 1] ?? Number.POSITIVE_INFINITY) <= offset) line++;
    const { originalLine, originalColumn = 0 } = entryAt(compiled, line, offset - (starts[line] ?? 0));
    return originalLine === undefined ? undefined : { line: originalLine + 1, column: originalColumn };
  };
}

/** The line and column, from 1, that a `Position` has in the source. */
export function writtenPosition(
  { mappings, shifts }: Traceable,
  position: Position,
): [line: number, column: number] {
  const [line, column] = sourcePosition({ mappings, shifts: shifts.slice(0, -1) }, ...position);
  return [line + 1, column + 1];
}

import { SourceMap } from "node:module";
import type { Compiled, Shift, StaticImport } from "./types.ts";

type Traceable = Pick<Compiled, "mappings" | "shifts">;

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

/** Traces a position in compiled code back to the source. Lines and columns count from 0. */
export function sourcePosition(
  compiled: Traceable,
  line: number,
  column: number,
): [line: number, column: number] {
  const before = compiled.shifts.reduceRight((moved, pass) => unshift(pass, line, moved), column);
  if (compiled.mappings === undefined) return [line, before];
  let map = decoded.get(compiled);
  if (!map) {
    const { mappings } = compiled;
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
  const entry = map.findEntry(line, before);
  return "originalLine" in entry ? [entry.originalLine, entry.originalColumn] : [0, 0];
}

/** The line and column, from 1, at which a static import stands in the source. */
export function importPosition(
  { mappings, shifts }: Traceable,
  { position }: StaticImport,
): [number, number] {
  const [line, column] = sourcePosition({ mappings, shifts: shifts.slice(0, -1) }, ...position);
  return [line + 1, column + 1];
}

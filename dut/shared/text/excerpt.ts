import { resolve } from "node:path";
import { textOf } from "./decode.ts";
import { cut } from "./escape.ts";
import { sourceLines } from "./lines.ts";

export interface SourceLine {
  number: number;
  text: string;
  /** Set on the line that the place names. */
  column?: number;
}

/** The parts of `file:line:column`. */
export function splitPlace(
  place: string | undefined,
): { file: string; line: number; column: number } | undefined {
  const [, file, line, column] = /^(.+):(\d+):(\d+)$/s.exec(place ?? "") ?? [];
  return file === undefined ? undefined : { file, line: Number(line), column: Number(column) };
}

/** The source lines around a place (`file:line:column`); none when the file cannot be read. */
export function excerpt(root: string, place: string | undefined, context: number): SourceLine[] {
  const { file, line = 0, column } = splitPlace(place) ?? {};
  if (file === undefined) return [];
  const lines = sourceLines(textOf(resolve(root, file)));
  if (lines.at(-1) === "") lines.pop();
  const first = Math.max(1, line - context);
  return lines.slice(first - 1, line + context).map((text, index) => ({
    number: first + index,
    text: cut(text, 400),
    column: first + index === line ? column : undefined,
  }));
}

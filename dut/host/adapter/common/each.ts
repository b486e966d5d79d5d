// The tables of `each`, and the titles of their rows.
import { format } from "node:util";
import { printBriefly } from "../../core/values/print.ts";
import { refuse } from "./failure.ts";

/** The rows of a table, which is an array or a tagged template. A template's rows are objects, keyed by its heading. */
export function rowsOf(table: unknown, cells: unknown[]): unknown[] {
  if (!Array.isArray(table)) return refuse(`each takes an array or a template, not ${printBriefly(table)}`);
  if (!("raw" in table)) return table;
  const keys = String(table[0])
    .split("|")
    .map((key) => key.trim());
  if (cells.length % keys.length !== 0)
    refuse(`the table has ${keys.length} columns, and its ${cells.length} cells do not fill its last row`);
  return Array.from({ length: cells.length / keys.length }, (_, row) =>
    Object.fromEntries(keys.map((key, column) => [key, cells[row * keys.length + column]])),
  );
}

/** How a framework shows a value in a title: for `$name`, and for a placeholder such as `%s`. */
export interface TitleStyle {
  field(value: unknown): string;
  placeholder?(mark: string, value: unknown): string;
}

/** The title of a row: placeholders such as `%s` take its values in turn, `%#` is its index, and `$a.b` is one of its fields. */
export function titleOf(template: string, values: unknown[], index: number, style: TitleStyle): string {
  const [first] = values;
  const hasFields = typeof first === "object" && first !== null && !Array.isArray(first);
  let next = 0;
  return template.replace(/%[sdifjoOpc#$%]|\$(?:#|[$\w]+(?:\.[$\w]+)*)/g, (mark) => {
    if (mark === "%%") return "%";
    if (mark === "%#" || (mark === "$#" && hasFields)) return String(index);
    if (mark === "%$") return String(index + 1);
    if (mark.startsWith("%")) {
      if (next >= values.length) return mark;
      const value = values[next++];
      return style.placeholder?.(mark, value) ?? (mark === "%p" ? style.field(value) : format(mark, value));
    }
    const path = mark.slice(1).split(".");
    const owner = /^\d+$/.test(path[0] ?? "") ? values : hasFields ? first : undefined;
    if (!owner) return mark;
    return style.field(
      path.reduce<unknown>((value, key) => (value as Record<string, unknown>)?.[key], owner),
    );
  });
}

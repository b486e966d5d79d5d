import { readFile } from "node:fs/promises";
import { mean } from "./stats.ts";

/** Reads one number from each line of a file. */
export async function readColumn(path: string | URL): Promise<number[]> {
  const lines = (await readFile(path, "utf8")).trim().split("\n");
  return lines.map(Number);
}

/** A one-line account of a column. */
export function describe(name: string, values: number[]): string {
  return `${name}: ${mean(values).toFixed(1)} (n=${values.length})`;
}

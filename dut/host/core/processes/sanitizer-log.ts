// It is part of the core, whose calls of `fs` are no inputs of the test.
import { existsSync, readFileSync, unlinkSync } from "node:fs";

/** The text of a sanitizer's log, if there is one. It is then gone, so that the driver does not report it again. */
export function takeLog(path: string): string {
  if (!existsSync(path)) return "";
  const text = readFileSync(path, "utf8");
  unlinkSync(path);
  return text;
}

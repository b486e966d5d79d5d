import { readFileSync } from "node:fs";
import { parseSetting, SettingError } from "../settings/read.ts";
import { SETTINGS } from "../settings/table.ts";
import { decodeLoosely } from "../text/decode.ts";
import { nearest } from "../text/words.ts";
import type { Test } from "./discover.ts";

/** The options that a file sets for itself, in comments at its top. */
export interface Directives {
  timeout?: number;
}

const NAMES = ["timeout"];
const LEADING_COMMENTS = /^(?:\s+|(?:\/\/|#).*|\/\*[\s\S]*?\*\/)*/;

function leadingComments(path: string): string {
  try {
    return LEADING_COMMENTS.exec(decodeLoosely(readFileSync(path)))?.[0] ?? "";
  } catch {
    // A file that cannot be read fails in its turn.
    return "";
  }
}

/** Reads a file's directives, and refuses a wrong one. */
export function readDirectives({ file, path }: Test): Directives {
  const directives: Directives = {};
  for (const [index, line] of leadingComments(path)
    .split(/\r\n|[\n\r]/)
    .entries()) {
    const [, name, rest = ""] = /^\s*(?:\/\/|#)\s*dut-([\w-]+)\s*:(.*)$/.exec(line) ?? [];
    if (name === undefined) continue;
    const text = rest.replace(/\s(\/\/|#).*/, "").trim();
    const label = `${file}:${index + 1}: dut-${name}`;
    if (name === "timeout") directives.timeout = parseSetting(SETTINGS.timeout, text, `${label}: ${text}`);
    else throw new SettingError(`${label} is not an option. Did you mean dut-${nearest(name, NAMES)}?`);
  }
  return directives;
}

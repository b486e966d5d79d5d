import { SettingError } from "../../shared/setting-error.ts";
import { parseSetting } from "../../shared/settings/read.ts";
import { SETTINGS, type Settings } from "../../shared/settings/table.ts";
import { faultOfTag } from "../../shared/tags.ts";
import { sourceLines } from "../../shared/text/lines.ts";
import { nearest } from "../../shared/text/words.ts";

/** The options that a file sets for itself, in comments at its top. */
export interface Directives {
  timeout?: number;
  loader?: Settings["loader"];
  /** Each term of `dut-needs`, and where it stands. */
  needs: { term: string; label: string }[];
  /** What no two files may use at once. */
  locks: string[];
  tags: string[];
  /** About comments that look like options, and are not read. */
  warnings: string[];
}

const NAMES = ["timeout", "needs", "locks", "tags", "loader"];
const LEADING_COMMENTS = /^(?:\s+|(?:\/\/|#|--).*|\/\*[\s\S]*?\*\/)*/;
const LOOKS_LIKE_ONE = new RegExp(
  `^(?:\\s*(?:\\/\\/+|#+|--+ |;+|%+|\\/?\\*+)?|[^\`]*;\\s*\\/\\/)\\s*@?(?:dut[-_]|DUT-)(${NAMES.flatMap((name) => [name, name.toUpperCase()]).join("|")})\\s*(?::|=?\\s*\\d)[^"'\`]*$`,
);

function termsIn(text: string, refusal: string): string[] {
  const terms = text.match(/[^\s,]+/g);
  if (!terms) throw new SettingError(refusal);
  return terms;
}

function tagsIn(text: string, label: string): string[] {
  const tags = termsIn(text, `${label} names no tag`);
  const fault = tags.map(faultOfTag).find(Boolean);
  if (fault) throw new SettingError(`${label}: ${fault}`);
  return tags;
}

/** Reads the directives in a file's text, and refuses a wrong one. */
export function readDirectives(file: string, source: string): Directives {
  const directives: Directives = { needs: [], locks: [], tags: [], warnings: [] };
  const readLines = new Set<number>();
  const comments = LEADING_COMMENTS.exec(source)?.[0] ?? "";
  for (const [index, line] of sourceLines(comments).entries()) {
    const [, name, rest = ""] = /^\s*(?:\/\/|#|--|\/\*)\s*dut-([\w-]+)\s*:(.*)$/.exec(line) ?? [];
    if (name === undefined) continue;
    readLines.add(index);
    const text = rest.replace(/(\s(\/\/|#)|\*\/).*/, "").trim();
    const label = `${file}:${index + 1}: dut-${name}`;
    if (name === "timeout") directives.timeout = parseSetting(SETTINGS.timeout, text, `${label}: ${text}`);
    else if (name === "loader") directives.loader = parseSetting(SETTINGS.loader, text, `${label}: ${text}`);
    else if (name === "locks") directives.locks.push(...termsIn(text, `${label} names no lock`));
    else if (name === "tags") directives.tags.push(...tagsIn(text, label));
    else if (name !== "needs")
      throw new SettingError(`${label} is not an option. Did you mean dut-${nearest(name, NAMES)}?`);
    else directives.needs.push(...termsIn(text, `${label} names no file`).map((term) => ({ term, label })));
  }
  if (!/dut[-_]/i.test(source)) return directives;
  for (const [index, line] of sourceLines(source).entries()) {
    const name = readLines.has(index) ? undefined : LOOKS_LIKE_ONE.exec(line)?.[1]?.toLowerCase();
    if (name === undefined) continue;
    directives.warnings.push(
      `${file}:${index + 1}: dut-${name} is not read. Write it above all code, in a comment of its own: // dut-${name}: …`,
    );
  }
  return directives;
}

import { oneLine, quote, safeLines } from "../shared/text/escape.ts";
import { excerpt } from "../shared/text/excerpt.ts";
import { hasWorkflowCommand } from "../shared/text/workflow-commands.ts";
import type { CheckResult, Details } from "./events.ts";

/** prove 3.44 refuses version 14, so the stream says 13 and escapes as 14 does. */
export const TAP_HEADER = "TAP version 13\n";

const DIFF_LEGEND = "- expected  + actual";

/** Escapes text for a test point or a bail-out. */
export function escapeTap(text: string): string {
  // tap-parser takes a closing "{" for the start of a subtest.
  return oneLine(text.replace(/[\\#]/g, "\\$&")).replace(/\{(?=\s*$)/, "\\u007b");
}

/** Text as TAP comments, one for each line. */
export function tapComment(text: string): string {
  return safeLines(text.replace(/\r?\n$/, ""))
    .map((line) => `#${line === "" ? "" : " "}${line.startsWith("Subtest") ? " " : ""}${line}\n`)
    .join("");
}

function yamlText(text: string): string {
  if (/^[a-z][\w./-]*:\d+:\d+$/i.test(text)) return text;
  const lines = text.split("\n");
  // prove reads only the plain block form: no empty line, no indented first line.
  const fitsBlock = /^\S/.test(text) && lines.every((line) => line.trim() !== "" && oneLine(line) === line);
  return lines.length > 1 && fitsBlock && !hasWorkflowCommand(text)
    ? `|${lines.map((line) => `\n    ${line}`).join("")}`
    : quote(text);
}

// A printed string, number, boolean or null is YAML already, and reads back as the value itself.
function yamlValue(printed: string): string {
  if (/^(?:true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:e[+-]\d+)?)$/.test(printed)) return printed;
  const isString = /^"(?:[^"\\]|\\["\\bfnrt]|\\u[\da-f]{4})*"$/.test(printed) && oneLine(printed) === printed;
  return isString ? printed : yamlText(printed);
}

function yamlBlock(details: Details, root: string): string {
  const { outcome, message, at, path, actual, expected, diff, stack, thrown } = details;
  const source = excerpt(root, at, 0)[0]?.text.trim();
  let block = "";
  // The legend also lets the diff stand as a block, whose first line cannot be indented.
  const shown = diff && `${DIFF_LEGEND}\n${diff}`;
  const fields = { outcome, message, at, source, path, diff: shown, actual, expected, stack, thrown };
  for (const [key, text] of Object.entries(fields)) {
    if (text === undefined) continue;
    block += `  ${key}: ${key === "actual" || key === "expected" ? yamlValue(text) : yamlText(text)}\n`;
  }
  return block === "" ? "" : `  ---\n${block}  ...\n`;
}

/** A numbered test point with its YAML block. `root` is where the source line is looked up. */
export function tapPoint(number: number, check: CheckResult, root: string): string {
  const point = `ok ${number} - ${escapeTap(check.name)}`;
  if (check.status === "pass") return `${point}\n`;
  if (check.status === "skip") return `${point} # SKIP ${escapeTap(check.reason ?? "")}\n`;
  return `not ${point}${check.status === "warn" ? " # TODO warning" : ""}\n${yamlBlock(check.details ?? {}, root)}`;
}

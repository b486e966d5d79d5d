import type { CheckResult, Details } from "../../protocol/events.ts";
import { diffText } from "../../shared/diff/text.ts";
import { oneLine, safeLines } from "../../shared/text/escape.ts";
import { excerpt } from "../../shared/text/excerpt.ts";
import { type Colors, colorsFor } from "./colors.ts";

/** The message of a Jest matcher shows the values by itself. */
const SHOWS_VALUES = /^(\w*Error: )?expect\(.*^(- (Expected|Snapshot) +- \d|(Expected|Snapshot)[\w ]*: )/ms;
/** The diff that node:assert puts at the end of its message. */
const NODE_DIFF = /\n+\+ actual - expected.*/s;

const legend = ({ green, red }: Colors): string => `${green("- expected")}  ${red("+ actual")}`;

function sourceLines(at: string | undefined, { dim, red }: Colors): string[] {
  const lines = excerpt(process.cwd(), at, 2);
  const width = String(lines.at(-1)?.number).length;
  const show = (text: string): string => safeLines(text).join("").replaceAll("\t", "  ");
  return lines.flatMap(({ number, text, column }) => {
    const gutter = `${String(number).padStart(width)} |`;
    if (column === undefined) return dim(`  ${gutter} ${show(text)}`);
    const caret = `  ${dim(`${" ".repeat(width)} |`)} ${" ".repeat(show(text.slice(0, column - 1)).length)}${red("^")}`;
    return [`${red(">")} ${dim(gutter)} ${show(text)}`, caret];
  });
}

// A printed string is one quoted line. It compares better line by line, with its escapes left in sight.
function valueLines(printed: string): string[] {
  if (!/^".*"$/.test(printed)) return safeLines(printed);
  return oneLine(printed)
    .replace(/\\./g, (pair) => (pair === "\\n" ? "\\n\n" : pair))
    .replace(/\n"$/, '"')
    .split("\n");
}

function paintDiff(lines: string[], colors: Colors): string[] {
  const paint = (line: string): string =>
    (line[0] === "-" ? colors.green : line[0] === "+" ? colors.red : colors.dim)(line);
  return [legend(colors), ...lines.map(paint)];
}

function comparison({ actual, expected, diff, message = "" }: Details, colors: Colors): string[] {
  if (diff !== undefined) return paintDiff(safeLines(diff), colors);
  if (actual === undefined || expected === undefined || SHOWS_VALUES.test(message)) return [];
  const [got, wanted] = [valueLines(actual), valueLines(expected)];
  if (got.length > 1 && actual === expected)
    return ["both values print as", ...got.slice(0, 20), ...(got.length > 20 ? ["..."] : [])];
  if (got.length > 1 || wanted.length > 1)
    return paintDiff(diffText(got.join("\n"), wanted.join("\n")), colors);
  return [`actual:   ${colors.red(got.join(""))}`, `expected: ${colors.green(wanted.join(""))}`];
}

/** The lines of a message, without what the name or the diff says as well. */
function messageLines(name: string, { message, actual }: Details): string[] {
  if (message === undefined || name.endsWith(message)) return [];
  const lines = safeLines((actual === undefined ? message : message.replace(NODE_DIFF, "")).trimEnd());
  return name.endsWith(lines[0] ?? "") ? lines.slice(1) : lines;
}

/** A failed check for a terminal: its name, place, message, source lines and values. */
export function describeFailure({ name, details = {} }: CheckResult, colors: Colors): string[] {
  const { at, stack, thrown } = details;
  const head = [
    `${colors.red(colors.bold(oneLine(name)))}${at ? `  ${colors.dim(oneLine(at))}` : ""}`,
    ...messageLines(name, details),
  ];
  const frames = stack === undefined ? [] : safeLines(stack).map((frame) => colors.dim(`at ${frame}`));
  const contents =
    thrown === undefined
      ? []
      : safeLines(thrown).map((line) => (/^ +at /.test(line) ? colors.dim(line) : line));
  const blocks = [head, sourceLines(at, colors), comparison(details, colors), frames, contents];
  return blocks.filter((block) => block.length > 0).flatMap((block) => [...block, ""]);
}

/** The same as plain text, for reports that go to a file. */
export function plainFailure(check: CheckResult): string {
  return describeFailure(check, colorsFor(false, {})).join("\n").trimEnd();
}

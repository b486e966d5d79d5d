// The result of a command in a golden file. Version 3 keeps its two streams apart. Versions 1 and 2 joined them.
import { losslessText } from "../../../shared/text/lossless.ts";
import { type CommandResult, chunksOf, resultFields } from "../../core/values/command-result.ts";
import type { Version } from "../../core/values/print.ts";

/** The most steps in the search for an order of two streams. */
const MOST_STEPS = 20_000_000;

const endLine = ({ signal, exitCode }: CommandResult): string => `[${signal ?? `exit status ${exitCode}`}]\n`;

function markedLines(stream: string, text: string): string {
  if (text === "") return "";
  const lines = text.replace(/\n$/, "").split("\n");
  const rest = text.endsWith("\n") ? "" : `[no line break at the end of ${stream}]\n`;
  return lines.map((line) => `${stream}|${line && ` ${line}`}\n`).join("") + rest;
}

/** The text of version 3. */
export function streamsApart(result: CommandResult): string {
  const { stdout, stderr } = resultFields(result);
  return markedLines("stdout", stdout) + markedLines("stderr", stderr) + endLine(result);
}

/** A stream, or both, as versions 1 and 2 have it. zx decoded each piece by itself, and dropped a byte-order mark. */
export function olderText(
  result: CommandResult,
  stream: "stdout" | "stderr" | "stdall",
  version: Version,
): string {
  const decoded = (name: typeof stream): string =>
    chunksOf(result, name)
      .map((chunk) => chunk.toString().replace(/^\ufeff/, ""))
      .join("");
  const hasBytes = version === 2 && decoded("stdall").includes("\ufffd");
  return hasBytes ? losslessText(Buffer.concat(chunksOf(result, stream))) : decoded(stream);
}

/** What follows the output in versions 1 and 2. */
export const olderEnd = (result: CommandResult): string =>
  result.signal || result.exitCode !== 0 ? endLine(result) : "";

/** Whether `joined` is all of two texts, each in its own order. Which stream was read first is chance. */
export function isMixOf(joined: string, first: string, second: string): boolean {
  if (joined.length !== first.length + second.length) return false;
  // Each number says how much of the first text may have been used so far.
  let ways = new Set([0]);
  for (let at = 0, steps = 0; at < joined.length; at++) {
    const next = new Set<number>();
    for (const used of ways) {
      if (first[used] === joined[at]) next.add(used + 1);
      if (second[at - used] === joined[at]) next.add(used);
    }
    steps += ways.size;
    if (next.size === 0 || steps > MOST_STEPS) return false;
    ways = next;
  }
  return true;
}

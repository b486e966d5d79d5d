// The names and contents of golden files. Users keep these files, so neither may ever change.
// docs/formats.md states the format.
import { basename, dirname, join } from "node:path";
import { types } from "node:util";
import { loadHash, storedName } from "../../../shared/disk/digest.ts";
import { decode } from "../../../shared/text/decode.ts";
import { OUTPUT_TEXT } from "../../core/state/marks.ts";
import { type CommandResult, isCommandResult } from "../../core/values/command-result.ts";
import { printWhole, type Version } from "../../core/values/print.ts";
import { isMixOf, olderEnd, olderText, streamsApart } from "./command.ts";

loadHash();

/** A value as a golden file holds it. */
export type Content = ({ bytes: Uint8Array } | { text: string }) & {
  suffix: string;
  /** A part of the value that this does not show. */
  loss?: string;
  /** Whether a file with another text stands for the same value. */
  alsoMatches?(stored: string): boolean;
};

/** What git or an editor would change, or UTF-8 cannot hold; and the escape's own opening. */
const FRAGILE = /[\0\r\ufeff\p{Cs}]|⟨(?=U\+)/gu;

const escaped = (text: string): string =>
  text.replace(FRAGILE, (c) => `⟨U+${c.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}⟩`);

/** The two streams of a command, joined, and its end unless that was good. */
function joinedOutput(result: CommandResult, version: Version): Content {
  const end = olderEnd(result);
  const textOf = (stream: "stdout" | "stderr" | "stdall"): string =>
    escaped(olderText(result, stream, version));
  // A program that prints such an end has not had it.
  const marked = (text: string): string =>
    version === 1 ? text : text.replace(/\[(?=(exit status \w+|SIG\w+)\]\n$)/, "⟨U+005B⟩");
  return {
    suffix: version === 1 ? ".log" : ".v2.log",
    text: marked(textOf("stdall")) + end,
    alsoMatches(stored) {
      const joined = stored.slice(0, stored.length - end.length).replace("⟨U+005B⟩", "[");
      return stored === marked(joined) + end && isMixOf(joined, textOf("stdout"), textOf("stderr"));
    },
  };
}

/** What the golden file for a value must hold in each version, from the present one back. */
export function contentsOf(value: unknown): [present: Content, ...older: (() => Content)[]] {
  if (!isCommandResult(value)) return [contentOf(value, 2), () => contentOf(value, 1)];
  const loss = value.cause instanceof Error ? `no end of its own: ${value.cause.message}` : undefined;
  return [
    { suffix: ".v3.log", text: escaped(streamsApart(value)), loss },
    () => joinedOutput(value, 2),
    () => joinedOutput(value, 1),
  ];
}

/** Text and bytes are the same in all versions. */
function contentOf(value: unknown, version: Version): Content {
  if (typeof value === "string") return { suffix: ".txt", text: escaped(value) };
  if (types.isUint8Array(value)) return { suffix: ".bin", bytes: value };
  if (types.isAnyArrayBuffer(value)) return { suffix: ".bin", bytes: new Uint8Array(value) };
  // The name tells the versions apart: by its text alone, a new file could pass for the old one of another value.
  const mark = version === 1 ? "" : `.v${version}`;
  const logs = (value as { [OUTPUT_TEXT]?: (version: Version) => string } | undefined)?.[OUTPUT_TEXT];
  if (logs) return { suffix: `${mark}.log`, text: escaped(logs(version)) };
  const { text, loss = typeof value === "function" ? "a function" : undefined } = printWhole(value, version);
  return { suffix: `${mark}.val`, text: `${escaped(text)}\n`, loss };
}

/** The text of a golden file, however it was saved or checked out. */
export function textIn(bytes: Buffer): string {
  return decode(bytes).replaceAll("\r\n", "\n");
}

/** The path of a golden file, without its suffix. `names` are those of the case, if any, and of the check. */
export function goldenStem(testPath: string, names: string[]): string {
  return join(dirname(testPath), "golden", basename(testPath), storedName(names, "check"));
}

// The names and contents of golden files. Users keep these files, so neither may ever change.
// docs/golden.md states the format.
import { basename, dirname, join } from "node:path";
import { types } from "node:util";
import { loadHash, storedName } from "../../../shared/disk/digest.ts";
import { decode } from "../../../shared/text/decode.ts";
import { OUTPUT_TEXT } from "../../core/state/marks.ts";
import { printWhole, type Version } from "../../core/values/print.ts";
import { losslessText } from "../log/bytes.ts";

loadHash();

/** A value as a golden file holds it. */
export type Content = ({ bytes: Uint8Array } | { text: string }) & {
  suffix: string;
  /** A part of the value that this does not show. */
  loss?: string;
};

/** What git or an editor would change, or UTF-8 cannot hold; and the escape's own opening. */
const FRAGILE = /[\0\r\ufeff\p{Cs}]|⟨(?=U\+)/gu;

const escaped = (text: string): string =>
  text.replace(FRAGILE, (c) => `⟨U+${c.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}⟩`);

interface CommandResult {
  stdall: string;
  signal: string | null;
  exitCode: number | null;
  /** Only here does zx keep the bytes as they came. */
  _dto?: { store?: { stdall?: Iterable<Buffer | string> } };
}

/** The two streams of a `$` command, joined, and its end unless that was good. */
function commandOutput(
  { stdall, signal, exitCode, _dto }: CommandResult,
  version: Version,
): Omit<Content, "suffix"> & { text: string } {
  const end = signal || exitCode !== 0 ? `[${signal ?? `exit status ${exitCode}`}]\n` : "";
  if (version === 1) return { text: escaped(stdall + end) };
  const chunks = stdall.includes("\ufffd") ? [...(_dto?.store?.stdall ?? [])] : [stdall];
  const output = escaped(losslessText(Buffer.concat(chunks.map((chunk) => Buffer.from(chunk)))));
  return {
    // A program that prints such an end has not had it.
    text: output.replace(/\[(?=(exit status \w+|SIG\w+)\]\n$)/, "⟨U+005B⟩") + end,
    loss: chunks.length === 0 ? "output that is not UTF-8" : undefined,
  };
}

/** What the golden file for a value must hold. Text and bytes are the same in both versions. */
export function contentOf(value: unknown, version: Version): Content {
  if (typeof value === "string") return { suffix: ".txt", text: escaped(value) };
  if (types.isUint8Array(value)) return { suffix: ".bin", bytes: value };
  if (types.isAnyArrayBuffer(value)) return { suffix: ".bin", bytes: new Uint8Array(value) };
  // The name tells the versions apart: by its text alone, a new file could pass for the old one of another value.
  const mark = version === 1 ? "" : `.v${version}`;
  const logs = (value as { [OUTPUT_TEXT]?: (version: Version) => string } | undefined)?.[OUTPUT_TEXT];
  if (logs) return { suffix: `${mark}.log`, text: escaped(logs(version)) };
  if (value instanceof Error && "stdall" in value)
    return { suffix: `${mark}.log`, ...commandOutput(value as unknown as CommandResult, version) };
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

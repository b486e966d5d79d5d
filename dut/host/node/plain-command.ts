// Commands for which a shell has nothing to do but start one program.
import { basename } from "node:path";

/** What dut/shell and zx put before a command. */
const PREAMBLE = /^(?:[ \t\n]|ulimit -c 0;|set -eu(?:o pipefail)?;|exec )*/;
/** Part of a word: plain or quoted, with nothing that a shell would expand or act on. */
const PIECE = /([\w@%+=:,./-])|'([^']*)'|\$'([^'\\]*)'|"([^"$`\\]*)"/g;
const WORD = new RegExp(`(?:${PIECE.source})+`, "g");

/** The system may refuse a longer script, though it would take its words one by one. */
const MOST_CHARACTERS = 30_000;

/** A script that only starts one program. */
export interface PlainCommand {
  preamble: string;
  words: string[];
}

/** Takes a script apart, if it is that plain. */
export function plainCommand(script: string): PlainCommand | undefined {
  if (script.length > MOST_CHARACTERS) return undefined;
  const [preamble = ""] = PREAMBLE.exec(script) ?? [];
  const command = script.slice(preamble.length);
  if (/[^ ]/.test(command.replace(WORD, ""))) return undefined;
  const words = (command.match(WORD) ?? []).map((word) => word.replace(PIECE, "$1$2$3$4"));
  return { preamble, words };
}

/** The script of a command such as `bash -c SCRIPT`. */
export function scriptOf([shell = "", ...args]: string[]): string | undefined {
  const flags = args.slice(0, -1).join(" ");
  return /^(ba|da)?sh$/.test(basename(shell)) && /^(--norc )?-c$/.test(flags) ? args.at(-1) : undefined;
}

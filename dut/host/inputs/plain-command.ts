// Commands for which a shell has nothing to do but start one program. dut_changed can follow only those.
import { basename } from "node:path";
import { THROUGH_CAT } from "../core/processes/pipes.ts";

/** What dut/shell and zx put before a command. */
const PREAMBLE = /^(?:[ \t\n]|ulimit -c 0;|set -eu(?:o pipefail)?;|exec )*/;
/** Part of a word: plain or quoted, with nothing that a shell would expand or act on. */
const PIECE = /([\w@%+=:,./-])|'([^']*)'|\$'([^'\\]*)'|"([^"$`\\]*)"/g;
const WORD = new RegExp(`(?:${PIECE.source})+`, "g");
/** A longer script could overflow the stack of the patterns. */
const MOST_CHARACTERS = 30_000;

/** The program and the arguments of a script that does nothing but start one program. */
export function plainWords(script: string): string[] | undefined {
  if (script.length > MOST_CHARACTERS) return undefined;
  const command = script.replace(THROUGH_CAT.input, "").replace(THROUGH_CAT.output, "").replace(PREAMBLE, "");
  if (/[^ ]/.test(command.replace(WORD, ""))) return undefined;
  return (command.match(WORD) ?? []).map((word) => word.replace(PIECE, "$1$2$3$4"));
}

/** The script of a command such as `bash -c SCRIPT`. */
export function scriptOf([shell = "", ...args]: string[]): string | undefined {
  const flags = args.slice(0, -1).join(" ");
  return /^(ba|da)?sh$/.test(basename(shell)) && /^(--norc )?-c$/.test(flags) ? args.at(-1) : undefined;
}

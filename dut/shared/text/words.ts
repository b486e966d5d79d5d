import { oneLine } from "./escape.ts";

const WORD = /(?:'[^']*'|"(?:\\.|[^"\\])*"|\\.|[^\s'"\\])+/gs;
const QUOTED = /'([^']*)'|"((?:\\.|[^"\\])*)"|\\(.)/gs;

/** Splits a value into words by the shell's quoting rules. Nothing is expanded. */
export function splitWords(text: string): string[] {
  if (text.replace(WORD, "").trim() !== "") throw new Error("a quote is not closed");
  return (text.match(WORD) ?? []).map((word) =>
    word.replace(QUOTED, (_, single?: string, double?: string, escaped?: string) => {
      return single ?? escaped ?? (double ?? "").replace(/\\(["\\$`])/g, "$1");
    }),
  );
}

/** Quotes one word for any POSIX shell. */
export function posixWord(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** Quotes one word to be shown and pasted: control characters become escapes, which bash and zsh read. */
export function shellWord(word: string): string {
  return oneLine(word) === word ? posixWord(word) : `$'${oneLine(word.replace(/['\\]/g, "\\$&"))}'`;
}

function editDistance(from: string, to: string): number {
  let row = Array.from({ length: to.length + 1 }, (_, index) => index);
  for (let i = 0; i < from.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < to.length; j++) {
      const replace = (row[j] ?? 0) + (from[i] === to[j] ? 0 : 1);
      next.push(Math.min(replace, (row[j + 1] ?? 0) + 1, (next[j] ?? 0) + 1));
    }
    row = next;
  }
  return row[to.length] ?? 0;
}

/** The candidate that a misspelt word most likely means. */
export function nearest(word: string, candidates: readonly string[]): string {
  const distance = (candidate: string): number => editDistance(word.toLowerCase(), candidate.toLowerCase());
  return candidates.reduce((best, candidate) => (distance(candidate) < distance(best) ? candidate : best));
}

const MOST_NAMED = 5;

/** The first of some names, and how many more there are. */
export function firstFew(names: string[]): string {
  const more = names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : "";
  return names.slice(0, MOST_NAMED).join(", ") + more;
}

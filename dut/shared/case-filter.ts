// DUT_CASE.

function termsOf(text: string): string[] {
  return text.split(",").flatMap((term) => term.trim() || []);
}

/** Why a case is skipped when its file is focused on others. */
export const BESIDE_ONLY = "another is marked with .only";

type StartTest = (name: string, start: string) => boolean;

const startsLiterally: StartTest = (name, start) => name.startsWith(start);

const startsWithWildcards: StartTest = (name, start) => {
  let from = 0;
  return start.split("*").every((piece, index) => {
    const found = name.indexOf(piece, from);
    from = found + piece.length;
    return index === 0 ? found === 0 : found >= 0;
  });
};

function matches(term: string, path: string[], number: number, starts: StartTest): boolean {
  if (term === "*") return true;
  if (/^\d+$/.test(term)) return Number(term) === number;
  const names = path.map((name) => name.toLowerCase());
  const wanted = term.toLowerCase();
  const parts = wanted.split(/\s*>\s*/);
  const fits = (part: string, name: string | undefined): boolean => {
    if (name === undefined) return part === "";
    const [, start = "", row] = /^(.*?)\s*(\[\d+\])$/.exec(part) ?? [];
    return starts(name, part) || (row !== undefined && starts(name, start) && name.includes(`${row}: `));
  };
  return names.some(
    (_, first) =>
      starts(names.slice(first).join(" > "), wanted) ||
      parts.every((part, step) => fits(part, names[first + step])),
  );
}

/** The terms whose `*` is no wildcard in any file, because a name in one of these sources is written with it. */
export function literalTermsIn(text: string, sources: () => string[]): string[] {
  const starred = [text, ...termsOf(text)]
    .map((term) => term.replace(/^!/, ""))
    .filter((term) => term.includes("*") && term !== "*");
  const texts =
    starred.length > 0 ? sources().map((source) => source.toLowerCase().replace(/\(\s*["'`]/g, '("')) : [];
  const isWritten = (part: string): boolean => texts.some((source) => source.includes(`("${part}`));
  return starred.filter((term) =>
    term
      .toLowerCase()
      .split(/\s*>\s*/)
      .every((part) => !part.includes("*") || isWritten(part)),
  );
}

/** Chooses among those of a file's cases that are `allowed`. Also gives the terms that matched one, and those with `!` that left one out. */
export function selectCases<T extends { path: string[] }>(
  text: string,
  cases: T[],
  literalTerms: string[] = [],
  allowed: T[] = cases,
): { chosen: T[]; matched: string[]; excluding: string[] } {
  const matching = (term: string, isLiteral = literalTerms.includes(term)): T[] => {
    const by = (starts: StartTest): T[] =>
      cases.filter(({ path }, index) => matches(term, path, index + 1, starts));
    // A name may have a star in it.
    const literal = by(startsLiterally);
    return literal.length > 0 || isLiteral || !term.includes("*") ? literal : by(startsWithWildcards);
  };
  const terms = termsOf(text);
  const mayRun = new Set(allowed);
  const isAllowed = (item: T): boolean => mayRun.has(item);
  // A name may have a comma in it.
  const whole = terms.length > 1 ? matching(text, true).filter(isAllowed) : [];
  if (whole.length > 0) return { chosen: whole, matched: terms, excluding: terms };
  const wanted = terms.filter((term) => !term.startsWith("!"));
  const kept = new Set(
    wanted.length === 0 ? allowed : wanted.flatMap((term) => matching(term).filter(isAllowed)),
  );
  for (const term of terms)
    if (term.startsWith("!")) for (const item of matching(term.slice(1))) kept.delete(item);
  const matched = terms.filter((term) =>
    term.startsWith("!") ? kept.size > 0 : matching(term).some((item) => kept.has(item)),
  );
  const excluding = terms.filter((term) => term.startsWith("!") && matching(term.slice(1)).length > 0);
  return {
    chosen: cases.filter((item) => kept.has(item)),
    matched,
    excluding,
  };
}

/** What to say if a term has matched no case in any file. */
export function unmatchedCases(text: string, matched: string[]): string | undefined {
  const term = termsOf(text).find((item) => !matched.includes(item));
  if (!term) return undefined;
  const hint = /^[!*]|^\d+$/.test(term)
    ? ""
    : `. A term is the start of a name; '*${term}' looks inside names`;
  return `DUT_CASE: ${term} selects no case. dut_list with DUT_CASE='*' names them all${hint}`;
}

/** A note for each term with `!` that has left out no case in any file. */
export function idleExclusions(text: string, excluding: string[]): string[] {
  return termsOf(text)
    .filter((term) => term.startsWith("!") && !excluding.includes(term))
    .map((term) => `DUT_CASE: ${term} matches no case, so it leaves nothing out`);
}

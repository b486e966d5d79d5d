// Adds up gcov's counts for each source, in the form that dut's own counters have.
import { relative } from "node:path";
import type { Sites, Span } from "../../protocol/code.ts";
import { textOf } from "../../shared/text/decode.ts";
import type { SourceCounts } from "./gcov.ts";

/** The lines that a comment of lcov or gcovr leaves out: altogether, or with `BR_` only their branches. */
function excludedLines(path: string, lines: string[], kind: "" | "BR_"): Set<number> {
  const marker = new RegExp(`\\b(?:L|G)COVR?_EXCL_${kind}(LINE|START|STOP)\\b`);
  const excluded = new Set<number>();
  let isInside = false;
  for (const [index, text] of lines.entries()) {
    const word = marker.exec(text)?.[1];
    if (word === "START" || word === "STOP") isInside = word === "START";
    if (isInside || word === "LINE") excluded.add(index + 1);
  }
  if (isInside) throw new Error(`${relative(".", path)} has an EXCL_${kind}START without its STOP`);
  return excluded;
}

/** The sites of one source and how often each was reached, from all objects that it went into. Throws at a comment that is not closed. */
export function sumCounts(path: string, parts: SourceCounts[]): { sites: Sites; hits: number[] } {
  const text = textOf(path).split("\n");
  const [excluded, withoutBranches] = [excludedLines(path, text, ""), excludedLines(path, text, "BR_")];
  const sites: Sites = { counters: 0, statements: [], functions: [], branches: [] };
  const hits: number[] = [];
  const counters = new Map<string, number>();
  const forks = new Map<number, Sites["branches"][number]>();

  const spanOf = (line: number): Span => {
    const own = text[line - 1]?.trimEnd() ?? "";
    return {
      start: { line, column: own.length - own.trimStart().length },
      end: { line, column: own.length },
    };
  };
  const add = (
    key: string,
    line: number,
    count: number,
    onNew: (site: { counter: number; span: Span }) => void,
  ): void => {
    if (excluded.has(line)) return;
    const counter = counters.get(key) ?? sites.counters++;
    if (!counters.has(key)) onNew({ counter, span: spanOf(line) });
    counters.set(key, counter);
    hits[counter] = (hits[counter] ?? 0) + count;
  };
  const forkAt = (line: number): Sites["branches"][number] =>
    forks.get(line) ??
    (forks
      .set(line, { type: "branch", span: spanOf(line), arms: [] })
      .get(line) as Sites["branches"][number]);

  for (const { line, count, branches } of parts.flatMap((part) => part.lines)) {
    add(`line ${line}`, line, count, (site) => sites.statements.push(site));
    for (const [arm, taken] of withoutBranches.has(line) ? [] : branches.entries())
      add(`branch ${line} ${arm}`, line, taken, (site) => forkAt(line).arms.push(site));
  }
  for (const { name, line, count } of parts.flatMap((part) => part.functions))
    add(`function ${name}`, line, count, (site) => sites.functions.push({ ...site, name }));
  return { sites: { ...sites, branches: [...forks.values()] }, hits };
}

// The words of DUT_TESTS and like settings: paths, and patterns with *, **, ?, [a-z] and {a,b}.
import { readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { linkStatOf, statOf } from "../../shared/disk/files.ts";
import { splitPattern } from "../../shared/disk/project.ts";
import { wildcardTest } from "./wildcards.ts";

/** What a wildcard never enters or matches. A word reaches it by spelling it out. */
const HIDDEN = /^(\..*|node_modules)$/s;

/** Orders text by its UTF-8 bytes, which no locale changes. */
export function byteOrder(a: string, b: string): number {
  return Buffer.compare(Buffer.from(a), Buffer.from(b));
}

function nameTest(part: string): (name: string) => boolean {
  const fits = wildcardTest(part);
  return (name) => name === part || (fits(name) && (part[0] === "." || !HIDDEN.test(name)));
}

/** The names in a folder; none where there is no folder. One that cannot be read may hold tests, so that throws. */
export function namesIn(folder: string): string[] {
  return statOf(folder)?.isDirectory() ? readdirSync(folder) : [];
}

/** The absolute paths that a word matches, in byte order. The paths in `built` count even before they exist. */
export function expand(word: string, built: string[] = []): string[] {
  const { folder, parts } = splitPattern(word);
  const top = resolve(folder);
  const matches = new Set<string>();
  const tests = parts.map(nameTest);
  const builtIn = (path: string): string[] =>
    built.flatMap((other) =>
      other.startsWith(`${path}/`) ? other.slice(path.length + 1).split("/", 1) : [],
    );

  function visit(path: string, index: number): void {
    const fits = tests[index];
    if (!fits) {
      if (linkStatOf(path) || built.includes(path)) matches.add(path);
      return;
    }
    const names = [...new Set([...namesIn(path), ...builtIn(path)])].filter(fits);
    const isDeep = parts[index] === "**";
    const isLast = index === parts.length - 1;
    if (isDeep && !isLast) visit(path, index + 1);
    for (const next of names.map((name) => join(path, name))) {
      if (!isDeep) visit(next, index + 1);
      // A link may lead in a circle, so ** enters none.
      else if (linkStatOf(next)?.isDirectory() ?? builtIn(next).length > 0) visit(next, index);
      else if (isLast && !statOf(next)?.isDirectory()) visit(next, index + 1);
    }
  }

  visit(top, 0);
  return [...matches].sort(byteOrder);
}

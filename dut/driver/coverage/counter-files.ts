// Finds the files in which code that was built with --coverage keeps its counts. Each is NAME.gcda,
// and the compiler has left NAME.gcno beside it, which says what is counted.

import { readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathsBelow, readStart, statOf, unlessUnreadable } from "../../shared/disk/files.ts";
import { isSystemLibrary, librariesOf } from "../plan/libraries.ts";
import { isBinary } from "../plan/programs.ts";

const SUFFIX = ".gcda\0";

/** Whether a file is machine code, or an archive that holds its members. */
function isNative(path: string): boolean {
  if (!statOf(path)?.isFile()) return false;
  return isBinary(path) || unlessUnreadable(() => readStart(path).startsWith("!<arch>")) === true;
}

/** The counter files that machine code writes. It holds their paths as strings. */
export function counterFilesIn(binary: string): string[] {
  const bytes = unlessUnreadable(() => readFileSync(binary)) ?? Buffer.alloc(0);
  const found: string[] = [];
  for (let end = bytes.indexOf(SUFFIX); end >= 0; end = bytes.indexOf(SUFFIX, end + 1)) {
    const text = bytes.toString("utf8", bytes.lastIndexOf(0, end) + 1, end);
    // Other data may stand right before the path.
    const stems = [...text.matchAll(/\//g)].map(({ index }) => text.slice(index));
    const stem = stems.find((path) => statOf(`${path}.gcno`));
    if (stem) found.push(`${stem}.gcda`);
  }
  return found;
}

/** The counter files of all objects below a folder, but for those that have since been built without counters. */
function counterFilesBelow(folder: string): string[] {
  return (unlessUnreadable(() => readdirSync(folder, { withFileTypes: true })) ?? []).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.isDirectory())
      return /^(node_modules|\.git|dut-programs)$/.test(entry.name) ? [] : counterFilesBelow(path);
    if (!path.endsWith(".gcno")) return [];
    const [object = "", counts = ""] = [".o", ".gcda"].map((suffix) => path.replace(/\.gcno$/, suffix));
    return isBinary(object) && counterFilesIn(object).length === 0 ? [] : counts;
  });
}

/** The counter files behind DUT_OBJS, and those of its binaries that have counters and that have none. */
export function counterFilesOf(objs: string[]): { files: string[]; counted: string[]; uncounted: string[] } {
  const paths = objs
    .flatMap((name) => pathsBelow(resolve(name)))
    .flatMap(({ path, isFolder }) => (isFolder ? [] : path));
  const binaries = paths.filter(isNative);
  const own = new Map(binaries.map((path) => [path, counterFilesIn(path)]));
  const libraries = binaries.flatMap((path) => {
    const found = /\.[oa]$/.test(path) ? [] : librariesOf(path, process.env);
    return typeof found === "string" ? [] : found.filter((library) => !isSystemLibrary(library));
  });
  // A phony target or libtool's script does not tell what was built.
  const isKnown = paths.length > 0 && binaries.length === paths.length;
  return {
    files: [
      ...[...own.values()].flat(),
      ...libraries.flatMap(counterFilesIn),
      ...(isKnown ? [] : counterFilesBelow(process.cwd())),
    ],
    counted: binaries.filter((path) => own.get(path)?.length),
    uncounted: binaries.filter((path) => !own.get(path)?.length),
  };
}

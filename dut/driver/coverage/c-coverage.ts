// The coverage of C and C++. The compiler puts the counters in, and gcov reads them.

import { rmSync } from "node:fs";
import { parse, relative } from "node:path";
import { realPath } from "../../shared/disk/files.ts";
import { makeTemporaryFolder, removeTemporaryFolder } from "../../shared/disk/temporary.ts";
import { firstFew } from "../../shared/text/words.ts";
import { HEADER } from "../c/toolchain.ts";
import { isCSource } from "../plan/c-sources.ts";
import { counterFilesIn, counterFilesOf } from "./counter-files.ts";
import { readCounts, type SourceCounts } from "./gcov.ts";
import type { Measured } from "./measured.ts";
import { sumCounts } from "./sum-counts.ts";

const HOW = "Clean the build, and run dut_coverage with --coverage in CFLAGS, CXXFLAGS and LDFLAGS";

/** What is missing from the counts of C and C++. */
type Gaps = Pick<Measured, "uncounted" | "lacksAllC" | "unbuilt">;

type Counted = { path: string } & ReturnType<typeof sumCounts>;

const listed = (paths: string[]): string => firstFew(paths.map((path) => relative(".", path)));

/** Says what a report lacks, or nothing if it is whole. */
export function describeGaps({ uncounted, unbuilt }: Gaps): string {
  const advice = "Add their objects, or leave them out with ! in DUT_COVERAGE_SRC";
  return [
    ...(uncounted ? [uncounted] : []),
    ...(unbuilt.length > 0
      ? [`In none of DUT_OBJS, and so not measured: ${listed(unbuilt)}. ${advice}`]
      : []),
  ].join("\n");
}

/** The counters of one run's machine code. */
export class CCoverage {
  readonly #objs: string[];
  readonly #programs: string[];
  readonly #gcov: string;

  /** `programs` are the tests that are programs. `gcov` is the variable GCOV. */
  constructor(objs: string[], programs: string[], gcov: string) {
    this.#objs = objs;
    this.#programs = programs;
    this.#gcov = gcov;
  }

  /** Removes the counts of earlier runs, to which this one's would be added. */
  clear(): void {
    for (const file of this.#find().files) rmSync(file, { force: true });
  }

  /** The counts of each source that `counts` accepts, and why some could not be read. The `wanted` ones must have counts. */
  gather(
    counts: (path: string) => boolean,
    wanted: string[],
  ): { files: Counted[]; problems: string[]; gaps: Gaps } {
    const { files: counterFiles, counted, uncounted } = this.#find();
    const bySource = new Map<string, SourceCounts[]>();
    const problems = new Set<string>();
    const withoutCode: string[] = [];
    const scratch = makeTemporaryFolder();
    for (const file of counterFiles) {
      try {
        const parts = readCounts(file, this.#gcov, scratch);
        if (!parts.some(({ path }) => isCSource(path))) withoutCode.push(parse(file).name);
        for (const part of parts) {
          const path = realPath(part.path);
          if (path !== realPath(HEADER) && counts(path))
            bySource.set(path, [...(bySource.get(path) ?? []), part]);
        }
      } catch (error) {
        problems.add((error as Error).message);
      }
    }
    removeTemporaryFolder(scratch);
    const files: Counted[] = [];
    for (const [path, parts] of bySource) {
      try {
        files.push({ path, ...sumCounts(path, parts) });
      } catch (error) {
        problems.add((error as Error).message);
      }
    }
    const isTotal = counterFiles.length === 0 || (counted.length === 0 && uncounted.length > 0);
    // A source without code has a counter file, and no counts. gcc may put the program's name before the source's.
    const isBuilt = (path: string): boolean =>
      bySource.has(path) || withoutCode.some((name) => `-${name}`.endsWith(`-${parse(path).name}`));
    const unbuilt = isTotal ? [] : wanted.filter((path) => !isBuilt(path));
    const isUncounted = uncounted.length > 0 || (isTotal && this.#programs.length > 0);
    const gaps = {
      uncounted: isUncounted
        ? `Built without --coverage, and so not measured: ${listed(uncounted) || "the tests"}. ${HOW}`
        : undefined,
      lacksAllC: isUncounted && isTotal,
      unbuilt,
    };
    return { files, problems: [...problems], gaps };
  }

  #find(): ReturnType<typeof counterFilesOf> {
    const found = counterFilesOf(this.#objs);
    return { ...found, files: [...new Set([...found.files, ...this.#programs.flatMap(counterFilesIn)])] };
  }
}

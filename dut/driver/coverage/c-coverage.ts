// The coverage of C and C++. The compiler puts the counters in, and gcov reads them.
import { rmSync } from "node:fs";
import { relative } from "node:path";
import { realPath } from "../../shared/disk/files.ts";
import { makeTemporaryFolder, removeTemporaryFolder } from "../../shared/disk/temporary.ts";
import { HEADER } from "../c/toolchain.ts";
import { counterFilesIn, counterFilesOf } from "./counter-files.ts";
import { readCounts, type SourceCounts } from "./gcov.ts";
import { sumCounts } from "./sum-counts.ts";

const HOW = "Clean the build, and run dut_coverage with --coverage in CFLAGS, CXXFLAGS and LDFLAGS";
const MOST_NAMED = 5;

/** What is missing from the report, and whether that is all the C that there is. */
export interface Gap {
  message: string;
  isTotal: boolean;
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

  /** The counts of each source that `counts` accepts, and why some could not be read. */
  gather(counts: (path: string) => boolean): {
    files: ({ path: string } & ReturnType<typeof sumCounts>)[];
    problems: string[];
    gap?: Gap;
  } {
    const { files: counterFiles, counted, uncounted } = this.#find();
    const bySource = new Map<string, SourceCounts[]>();
    const problems = new Set<string>();
    const scratch = makeTemporaryFolder();
    for (const file of counterFiles) {
      try {
        for (const part of readCounts(file, this.#gcov, scratch)) {
          const path = realPath(part.path);
          if (path !== realPath(HEADER) && counts(path))
            bySource.set(path, [...(bySource.get(path) ?? []), part]);
        }
      } catch (error) {
        problems.add((error as Error).message);
      }
    }
    removeTemporaryFolder(scratch);
    const files = [...bySource].map(([path, parts]) => ({ path, ...sumCounts(path, parts) }));
    const isTotal = counterFiles.length === 0 || (counted.length === 0 && uncounted.length > 0);
    const named = uncounted.slice(0, MOST_NAMED).map((path) => relative(".", path));
    const more = uncounted.length > MOST_NAMED ? ` and ${uncounted.length - MOST_NAMED} more` : "";
    const what = uncounted.length > 0 ? named.join(", ") + more : "the tests";
    const hasGap = uncounted.length > 0 || (isTotal && this.#programs.length > 0);
    const gap = { message: `Built without --coverage, and so not measured: ${what}. ${HOW}`, isTotal };
    return { files, problems: [...problems], gap: hasGap ? gap : undefined };
  }

  #find(): ReturnType<typeof counterFilesOf> {
    const found = counterFilesOf(this.#objs);
    return { ...found, files: [...new Set([...found.files, ...this.#programs.flatMap(counterFilesIn)])] };
  }
}

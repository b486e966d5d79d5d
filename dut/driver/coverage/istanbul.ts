// Coverage reports by Istanbul. This file is built with its libraries into a bundle of its own.
import { createCoverageMap, type FileCoverageData } from "istanbul-lib-coverage";
import { createContext, type ReportBase } from "istanbul-lib-report";
import { textOf } from "../../shared/text/decode.ts";

/** How much of all sources was reached. */
export type Totals = Record<"lines" | "branches", { covered: number; total: number }>;

/** Writes table.txt, lcov.info and index.html with its pages into a folder. */
export function writeReports(files: FileCoverageData[], dir: string): Totals {
  const coverageMap = createCoverageMap(Object.fromEntries(files.map((file) => [file.path, file])));
  const context = createContext({
    dir,
    coverageMap,
    sourceFinder: textOf,
  });
  // By their files: the package's index loads them by a computed path, which cannot be bundled.
  const reports: (new (options: object) => ReportBase)[] = [
    require("istanbul-reports/lib/text"),
    require("istanbul-reports/lib/lcovonly"),
    require("istanbul-reports/lib/html"),
  ];
  for (const [index, Report] of reports.entries())
    new Report(index === 0 ? { file: "table.txt", maxCols: 110 } : {}).execute(context);
  return coverageMap.getCoverageSummary();
}

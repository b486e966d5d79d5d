import { readdirSync, readFileSync, rmSync } from "node:fs";
import { join, relative } from "node:path";
import { DIST } from "../../shared/paths.ts";
import type { Settings } from "../../shared/settings/table.ts";
import { BuildFolder } from "../base/build-folder.ts";
import { note, warn } from "../base/messages.ts";
import { describeGaps } from "../coverage/c-coverage.ts";
import type { Coverage } from "../coverage/collect.ts";
import type { Totals } from "../coverage/istanbul.ts";
import type { Measured } from "../coverage/measured.ts";
import type { RunContext } from "../execute/run-context.ts";
import { byteOrder } from "../plan/patterns.ts";
import { isBinary } from "../plan/programs.ts";
import type { Test } from "../plan/test.ts";
import type { Scoreboard } from "../report/scoreboard.ts";

const coverageFolder = (buildDir: string): BuildFolder => new BuildFolder(buildDir, "coverage", note);

/** Empties the folder of the reports, so that none from an earlier run is taken for this one's. */
export function clearCoverage(buildDir: string): void {
  const folder = coverageFolder(buildDir);
  folder.create();
  for (const name of readdirSync(folder.path())) {
    if (name !== ".gitignore") rmSync(folder.path(name), { recursive: true, force: true });
  }
}

/** Clears the counts of C and C++. The tests that dut builds must have been built. */
export function beginCoverage({ call, builder }: RunContext, coverage: Coverage, suite: Test[]): void {
  const programs = suite.flatMap(({ path, isCompiled }) =>
    isCompiled ? (builder?.programOf(path) ?? []) : isBinary(path) ? path : [],
  );
  coverage.begin(programs, (call.make?.values ?? process.env).GCOV ?? "");
}

type Fault = [name: string, message: string];

/** Writes the reports, and shows the table. */
function writeCoverage({ files }: Measured, buildDir: string, board: Scoreboard): Totals {
  const folder = coverageFolder(buildDir);
  // A test may have cleaned the build.
  folder.create();
  const { writeReports } = require(
    join(DIST, "istanbul", "index.js"),
  ) as typeof import("../coverage/istanbul.ts");
  const totals = writeReports(
    files.toSorted((a, b) => byteOrder(a.path, b.path)),
    folder.path(),
  );
  const [html, lcov] = ["index.html", "lcov.info"].map((name) => relative(".", folder.path(name)));
  board.report({
    type: "remark",
    text: `\n${readFileSync(folder.path("table.txt"), "utf8")}Written: ${html}, ${lcov}`,
  });
  return totals;
}

/** Reports the coverage of a whole suite. Gives what fails the run, such as a percentage under `coverageMin`. */
export function judgeCoverage(
  measured: Measured,
  { buildDir, coverageMin }: Pick<Settings, "buildDir" | "coverageMin">,
  board: Scoreboard,
): Fault[] {
  const { files, lacksAllC, unbuilt, hasCTests } = measured;
  const gaps = describeGaps(measured);
  const noSource = "the tests load no source outside their own folder. Name the sources in DUT_COVERAGE_SRC";
  if (files.length === 0) return [["there is nothing to cover", gaps || noSource]];
  const totals = writeCoverage(measured, buildDir, board);
  const faults: Fault[] = [];
  // With tests in C, a threshold that only TypeScript meets would say too much.
  if ((lacksAllC || unbuilt.length > 0) && hasCTests && coverageMin > 0)
    faults.push(["DUT_COVERAGE_MIN cannot be applied to C", gaps]);
  else if (gaps) warn(gaps);
  for (const kind of ["lines", "branches"] as const) {
    const { covered, total } = totals[kind];
    if (100 * covered >= coverageMin * total) continue;
    const percent = Math.floor((10_000 * covered) / total) / 100;
    faults.push([
      `${percent}% of ${kind} are covered`,
      `${covered} of ${total}, and DUT_COVERAGE_MIN is ${coverageMin}`,
    ]);
  }
  return faults;
}

/** Reports a run's coverage, and gives it. A shard has only a part of it, so it leaves the threshold to dut_merge. */
export async function concludeCoverage(
  { compiler, settings, builder }: RunContext,
  coverage: Coverage,
  board: Scoreboard,
): Promise<Measured> {
  const { measured, problems, unread } = await coverage.gather(compiler, builder !== undefined);
  const isEmpty = measured.files.length === 0;
  const faults: Fault[] = [];
  if (unread.length > 0) faults.push(["the counts of C cannot be read", unread.join("\n")]);
  if (problems.length > 0) faults.push(["a source does not compile", problems.join("\n")]);
  if (settings.shard) {
    if (!isEmpty) writeCoverage(measured, settings.buildDir, board);
    if (settings.coverageMin > 0)
      board.report({ type: "remark", text: "dut_merge applies DUT_COVERAGE_MIN to the sum of all shards" });
  } else if (!isEmpty || faults.length === 0) faults.push(...judgeCoverage(measured, settings, board));
  if (faults.length > 0) board.fail("coverage", faults);
  return measured;
}

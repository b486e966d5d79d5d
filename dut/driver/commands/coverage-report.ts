import { readdirSync, readFileSync, rmSync } from "node:fs";
import { join, relative } from "node:path";
import { DIST } from "../../shared/paths.ts";
import { BuildFolder } from "../base/build-folder.ts";
import { note, warn } from "../base/messages.ts";
import type { Coverage } from "../coverage/collect.ts";
import type { RunContext } from "../execute/run-context.ts";
import { isBinary } from "../plan/programs.ts";
import type { Test } from "../plan/test.ts";
import type { Scoreboard } from "../report/scoreboard.ts";

const coverageFolder = (buildDir: string): BuildFolder => new BuildFolder(buildDir, "coverage", note);

/** Empties the folder of the reports, so that none from an earlier run is taken for this one's. */
export function clearCoverage(buildDir: string): void {
  const folder = coverageFolder(buildDir);
  folder.create();
  for (const name of readdirSync(folder.path())) {
    if (name !== ".gitignore") rmSync(folder.path(name), { recursive: true });
  }
}

/** Clears the counts of C and C++. The tests that dut builds must have been built. */
export function beginCoverage({ call, builder }: RunContext, coverage: Coverage, suite: Test[]): void {
  const programs = suite.flatMap(({ path, isCompiled }) =>
    isCompiled ? (builder?.programOf(path) ?? []) : isBinary(path) ? path : [],
  );
  coverage.begin(programs, (call.make?.values ?? process.env).GCOV ?? "");
}

/** Writes the coverage reports, shows the table, and fails the run if it is under the threshold. */
export async function concludeCoverage(
  { compiler, settings, builder }: RunContext,
  coverage: Coverage,
  board: Scoreboard,
): Promise<void> {
  const { files, problems, unread, gap } = await coverage.gather(compiler);
  const faults: [name: string, message: string][] = [];
  if (unread.length > 0) faults.push(["the counts of C cannot be read", unread.join("\n")]);
  if (files.length === 0) {
    const why =
      gap?.message ??
      "the tests load no source outside their own folder. Name the sources in DUT_COVERAGE_SRC";
    board.fail("coverage", faults.length > 0 ? faults : [["there is nothing to cover", why]]);
    return;
  }
  const folder = coverageFolder(settings.buildDir);
  // A test may have cleaned the build.
  folder.create();
  const { writeReports } = require(
    join(DIST, "istanbul", "index.js"),
  ) as typeof import("../coverage/istanbul.ts");
  const totals = writeReports(files, folder.path());
  const [html, lcov] = ["index.html", "lcov.info"].map((name) => relative(".", folder.path(name)));
  board.report({
    type: "remark",
    text: `\n${readFileSync(folder.path("table.txt"), "utf8")}Written: ${html}, ${lcov}`,
  });
  // With tests in C, a threshold that only TypeScript meets would say too much.
  if (gap?.spoilsThreshold && builder && settings.coverageMin > 0)
    faults.push(["DUT_COVERAGE_MIN cannot be applied to C", gap.message]);
  else if (gap) warn(gap.message);
  if (problems.length > 0) faults.push(["a source does not compile", problems.join("\n")]);
  for (const kind of ["lines", "branches"] as const) {
    const { covered, total } = totals[kind];
    if (100 * covered >= settings.coverageMin * total) continue;
    const percent = Math.floor((10_000 * covered) / total) / 100;
    faults.push([
      `${percent}% of ${kind} are covered`,
      `${covered} of ${total}, and DUT_COVERAGE_MIN is ${settings.coverageMin}`,
    ]);
  }
  if (faults.length > 0) board.fail("coverage", faults);
}

import { relative, resolve } from "node:path";
import { SettingError } from "../../shared/setting-error.ts";
import type { Settings } from "../../shared/settings/table.ts";
import type { Invocation } from "../base/invocation.ts";
import { note } from "../base/messages.ts";
import { Coverage } from "../coverage/collect.ts";
import { sumOf, withPaths } from "../coverage/measured.ts";
import type { Scoreboard } from "../report/scoreboard.ts";
import type { Shard } from "../shards/format.ts";
import { judgeCoverage } from "./coverage-report.ts";

/** Whether the shards ran under dut_coverage. Refuses a mix, and a threshold that was meant for shards without coverage. */
export function haveCoverage(
  shards: Shard[],
  { coverageMin }: Settings,
  { origins, make }: Invocation,
): boolean {
  const lacking = shards.find((shard) => shard.coverageMin === undefined);
  if (!lacking) return true;
  const problem = `${lacking.path} has no coverage`;
  if (shards.some((shard) => shard.coverageMin !== undefined))
    throw new SettingError(`${problem}, and other shards have. Run them all with dut_coverage`);
  if (coverageMin === 0) return false;
  // A value for the whole makefile is there for dut_coverage, and a run of dut_test passes over it too.
  if (origins.DUT_COVERAGE_MIN !== "file" || make?.scoped.includes("DUT_COVERAGE_MIN"))
    throw new SettingError(
      `DUT_COVERAGE_MIN cannot be applied: ${problem}. Run the shards with dut_coverage`,
    );
  note("the shards did not run under dut_coverage, so DUT_COVERAGE_MIN is not applied");
  return false;
}

/** Reports the sum of the shards' coverage. The highest threshold holds, whichever step was given it. */
export function mergeCoverage(shards: Shard[], settings: Settings, board: Scoreboard): void {
  const lacking = shards.find(({ coverage }) => !coverage);
  const coverageMin = Math.max(settings.coverageMin, ...shards.map((shard) => shard.coverageMin ?? 0));
  const parts = shards.flatMap(({ coverage }) =>
    coverage ? withPaths(coverage, (path) => resolve(path)) : [],
  );
  const sum = sumOf(parts);
  const known = new Set(sum.named);
  const added = new Coverage(settings).namedSources().find((path) => !known.has(path));
  const missing = lacking
    ? `${lacking.path} has no coverage`
    : added && `no shard had ${relative(".", added)}`;
  const faults: [string, string][] = missing
    ? [["a part is missing", `${missing}. Run the shards again`]]
    : judgeCoverage(sum, { ...settings, coverageMin }, board);
  if (faults.length > 0) board.fail("coverage", faults);
}

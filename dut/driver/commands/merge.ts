import type { RunEvent } from "../../protocol/events.ts";
import { SettingError } from "../../shared/setting-error.ts";
import { readSettings } from "../../shared/settings/read.ts";
import type { Invocation } from "../base/invocation.ts";
import { warn, warningsOfRun } from "../base/messages.ts";
import { planSuite, requireWholeFiles } from "../plan/plan.ts";
import { Scoreboard, THE_RUN } from "../report/scoreboard.ts";
import type { Shard } from "../shards/format.ts";
import { gatherShards } from "../shards/gather.ts";
import { shardFolder } from "../shards/paths.ts";
import { requireThisCheckout } from "../shards/vouch.ts";
import { clearCoverage } from "./coverage-report.ts";
import { haveCoverage, mergeCoverage } from "./merge-coverage.ts";
import { openReporting } from "./open-reporting.ts";

/** A shard's events, in which each turn names the shard. */
function eventsOf({ events, index: shard }: Shard): RunEvent[] {
  return events.map((event) =>
    event.type === "file-end" && event.turn ? { ...event, turn: { ...event.turn, shard } } : event,
  );
}

/** The events of each file, from its start to its end. A shard's own failures are among them. */
function sections(shards: Shard[]): { file: string; events: RunEvent[] }[] {
  const found: ReturnType<typeof sections> = [];
  let open: RunEvent[] | undefined;
  for (const event of shards.flatMap(eventsOf)) {
    if (event.type === "file-start") {
      open = [];
      found.push({ file: event.file, events: open });
    }
    open?.push(event);
    if (event.type === "file-end") open = undefined;
  }
  return found;
}

/** dut_merge: reports the results of all shards as one run in order would have. */
export async function merge(call: Invocation): Promise<number> {
  const settings = readSettings(call.rawSettings);
  const suite = planSuite(settings, warn);
  requireWholeFiles(suite, "dut_merge");
  const files = suite.map(({ file }) => file);
  if (settings.repeat > 1)
    throw new SettingError(
      "dut_merge and DUT_REPEAT do not go together: a shard has one result for each file",
    );
  const shards = gatherShards(shardFolder(settings));
  requireThisCheckout(shards, files, settings);
  const other =
    call.rawSettings.DUT_SEED?.trim() && shards.find(({ seed = settings.seed }) => seed !== settings.seed);
  if (other) throw new SettingError(`${other.path} ran with other settings: DUT_SEED was ${other.seed}`);
  const countsCoverage = haveCoverage(shards, settings, call);
  if (countsCoverage) clearCoverage(settings.buildDir);
  const reporting = openReporting(call, settings);
  const board = new Scoreboard(
    reporting.reports,
    call.keepGoing || shards.every(({ keepGoing }) => keepGoing),
  );
  const places = new Map(files.map((file, index) => [file, index]));
  const place = ({ file }: { file: string }): number => places.get(file) ?? files.length;
  const notRun = new Set(files);
  const warnings = new Map<string, string>();
  let isStrict = settings.strict;
  board.report({ type: "run-start", files: files.length });
  for (const { file, events } of sections(shards).sort((a, b) => place(a) - place(b))) {
    if (board.halt && places.has(file)) continue;
    // Each shard has most of these, and the report is to have them once.
    if (file === THE_RUN) {
      for (const event of events)
        if (event.type === "check") warnings.set(event.name, event.details?.message ?? "");
      isStrict ||= events.some((event) => event.type === "check" && event.status === "fail");
      continue;
    }
    for (const event of events) board.report(event);
    notRun.delete(file);
  }
  const retired: Record<string, string> = {};
  for (const { index, count, events } of shards) {
    const end = events.at(-1);
    if (end?.type !== "run-end") continue;
    if (end.halt) board.halt ??= `shard ${index}/${count} halted: ${end.halt}`;
    Object.assign(retired, end.retired);
  }
  const [missed] = notRun;
  if (missed !== undefined) board.halt ??= `${missed} ran in no shard`;
  board.requireChecks(settings.tags);
  if (countsCoverage && !board.halt) mergeCoverage(shards, settings, board);
  for (const message of warningsOfRun()) warnings.set(message.split("\n", 1)[0] ?? "", message);
  board.warn([...warnings.values()], isStrict);
  return reporting.finish(board.close([...notRun], reporting.interrupt, retired));
}

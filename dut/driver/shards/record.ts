import { mkdirSync } from "node:fs";
import { relative } from "node:path";
import type { Report } from "../../protocol/events.ts";
import { digest } from "../../shared/disk/digest.ts";
import { BuildFolder } from "../base/build-folder.ts";
import { note } from "../base/messages.ts";
import { type Measured, withPaths } from "../coverage/measured.ts";
import type { RunContext } from "../execute/run-context.ts";
import type { PlannedTest } from "../plan/needs.ts";
import { planShards } from "../plan/plan.ts";
import { conditionsOf } from "./checkout.ts";
import { ShardWriter } from "./format.ts";
import { Ledger } from "./ledger.ts";
import { shardFolder } from "./paths.ts";

/** Begins a shard's result. The caller gives `ledger` what each file used, and `close` follows the run's last event. */
export function recordShard(
  { call, settings, compiler, coverage }: RunContext,
  shard: { index: number; count: number },
  suite: PlannedTest[],
): { report: Report; ledger: Ledger; close(measured?: Measured): void } {
  if (settings.shardDir) mkdirSync(settings.shardDir, { recursive: true });
  else new BuildFolder(settings.buildDir, "shards", note).create();
  const shards = planShards(suite, settings);
  const writer = new ShardWriter(shardFolder(settings), {
    ...shard,
    files: suite.map(({ file }) => file),
    keepGoing: call.keepGoing,
    conditions: conditionsOf(settings, coverage !== undefined),
    coverageMin: coverage && settings.coverageMin,
    seed: settings.seed,
    split: digest(suite.map((test) => shards.get(test)).join()),
  });
  const ledger = new Ledger(settings);
  for (const { path, source } of suite) ledger.source(source ?? path);
  compiler.onRead(ledger.source);
  return {
    report: writer.report,
    ledger,
    close: (measured) =>
      writer.close({
        ...ledger.close(),
        coverage: measured && withPaths(measured, (path) => relative(".", path)),
      }),
  };
}

import { seededRandom, shuffled } from "../../shared/seeded.ts";
import { SettingError } from "../../shared/setting-error.ts";
import type { Settings } from "../../shared/settings/table.ts";
import { note } from "../base/messages.ts";
import { unbuiltSources } from "./c-sources.ts";
import { chooseFiles } from "./choose-files.ts";
import { discover, placeOfTests } from "./discover.ts";
import { type ImportGraph, importsIn } from "./imports.ts";
import { needsFirst, type PlannedTest, requireNeedsFirst } from "./needs.ts";
import { split } from "./shard-split.ts";
import { strandedData } from "./stored-data.ts";
import { strayWarnings } from "./strays.ts";
import { suggestTests } from "./suggest.ts";
import { givenTimes } from "./times.ts";

/** Refuses DUT_ONLY=path:line where `what` can only deal with whole files. */
export function requireWholeFiles(suite: PlannedTest[], what: string): void {
  if (suite.some(({ lines }) => lines))
    throw new SettingError(
      `${what} and a line in DUT_ONLY do not go together: a shard's result is that of whole files`,
    );
}

/** The selected files and those that they need, of all shards. Refuses a run that would test nothing. */
export function planSuite(settings: Settings, warn: (message: string) => void): PlannedTest[] {
  const found = discover(settings);
  const stranded = strandedData(found.tests);
  for (const warning of [...found.warnings, ...strayWarnings(found, settings), ...stranded.warnings])
    warn(warning);
  const [unbuilt] = settings.strict ? unbuiltSources(found) : [];
  if (unbuilt) {
    throw new SettingError(
      `DUT_STRICT=1 refuses a test that is not run: ${unbuilt.file}. If it is no test, leave it out with ! in DUT_TESTS`,
    );
  }
  if (found.tests.length === 0) {
    throw new SettingError(
      `no test files in ${placeOfTests(settings)}. A test is named like 00010_name.ts; dut_info says what was passed over${suggestTests(settings)}`,
    );
  }
  const suite = chooseFiles(found.tests, settings, { note, warn });
  for (const test of suite) test.strandedData = stranded.owed.get(test.path);
  if (settings.shard) requireWholeFiles(suite, "DUT_SHARD");
  for (const { warnings } of suite) for (const warning of warnings) warn(warning);
  if (settings.order === "strict") requireNeedsFirst(suite);
  return suite;
}

/** The shard of each file of a suite. */
export function planShards(suite: PlannedTest[], { shard, shardTimes }: Settings): Map<PlannedTest, number> {
  return split(suite, shard?.count ?? 1, givenTimes(shardTimes, suite));
}

/** The files of a suite that this run has, in the order of its report. */
export function planRun(suite: PlannedTest[], settings: Settings): PlannedTest[] {
  const { order, seed, shard } = settings;
  const shards = shard && planShards(suite, settings);
  const tests = shards ? suite.filter((test) => shards.get(test) === shard.index) : suite;
  return order === "random" ? needsFirst(shuffled(tests, seededRandom(seed, "files"))) : tests;
}

/** Some files of a suite and what they need, in the suite's order. Refuses to choose none. */
function narrowTo(suite: PlannedTest[], chosen: PlannedTest[], refusal: string): PlannedTest[] {
  if (chosen.length === 0) throw new SettingError(refusal);
  const needed = new Set(needsFirst(chosen));
  return suite.filter((test) => needed.has(test));
}

/** The files of a suite that import dut/bench, and what they need. */
export function withBenchmarks(suite: PlannedTest[]): PlannedTest[] {
  const chosen = suite.filter(({ path, text }) => importsIn(path, text).includes("dut/bench"));
  return narrowTo(suite, chosen, 'there is no benchmark: no selected test file imports "dut/bench"');
}

async function reachesRandom({ path }: PlannedTest, graph: ImportGraph): Promise<boolean> {
  // A FUZZ may be in a worker thread.
  for await (const specifiers of graph.specifiersFrom(path, ["import", "url"]))
    if (specifiers.includes("dut/random")) return true;
  return false;
}

/** The files of a suite that import dut/random, also through the project's modules, and what they need. */
export async function withFuzzing(suite: PlannedTest[], graph: ImportGraph): Promise<PlannedTest[]> {
  const chosen: PlannedTest[] = [];
  for (const test of suite) if (!test.isProgram && (await reachesRandom(test, graph))) chosen.push(test);
  return narrowTo(suite, chosen, 'there is nothing to fuzz: no selected test file imports "dut/random"');
}

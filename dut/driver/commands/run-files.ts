import { spawnSync } from "node:child_process";
import { resolve } from "node:path";
import type { Target } from "../../protocol/code.ts";
import type { Report } from "../../protocol/events.ts";
import { idleExclusions, unmatchedCases } from "../../shared/case-filter.ts";
import { builtPrograms } from "../../shared/programs/built.ts";
import { SettingError } from "../../shared/setting-error.ts";
import { readSettings } from "../../shared/settings/read.ts";
import type { Settings } from "../../shared/settings/table.ts";
import { isOwn } from "../../shared/source-paths.ts";
import { optimiseLater } from "../../shared/tuning.ts";
import { BuildFolder } from "../base/build-folder.ts";
import type { Invocation } from "../base/invocation.ts";
import { note, warn, warningsOfRun } from "../base/messages.ts";
import { testEnvironment } from "../base/test-environment.ts";
import { CBuilder } from "../c/builder.ts";
import { toolchainOf } from "../c/toolchain.ts";
import { Compiler } from "../compile/compiler.ts";
import { stopEsbuild } from "../compile/transform.ts";
import { Coverage } from "../coverage/collect.ts";
import { BatsSuites } from "../execute/bats-suites.ts";
import { HostPool } from "../execute/host-pool.ts";
import { ProcessGroups } from "../execute/process-groups.ts";
import type { RunContext, RunTarget } from "../execute/run-context.ts";
import { scriptRunner } from "../execute/run-script.ts";
import { SetupHost } from "../execute/setup-host.ts";
import { requireTagsInTests } from "../plan/choose-files.ts";
import { discover } from "../plan/discover.ts";
import { markFrameworks } from "../plan/frameworks.ts";
import { ImportGraph } from "../plan/imports.ts";
import { checkLoaders } from "../plan/loaders.ts";
import type { PlannedTest } from "../plan/needs.ts";
import { planRun, planSuite } from "../plan/plan.ts";
import { Scoreboard } from "../report/scoreboard.ts";
import { historyReport } from "../reuse/history.ts";
import { timesReport } from "../reuse/last-times.ts";
import { Results } from "../reuse/results.ts";
import { placeTests } from "../runners/place.ts";
import { buildAhead } from "../schedule/build-ahead.ts";
import { FileRunner } from "../schedule/file-runner.ts";
import { allJobSlots } from "../schedule/job-slots.ts";
import { runRounds } from "../schedule/rounds.ts";
import { recordShard } from "../shards/record.ts";
import { beginCoverage, clearCoverage, concludeCoverage } from "./coverage-report.ts";
import { openReporting } from "./open-reporting.ts";

/** Refuses settings that do not go together, and commands that cannot start. */
export function checkCommands(settings: Settings): void {
  const { ldFlags, wrap, wrapObjs, shard, repeat, cases, shardTimes, junit, html } = settings;
  const paths = Object.entries({ DUT_SHARD_TIMES: shardTimes, DUT_JUNIT: junit, DUT_HTML: html }).filter(
    ([, path]) => path,
  );
  for (const [index, [variable, path]] of paths.entries()) {
    const [other] = paths.slice(index + 1).find(([, later]) => resolve(later) === resolve(path)) ?? [];
    if (other)
      throw new SettingError(
        `${variable} and ${other} name one file, and ${other} overwrites it. Give each its own`,
      );
  }
  if (shard && cases)
    throw new SettingError(
      "DUT_SHARD and DUT_CASE do not go together: no shard could tell that a name is misspelt",
    );
  if (shard && repeat > 1)
    throw new SettingError(
      "DUT_SHARD and DUT_REPEAT do not go together: a shard has one result for each file",
    );
  for (const [variable, [wrapper]] of Object.entries({ DUT_WRAP: wrap, DUT_WRAP_OBJS: wrapObjs })) {
    if (wrapper && spawnSync("/bin/sh", ["-c", 'command -v "$0"', wrapper]).status !== 0)
      throw new SettingError(`${variable} is wrong: cannot find ${wrapper}`);
  }
  if (ldFlags.length === 0) return;
  const { status, stderr } = spawnSync(process.execPath, [...ldFlags, "--version"], { encoding: "utf8" });
  if (status !== 0) throw new SettingError(`DUT_LD_FLAGS is wrong: ${stderr.trim()}`);
}

function requireSomethingToWrap(settings: Settings): void {
  if (settings.wrapObjs.length === 0 || builtPrograms({ ...settings, root: "." }).length > 0) return;
  if (!discover(settings).tests.some(({ isCompiled }) => isCompiled))
    throw new SettingError("DUT_WRAP_OBJS has nothing to wrap: DUT_OBJS names no program");
}

/** Gives the run a builder if it has C tests. With several job slots, it builds them all now, and else each in its turn. */
async function prepareCTests(context: RunContext, suite: PlannedTest[]): Promise<void> {
  const { call, target, settings, coverage, interrupt } = context;
  if (target.fileOptions?.lists || !suite.some(({ isCompiled }) => isCompiled)) return;
  context.builder = new CBuilder(settings, toolchainOf(call), scriptRunner(context));
  const slots = allJobSlots(call);
  // Coverage must clear the counts of every program before the first file runs.
  if (slots.isParallel || coverage)
    await buildAhead(context.builder, planRun(suite, settings), slots, interrupt);
}

async function resolveOwn(compiler: Compiler, specifier: string, from: string): Promise<string | undefined> {
  for (const kind of ["import", "require"] as const) {
    const { value } = await compiler.answer({ ask: "target", specifier, from, kind });
    if ("id" in value) return isOwn(value.id) ? value.id : undefined;
  }
  return undefined;
}

/** Decides who runs the files of Vitest, Jest and Mocha. */
function placeRunnersTests(
  context: RunContext,
  suite: PlannedTest[],
  graph: ImportGraph,
): Promise<RunContext["placements"]> {
  const { settings, environment, compiler, coverage } = context;
  return placeTests(suite, {
    ...{ settings, environment, graph, run: scriptRunner(context) },
    cache: new BuildFolder(settings.buildDir, "cache", note),
    prefersHosts: coverage && "only a host counts coverage",
    resolve: async (specifier, from, rules) =>
      (await compiler.answer({ ask: "target", specifier, from, kind: "import", rules })).value as Target,
  });
}

async function closeBatsSuites({ batsSuites, settings }: RunContext, board: Scoreboard): Promise<void> {
  for (const [file, problem] of await batsSuites.close(settings.timeout))
    board.fail(file, [["teardown_suite", problem]]);
}

/** Fails the run for what processes have told of after their files were over. */
function reportStragglers({ lateFailures, groups }: RunContext, board: Scoreboard, results: Results): void {
  for (const [file, line] of lateFailures) {
    board.fail(`${file} (after its end)`, [
      [line, "a child of the program printed this. Have the program wait for its children"],
    ]);
  }
  const { findings } = groups.logs.take();
  if (findings.length === 0) return;
  // Any file may have started that process.
  results.forgetAll();
  board.fail(
    "a process outside the test files",
    findings.map(({ name, details }) => [name, details?.message ?? name]),
  );
}

async function runSuite(context: RunContext, reports: Report[]): Promise<boolean> {
  const { call, target, settings, compiler, coverage, interrupt } = context;
  const pool = new HostPool(context);
  const mayWarmUp = !target.reusesResults && !settings.setup;
  // Named tests may well all be programs, so there the plan comes first.
  const isNamed = settings.tests.length + settings.byStatus.length > 0;
  if (mayWarmUp && !isNamed) pool.warmUp();
  const planned = planSuite(settings, warn);
  if (!target.fileOptions?.lists) requireSomethingToWrap(settings);
  const imports = new ImportGraph((specifier, from) => resolveOwn(compiler, specifier, from));
  const suite = (await target.choose?.(planned, imports)) ?? planned;
  checkLoaders(suite, settings, coverage ? "coverage" : target.fileOptions?.fuzz && "dut_fuzz", warn);
  await compiler.checkFlags();
  if (coverage) clearCoverage(settings.buildDir);
  const shard = settings.shard && recordShard(context, settings.shard, suite);
  // This reads sources, so it comes once the shard is recording which ones are read.
  if (settings.tags) await requireTagsInTests(discover(settings).tests, imports);
  await markFrameworks(suite, imports);
  context.placements = await placeRunnersTests(context, suite, imports);
  const needsHost = (test: PlannedTest): boolean =>
    !test.printsTap && (context.placements.get(test)?.way ?? "host") === "host";
  if (mayWarmUp && isNamed && suite.some(needsHost)) pool.warmUp();
  const board = new Scoreboard(
    [
      ...reports,
      historyReport(context, suite),
      timesReport(context, suite),
      ...(shard ? [shard.report] : []),
    ],
    call.keepGoing,
  );
  await prepareCTests(context, suite);
  if (coverage) beginCoverage(context, coverage, suite);
  const setup = settings.setup && !target.skipsSetup ? new SetupHost(context, board) : undefined;
  const isReady = (await setup?.start()) ?? true;
  const results = new Results(context);
  const warningsBefore = warningsOfRun().length;
  const runner = new FileRunner(context, pool, results, shard?.ledger);
  if (suite.length > 10 && !target.reusesResults) optimiseLater();
  const notRun = isReady
    ? await runRounds(context, suite, runner, board)
        .finally(() => closeBatsSuites(context, board))
        .finally(() => setup?.stop())
    : suite.map(({ file }) => file);
  await runner.closeHandOffs(board);
  reportStragglers(context, board, results);
  // Such a warning would not come again if the files were reused.
  if (warningsOfRun().length > warningsBefore) results.forgetAll();
  results.writeToDisk();
  const problem =
    board.hasFailed || interrupt.aborted ? undefined : unmatchedCases(settings.cases, runner.matchedTerms);
  if (!board.halt) for (const warning of idleExclusions(settings.cases, runner.excludingTerms)) note(warning);
  if (problem) board.fail("DUT_CASE", [[problem, problem]]);
  if (!shard && !target.fileOptions?.lists && suite.length > 0 && !interrupt.aborted)
    board.requireChecks(settings.tags);
  const measured =
    coverage && !board.halt && !interrupt.aborted
      ? await concludeCoverage(context, coverage, board)
      : undefined;
  target.conclude?.(board);
  if (!target.fileOptions?.lists) board.warn(warningsOfRun(), settings.strict);
  const passed = board.close(notRun, interrupt, pool.retired);
  shard?.close(measured);
  return passed;
}

/** Runs the files as a target wants them, and returns the exit status. */
export async function runFiles(call: Invocation, target: RunTarget): Promise<number> {
  const settings = readSettings({ ...call.rawSettings, ...target.overrides });
  checkCommands(settings);
  const coverage = target.countsCoverage ? new Coverage(settings) : undefined;
  const compiler = new Compiler(settings, warn, target.fileOptions?.fuzz ? "probes" : coverage?.counts);
  const reporting = openReporting(call, settings, target.report);
  const { stdout, interrupt, reports, activity } = reporting;
  const groups = new ProcessGroups(settings.wrapObjs, call.make !== undefined);
  const environment = testEnvironment();
  const context = {
    call,
    target,
    settings,
    environment,
    compiler,
    coverage,
    groups,
    batsSuites: new BatsSuites({ groups, environment, interrupt }),
    stdout,
    activity,
    interrupt,
    placements: new Map(),
    lateFailures: new Map<string, string>(),
  };
  const passed = await runSuite(context, reports)
    .finally(() => Promise.all([groups.close(), stopEsbuild()]))
    .finally(() => coverage?.children.close())
    .catch(async (error: Error) => {
      await reporting.abandon(error.message);
      throw error;
    });
  return reporting.finish(passed);
}

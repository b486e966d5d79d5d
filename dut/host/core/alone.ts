// A test file that runs without the driver, as under `npx tsx`, prints its own TAP and judges itself.

import { realpathSync } from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { basename, relative } from "node:path";
import { pathToFileURL } from "node:url";
import { getEnvironmentData, isMainThread } from "node:worker_threads";
import {
  type CaseEvent,
  type CheckResult,
  inCase,
  isFailure,
  noTotals,
  summaryLine,
  tally,
} from "../../protocol/events.ts";
import type { FileOptions } from "../../protocol/job.ts";
import { fileOptions } from "../../protocol/job.ts";
import { type EndFacts, judge, strictly, verdictCheck } from "../../protocol/verdict.ts";
import { TAP_HEADER, tapComment, tapPoint } from "../../protocol/write-tap.ts";
import { unmatchedCases } from "../../shared/case-filter.ts";
import { SettingError } from "../../shared/setting-error.ts";
import { readSettings } from "../../shared/settings/read.ts";
import { LineSplitter } from "../../shared/text/lines.ts";
import { countAssertionsEverywhere } from "./cases/assertions.ts";
import { runCases } from "./cases/run.ts";
import { prepareReplay, REPLAY_CHANNEL, REPLAYING } from "./checks/signal-replay.ts";
import { Lifecycle } from "./lifecycle/lifecycle.ts";
import { die } from "./lifecycle/process-events.ts";
import { redirect } from "./lifecycle/stdio.ts";
import type { Channel } from "./state/channel.ts";
import { currentFile, setCurrentFile, startOnDemand } from "./state/current.ts";
import { Misuse } from "./state/errors.ts";
import { SharedCell } from "./state/shared-cells.ts";
import { writeAll } from "./state/sync-io.ts";
import { TestFile, THREAD_KEY, type ThreadData } from "./state/test-file.ts";

function write(text: string): void {
  try {
    if (!REPLAYING) writeAll(1, text);
  } catch {
    // Nobody reads the results any more.
    die(1);
  }
}

class StandardOutput implements Channel {
  readonly totals = noTotals();
  readonly #lines = new LineSplitter((line) => write(tapComment(line)));
  readonly #options: FileOptions;
  lastCheck: string | undefined;
  runningCase: string | undefined;

  constructor(options: FileOptions) {
    this.#options = options;
  }

  check(made: CheckResult, number: number): void {
    const check = inCase(this.runningCase, this.#options.strict ? strictly(made) : made);
    this.flush();
    this.lastCheck = check.name;
    tally(this.totals, check);
    write(tapPoint(number, check, this.#options.root));
  }

  case(event: CaseEvent): void {
    this.runningCase = event.type === "case-start" ? event.name : undefined;
  }

  output(text: string): void {
    this.#lines.write(text);
  }

  remark(text: string): void {
    this.output(`${text}\n`);
  }

  flush(): void {
    this.#lines.flush();
  }
}

function mainScript(): string {
  try {
    return realpathSync(process.argv[1] ?? "");
  } catch {
    return process.argv[1] ?? "";
  }
}

function optionsFromEnvironment(): FileOptions {
  try {
    return fileOptions(readSettings(process.env), mainScript());
  } catch (error) {
    if (!(error instanceof SettingError)) throw error;
    writeAll(2, `dut: ${error.message}\n`);
    return die(2);
  }
}

function conclude(file: TestFile, output: StandardOutput, ending: EndFacts, status: number): void {
  const { checks, options } = file;
  const { totals, lastCheck, runningCase } = output;
  output.runningCase = undefined;
  const failures = Math.max(file.failures, totals.failed);
  const { outcome, details } = judge({
    checks,
    failures,
    planned: checks,
    lastCheck,
    runningCase,
    ending,
    status,
    signal: null,
  });
  output.flush();
  // Worker threads have totals of their own; only the shared counters cover them.
  Object.assign(totals, { failed: failures, passed: checks - failures - totals.warned - totals.skipped });
  if (details) output.check(verdictCheck(relative(options.root, options.path), details), checks + 1);
  Atomics.store(file.cells, SharedCell.halted, 1);
  write(`1..${checks + (details ? 1 : 0)}\n`);
  if (!REPLAYING) writeAll(2, summaryLine(totals));
  process.exitCode = isFailure(outcome) ? 1 : 0;
}

// Importing the main module once more runs nothing, and settles when its top level has.
async function topLevel(path: string): Promise<unknown> {
  await new Promise((resolve) => setImmediate(resolve));
  const { mainModule } = process as { mainModule?: NodeJS.Module };
  if (mainModule) return mainModule.exports;
  return process.argv[1] === undefined ? undefined : import(pathToFileURL(path).href);
}

function start(): TestFile {
  const inherited = isMainThread ? undefined : (getEnvironmentData(THREAD_KEY) as ThreadData | undefined);
  const options = inherited?.options ?? { ...optionsFromEnvironment(), replaying: REPLAYING };
  const output = new StandardOutput(options);
  const file = new TestFile(options, options.replaying ? REPLAY_CHANNEL : output, inherited?.cells);
  if (inherited) return file;
  let hasToldSeed = false;
  const seed = (): void => {
    if (!hasToldSeed) file.remark(`DUT_SEED=${options.seed}`);
    hasToldSeed = true;
  };
  file.log = { scratch() {}, seed };
  setCurrentFile(file);
  countAssertionsEverywhere(require("node:assert"));
  syncBuiltinESMExports();
  prepareReplay(
    [process.execPath, ...process.execArgv, ...process.argv.slice(1)],
    { ...process.env, DUT_SEED: String(options.seed) },
    "ignore",
  );
  write(TAP_HEADER + tapComment(relative(options.root, options.path)));
  redirect("stdout", (text) => file.print(text));
  void new Lifecycle(file, {
    load: async () => {
      await runCases(file, await topLevel(options.path));
      const problem = unmatchedCases(options.cases, file.notes.matched ?? []);
      if (problem) throw new Misuse(problem);
    },
    exiting: (ending, status) => conclude(file, output, ending, status),
  }).run();
  return file;
}

/**
 * Lets this process report by itself, unless a host has it in hand. A numbered script starts at
 * once, so that it fails if it makes no check; any other starts with its first check.
 */
export function allowRunningAlone(): void {
  startOnDemand(start);
  if (isMainThread && /^\d+[_-]/.test(basename(process.argv[1] ?? ""))) currentFile();
}

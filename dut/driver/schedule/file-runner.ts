import { type FileEnd, isFailure, type Report } from "../../protocol/events.ts";
import type { Settings } from "../../shared/settings/table.ts";
import { printMessage } from "../base/messages.ts";
import { rerunCommand } from "../base/rerun.ts";
import type { HostPool } from "../execute/host-pool.ts";
import type { RunContext } from "../execute/run-context.ts";
import type { Tally } from "../execute/tally.ts";
import { isNarrowed, type PlannedTest } from "../plan/needs.ts";
import type { Scoreboard } from "../report/scoreboard.ts";
import type { Results } from "../reuse/results.ts";
import type { Ledger } from "../shards/ledger.ts";
import { type Tried, type Try, withRetries } from "./retries.ts";

import { Tries } from "./tries.ts";

/** Gives each file its result: by trying it, perhaps several times, or by reusing the last one. */
export class FileRunner {
  /** The terms of DUT_CASE that have matched a case. */
  readonly matchedTerms: string[] = [];
  readonly excludingTerms: string[] = [];
  #context: RunContext;
  readonly #tries: Tries;
  readonly #results: Results;
  readonly #ledger: Ledger | undefined;
  #rounds = 0;

  constructor(context: RunContext, pool: HostPool, results: Results, ledger?: Ledger) {
    this.#ledger = ledger;
    this.#context = context;
    this.#tries = new Tries(context, pool, ledger);
    this.#results = results;
  }

  /** Announces the files of the next round, and the settings that hold in it. */
  beginRound(tests: PlannedTest[], settings: Settings, isParallel: boolean): void {
    this.#rounds++;
    this.#context = { ...this.#context, settings };
    this.#tries.beginRound(tests, settings, isParallel);
  }

  /** Emits a file's events, and returns its end. `unmet` is a need that did not pass. */
  async run(test: PlannedTest, emit: Report, unmet: FileEnd | undefined): Promise<FileEnd> {
    const { settings, call, target } = this.#context;
    const { file } = test;
    const last = target.reusesResults && !unmet ? this.#recall(test) : undefined;
    if (typeof last === "object") {
      this.#ledger?.reused(this.#results.observationsOf(last));
      emit({ type: "file-start", file, isReused: true });
      for (const event of last.events) emit(event);
      return { type: "file-end", file, outcome: last.outcome, ms: 0 };
    }
    if (last && settings.explain) printMessage(`${file} runs: ${last}`);

    emit({ type: "file-start", file });
    const started = performance.now();
    const attempt = (to: Report, earlier?: Tally[]): Promise<Try> =>
      this.#tries.make(test, to, unmet, earlier);
    const isWanted = (): boolean => this.#tries.isWanted;
    const mayRetry = settings.retry > 0 && !unmet && !target.fileOptions;
    const tried: Tried = await (mayRetry ? withRetries(settings, emit, attempt, isWanted) : attempt(emit));
    const { record, outcome } = tried;
    // A test that passes at its own runner's retry makes its file flaky too.
    const ownTries = record.facts.ending?.tries;
    const [tries, isFlaky] = [tried.tries ?? ownTries, tried.isFlaky || ownTries !== undefined];
    this.excludingTerms.push(...(record.facts.ending?.excluding ?? []));
    this.matchedTerms.push(...(record.facts.ending?.matched ?? []));
    const isPartial = test.lines || test.tags.choice || record.facts.ending?.isPartial;
    const flaw = isFlaky
      ? "it was flaky last time"
      : isPartial
        ? "only some of its cases ran last time"
        : undefined;
    if (target.savesResults)
      this.#results.saveResult(test, record, unmet ? "failed" : outcome, settings.seed, flaw);
    const isSeeded = settings.order === "random" || record.inputs.some(({ usesSeed }) => usesSeed);
    const rerun = isFailure(outcome)
      ? rerunCommand(call, target.rerunsAs, {
          DUT_ONLY: file,
          // It may have run as another file's need, whatever its tags.
          ...(!test.tags.choice && { DUT_TAGS: "" }),
          ...(isSeeded && { DUT_SEED: String(settings.seed) }),
        })
      : undefined;
    const { bailedOut } = record.facts;
    return {
      type: "file-end",
      file,
      outcome,
      ms: record.ms ?? performance.now() - started,
      rerun,
      bailedOut,
      tries,
    };
  }

  /** A file's last result if it may be reused; or else why not. */
  #recall(test: PlannedTest): ReturnType<Results["recall"]> {
    const { settings } = this.#context;
    if (this.#rounds > 1) return "DUT_REPEAT repeats it";
    if (settings.update) return "DUT_UPDATE is set";
    if (isNarrowed(test, settings)) return "only some of its cases are chosen";
    return test.strandedData
      ? "its stored data is under a former name"
      : this.#results.recall(test, settings.seed);
  }

  /** Starts no more tries, since the files that are running are no longer wanted. */
  stop(): void {
    this.#tries.stop();
  }

  /** Reports what a project's own runner has failed outside its files. Any file may have caused that. */
  async closeHandOffs(board: Scoreboard): Promise<void> {
    if (await this.#tries.closeHandOffs(board)) this.#results.forgetAll();
  }
}

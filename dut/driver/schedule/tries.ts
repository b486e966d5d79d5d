import type { FileEnd, Report, RunEvent } from "../../protocol/events.ts";
import { NOT_ALONE } from "../../protocol/fuzz.ts";
import { fileOptions, type Job } from "../../protocol/job.ts";
import type { Choice } from "../../protocol/runners.ts";
import { literalTermsIn } from "../../shared/case-filter.ts";
import { realPath } from "../../shared/disk/files.ts";
import type { Settings } from "../../shared/settings/table.ts";
import { plural } from "../../shared/text/escape.ts";
import { rerunCommand } from "../base/rerun.ts";
import type { CBuilder } from "../c/builder.ts";
import { aroundLines } from "../compile/around-lines.ts";
import { cureFor } from "../execute/cure.ts";
import { FileRecord } from "../execute/file-record.ts";
import { HandOffs } from "../execute/hand-offs.ts";
import type { HostPool } from "../execute/host-pool.ts";
import { ProgramStarter } from "../execute/program-starter.ts";
import type { RunContext } from "../execute/run-context.ts";
import { runProgram } from "../execute/run-program.ts";
import { Tally } from "../execute/tally.ts";
import { loaderOf } from "../plan/loaders.ts";
import type { PlannedTest } from "../plan/needs.ts";
import type { Scoreboard } from "../report/scoreboard.ts";
import { explain, type Placement, takeFromHosts } from "../runners/place.ts";
import type { Ledger } from "../shards/ledger.ts";
import { HeldEvents } from "./held-events.ts";
import { lookAhead } from "./look-ahead.ts";
import type { Try } from "./retries.ts";

/** Whether a file's cases can be named without running them. */
function hasCases(test: PlannedTest, settings: Settings): boolean {
  return (
    !test.printsTap ||
    (test.framework === "node:test" && !test.isByStatus && loaderOf(test, settings) === "dut")
  );
}

/** Makes one try at a file, wherever that runs: in a host, as a program, or in its own runner. */
export class Tries {
  #context: RunContext;
  readonly #pool: HostPool;
  readonly #starter: ProgramStarter;
  readonly #handOffs: HandOffs;
  /** The files that their own runner has run. */
  readonly #handedOff = new Set<string>();
  readonly #ledger: Ledger | undefined;
  #isStopped = false;
  #literalTerms: string[] = [];
  #needed = new Set<PlannedTest>();
  #compileAhead: ((current: PlannedTest) => void) | undefined;

  constructor(context: RunContext, pool: HostPool, ledger?: Ledger) {
    this.#ledger = ledger;
    this.#context = context;
    this.#pool = pool;
    this.#starter = new ProgramStarter(context);
    this.#handOffs = new HandOffs(context);
  }

  /** Whether more tries are wanted. */
  get isWanted(): boolean {
    return !this.#isStopped && !this.#context.interrupt.aborted;
  }

  /** Announces the files of the next round, and the settings that hold in it. */
  beginRound(tests: PlannedTest[], settings: Settings, isParallel: boolean): void {
    const { compiler } = this.#context;
    this.#context = { ...this.#context, settings };
    this.#literalTerms = literalTermsIn(settings.cases, () => tests.map(({ text }) => text));
    this.#needed = new Set(tests.flatMap(({ needs }) => needs));
    const forHosts = tests.filter((test) => (this.#context.placements.get(test)?.way ?? "host") === "host");
    this.#compileAhead = lookAhead(compiler, forHosts);
    this.#handOffs.beginRound({ tests, isParallel, choiceOf: (test) => this.#choiceOf(test) });
    const sources = forHosts.filter((test) => !test.isProgram && loaderOf(test, settings) === "dut");
    const alone = sources.filter(({ printsTap }) => printsTap).length;
    this.#pool.expect(sources.length - alone, isParallel);
    this.#starter.expect(alone, isParallel);
  }

  /** Starts no more tries, since the files that are running are no longer wanted. */
  stop(): void {
    this.#isStopped = true;
    this.#handOffs.stop();
  }

  /** Reports what a project's own runner has failed outside its files, and what the target could not do for those. Says whether it has failed. */
  async closeHandOffs(board: Scoreboard): Promise<boolean> {
    const { target, interrupt } = this.#context;
    const failed = await this.#handOffs.close(board.halt !== undefined || interrupt.aborted);
    for (const [title, failures] of failed) {
      board.fail(
        title,
        failures.map(({ message = "", at }) => [
          message.split("\n", 1)[0] ?? "",
          at ? `${message}\nat ${at}` : message,
        ]),
      );
    }
    const count = plural(this.#handedOff.size, "file");
    const limit = target.countsCoverage
      ? "coverage lacks what that reaches"
      : target.reusesResults && "dut_changed runs such a file every time";
    if (this.#handedOff.size > 0 && limit)
      board.report({
        type: "remark",
        text: `The project's own runner ran ${count}, and ${limit}. DUT_EXPLAIN=1 says why`,
      });
    return failed.length > 0;
  }

  /** Runs a file once, or skips it for a need that is `unmet`. `earlier` are the tries before this one. */
  async make(
    test: PlannedTest,
    emit: Report,
    unmet: FileEnd | undefined,
    earlier: Tally[] = [],
  ): Promise<Try> {
    const { settings, target } = this.#context;
    const placement = this.#context.placements.get(test);
    // Until its end, a host may still leave such a file to its runner. Nothing of the host's try counts then.
    const held = placement?.way === "host" && !placement.core?.isForced ? new HeldEvents<0>() : undefined;
    const isLive = (event: RunEvent): boolean => !held || (settings.verbose && event.type === "output");
    const record = new FileRecord(
      (event) => (isLive(event) ? emit(event) : held?.add(0, event)),
      settings.strict,
    );
    Object.assign(record, { earlier, tally: settings.retry > 0 ? new Tally() : undefined });
    if (placement?.way === "skip") record.skip(test.file, placement.reason);
    else if (placement?.way === "fail") record.refuse(placement.reason);
    else if (unmet)
      record.skip(
        test.file,
        `it needs ${unmet.file}, which ${unmet.outcome === "skipped" ? "was skipped" : "did not pass"}`,
      );
    else if (target.fileOptions?.lists && !hasCases(test, settings)) record.passOver();
    // It must not run, or DUT_UPDATE would write its golden files anew.
    else if (test.strandedData) record.passOver(test.strandedData);
    else if (placement?.way === "own") {
      record.ms = await this.#handOffs.run(test, record);
      if (record.ms === undefined) return this.#tryElsewhere(test, placement, emit, earlier);
      this.#handedOff.add(test.file);
      for (const { path } of placement.sources) this.#ledger?.source(path);
    } else await this.#execute(test, record);
    await this.#context.coverage?.addChildren(this.#context.compiler);
    const declined = record.facts.ending?.declined;
    if (placement && declined && !this.#context.interrupt.aborted) {
      held?.close();
      takeFromHosts(this.#context.placements, placement, declined);
      return this.#tryElsewhere(test, placement, emit, earlier);
    }
    for (const path of placement?.configFiles ?? []) this.#ledger?.source(path);
    record.facts.cure = cureFor(test, record);
    const outcome = record.conclude(
      test.file,
      test.printsTap || placement?.way === "own" ? undefined : test.path,
    );
    if (record.hasFind && outcome === "failed" && !(await this.#failsAlone(test)))
      record.warn({ name: "the input that was saved", details: { message: NOT_ALONE }, isNote: true });
    held?.release(0, emit);
    held?.close();
    this.#ledger?.inputs(record.inputs);
    return { record, outcome };
  }

  /** Whether a file fails for a saved input in a new host, as it must under dut_test. */
  async #failsAlone(test: PlannedTest): Promise<boolean> {
    let hasRelapsed = false;
    const record = new FileRecord((event) => {
      hasRelapsed ||= event.type === "check" && /, which is saved as /.test(event.details?.message ?? "");
    }, false);
    await this.#execute(test, record, { fuzz: undefined, keepGoing: true });
    return hasRelapsed || record.facts.savedInput !== undefined || this.#context.interrupt.aborted;
  }

  /** Tries a file again in its new place. */
  #tryElsewhere(test: PlannedTest, placement: Placement, emit: Report, earlier: Tally[]): Promise<Try> {
    if (this.#context.settings.explain) explain(test, placement);
    return this.make(test, emit, undefined, earlier);
  }

  async #choiceOf(test: PlannedTest): Promise<Choice> {
    const { settings, target } = this.#context;
    const lines = test.lines && (await aroundLines(test.path, test.text, test.lines));
    const { lists } = target.fileOptions ?? {};
    return {
      cases: settings.cases,
      literalTerms: this.#literalTerms,
      titles: lines?.map(({ titles }) => titles),
      isNeeded: this.#needed.has(test),
      lists,
    };
  }

  async #jobFor(test: PlannedTest, overrides: Partial<Job["options"]>): Promise<Omit<Job, "mayStay">> {
    const { settings, call, target, placements } = this.#context;
    return {
      file: test.file,
      options: {
        ...fileOptions(settings, realPath(test.path)),
        ...target.fileOptions,
        loader: loaderOf(test, settings),
        folder: test.folder,
        tags: test.tags,
        ...(test.isByStatus && { cases: "" }),
        lines: test.lines && (await aroundLines(test.path, test.text, test.lines)),
        core: placements.get(test)?.core,
        literalTerms: this.#literalTerms,
        keepGoing: call.keepGoing,
        isNeeded: this.#needed.has(test),
        command: rerunCommand(call, target.rerunsAs, { DUT_ONLY: test.file }),
        ...overrides,
      },
      libraries: settings.ldLibs,
      isByStatus: test.isByStatus,
    };
  }

  async #execute(
    test: PlannedTest,
    record: FileRecord,
    overrides: Partial<Job["options"]> = {},
  ): Promise<void> {
    const { settings } = this.#context;
    const timeout = settings.inspect ? 0 : (test.timeout ?? settings.timeout);
    const job = test.isProgram ? undefined : await this.#jobFor(test, overrides);
    this.#compileAhead?.(test);
    if (job && !test.printsTap) return this.#pool.run(job, record, timeout);
    const program = test.isCompiled ? await this.#build(test, record) : undefined;
    if (test.isCompiled && !program) return;
    return runProgram(this.#context, this.#starter, test, job, record, timeout, program);
  }

  /** The program of a C test, as of now: an earlier file may have changed a header. If there is none, the record says why. */
  async #build(test: PlannedTest, record: FileRecord): Promise<string | undefined> {
    const { activity, interrupt } = this.#context;
    const builder = this.#context.builder as CBuilder;
    const hide = record.showIn(activity, test.file);
    const built = await builder.build(test.path);
    record.output.direct(builder.takeWarnings(test.path), "stderr");
    hide();
    if (interrupt.aborted) record.facts.interruptedBy = String(interrupt.reason);
    else if ("failure" in built) record.facts.ending = { how: "uncompiled", ...built.failure };
    else if (!this.#isStopped) {
      for (const source of built.sources) this.#ledger?.source(source);
      return built.program;
    }
    return undefined;
  }
}

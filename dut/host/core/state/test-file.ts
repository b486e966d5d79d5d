import { setEnvironmentData } from "node:worker_threads";
import { type CheckResult, withinLimits } from "../../../protocol/events.ts";
import type { FileOptions } from "../../../protocol/job.ts";
import type { EndFacts } from "../../../protocol/verdict.ts";
import { makeTemporaryFolder } from "../../../shared/disk/temporary.ts";
import { LIMITS } from "../../../shared/limits.ts";
import { cut } from "../../../shared/text/escape.ts";
import type { CaseState } from "./case-state.ts";
import type { Channel } from "./channel.ts";
import type { Modules } from "./modules.ts";
import type { Probe } from "./probe.ts";
import { newSharedCells, SharedCell, withLock } from "./shared-cells.ts";
import { UnawaitedCalls } from "./unawaited.ts";

/** The key under which a worker thread inherits its file. */
export const THREAD_KEY = "dut.file";

const MOST_COMMANDS = 10;

export type ThreadData = Pick<TestFile, "options" | "cells">;

/** The whole state of one running test file. */
export class TestFile {
  readonly options: FileOptions;
  readonly cells: Int32Array;
  readonly channel: Channel;
  readonly #pending = new Set<Promise<unknown>>();
  /** Records the inputs, for dut_changed, that no hook on Node sees. */
  log: { scratch(folder: string): void; seed(): void } | undefined;
  /** Updates the named imports of a property that has changed. Only dut's own loader can. */
  updateImports: ((owner: object, key: string | symbol) => void) | undefined;
  /** None under Node's own loader. */
  modules: Modules | undefined;
  /** Called with what each module of DUT_LD_LIBS exports. */
  onLibrary: ((exports: unknown) => Promise<void>) | undefined;
  /** What the file has to say of itself when it is complete. */
  readonly notes: Pick<EndFacts, "isSkipped" | "isPartial" | "matched" | "excluding" | "declined" | "tries"> =
    {};
  /** The printers and equalities that it has defined, by prototype. */
  readonly printers = new Map<object, (value: never) => string>();
  readonly equalities = new Map<object, (actual: never, expected: never) => boolean>();
  /** What to do, last first, at the end of the running case, or else of the suite or the file. */
  cleanups: (() => void)[] = [];
  /** What to stop before that, last first, and to wait for. Each records its own failure. */
  stops: (() => Promise<unknown>)[] = [];
  readonly #commands = new Map<object, string>();
  readonly cases: CaseState = { isDeclaring: false };
  header: { plan?: number } | undefined;
  footer: { exit?: boolean } | undefined;
  /** Under dut_fuzz, that of each of the project's modules, by its key. */
  readonly probes = new Map<string, Probe>();
  readonly unawaited = new UnawaitedCalls();

  constructor(options: FileOptions, channel: Channel, cells: Int32Array = newSharedCells()) {
    this.options = options;
    this.channel = channel;
    this.cells = cells;
  }

  get checks(): number {
    return Atomics.load(this.cells, SharedCell.checks);
  }

  get failures(): number {
    return Atomics.load(this.cells, SharedCell.failures);
  }

  /** Whether a check has failed, so that later ones do not count. */
  get halted(): boolean {
    return Atomics.load(this.cells, SharedCell.halted) === 1;
  }

  /** Checks that were started, in any thread, and have no result yet. */
  get unsettled(): number {
    return Atomics.load(this.cells, SharedCell.pending);
  }

  /** Lets the worker threads started from now on report to this file. */
  share(): void {
    const data: ThreadData = { options: this.options, cells: this.cells };
    setEnvironmentData(THREAD_KEY, data);
  }

  /** Lets checks count again after a failure. */
  resume(): void {
    Atomics.store(this.cells, SharedCell.halted, 0);
  }

  /** Counts a result and sends it. Once the file has halted, only one that `isVital` counts. */
  record(check: CheckResult, isVital = false): void {
    this.unawaited.noteCheck();
    const isHooks = this.cases.hook !== undefined && check.status !== "pass";
    const bounded = withinLimits(isHooks ? { ...check, name: `${this.cases.hook}: ${check.name}` } : check);
    this.exclusively(() => {
      if (this.halted && !isVital) return;
      if (check.status === "fail") {
        Atomics.store(this.cells, SharedCell.halted, 1);
        Atomics.add(this.cells, SharedCell.failures, 1);
      }
      this.channel.check(bounded, Atomics.add(this.cells, SharedCell.checks, 1) + 1);
    });
  }

  /** The first few of the commands that are running. */
  get runningCommands(): string[] {
    return [...this.#commands.values()].slice(0, MOST_COMMANDS);
  }

  /** Keeps what a time-out is to say of a command. Without a text, it has ended. */
  noteCommand(command: object, text: string | undefined): void {
    if (this.#commands.get(command) === text) return;
    if (text === undefined) this.#commands.delete(command);
    else this.#commands.set(command, text);
    this.channel.commands?.(this.runningCommands);
  }

  /** Stops what the running case, or else the suite or the file, has left in the background. */
  async stopBackground(): Promise<void> {
    for (let stop = this.stops.pop(); stop; stop = this.stops.pop()) await stop();
  }

  /** Makes a temporary folder. */
  makeScratch(): string {
    const folder = makeTemporaryFolder();
    this.log?.scratch(folder);
    return folder;
  }

  /** DUT_SEED. From now on the file's result depends on it. */
  takeSeed(): number {
    this.log?.seed();
    return this.options.seed;
  }

  /** Sends what the file printed. */
  print(text: string): void {
    this.exclusively(() => this.channel.output(text));
  }

  /** Sends text that is to be seen even if the file passes. */
  remark(text: string): void {
    this.exclusively(() => this.channel.remark(cut(text, LIMITS.value)));
  }

  /** Says that the file has checked less than it seems to. Without a driver, nothing counts that. */
  warn(name: string, message: string, at?: string): void {
    const { warning } = this.channel;
    if (warning)
      this.exclusively(() =>
        warning(cut(name, LIMITS.description), { message: cut(message, LIMITS.value), at }),
      );
    else this.remark(`warning: ${at ? `${at}: ` : ""}${name}: ${message}`);
  }

  /** Runs `write` while no other thread of the file writes. */
  exclusively(write: () => void): void {
    withLock(this.cells, SharedCell.writeLock, 1000, write);
  }

  /** Keeps the file from ending before an asynchronous check has its result, awaited or not. */
  track<T>(check: Promise<T>): Promise<T> {
    Atomics.add(this.cells, SharedCell.pending, 1);
    const release = (): void => {
      Atomics.sub(this.cells, SharedCell.pending, 1);
      this.#pending.delete(settled);
    };
    const settled: Promise<void> = check.then(release, release);
    this.#pending.add(settled);
    return check;
  }

  /** Gives up on the asynchronous checks so far, after a failure. */
  abandonPending(): void {
    this.#pending.clear();
  }

  /** Waits for the asynchronous checks of this thread. */
  async settle(): Promise<void> {
    while (this.#pending.size > 0) for (const check of this.#pending) await check;
  }
}

// A server, or any command that runs beside its test.
import { constants } from "node:os";
import { type ProcessOutput, ProcessPromise } from "zx/core";
import { LIMITS, LONGEST_TIMER_MS } from "../../../shared/limits.ts";
import { requireOptions, wrongArgument } from "../../core/checks/arguments.ts";
import { guarded } from "../../core/checks/define.ts";
import { currentFile } from "../../core/state/current.ts";
import { CheckFailure } from "../../core/state/errors.ts";
import { captureSite, placeOf } from "../../core/state/place.ts";
import type { Chunks } from "../../core/values/command-result.ts";
import { endOf } from "./follow.ts";
import { textOf } from "./output.ts";
import { pasteable, streamLines } from "./paste.ts";
import { isShellOf, type Member, signalAll, treeOf } from "./process-tree.ts";
import { type Readiness, type Ready, readinessOf } from "./readiness.ts";
import { WITH_FINDING } from "./sanitizers.ts";
import { partsOf } from "./zx-parts.ts";

/** How `background` starts and stops a server. */
export interface BackgroundOptions {
  /** A pattern or a text in its output, a TCP port on which it listens, or a function that gives a true value. */
  ready: Ready;
  /** Milliseconds in which it must get ready, and later stop. The default is 10,000. */
  timeout?: number;
  /** The signal that stops it. The default is "SIGTERM". */
  stopSignal?: NodeJS.Signals;
  /** A status besides 0 with which it may answer that signal. */
  exitCode?: number;
}

/** A command that `background` has started. */
export interface Server {
  /** What the pattern `ready` found: the whole match, and then its groups. */
  readonly match: readonly string[];
  /** The id of its first process. */
  readonly pid: number;
  /** Its standard output so far. */
  readonly stdout: string;
  /** Its standard error so far. */
  readonly stderr: string;
  /** Stops it now, by its `stopSignal` or another, and gives its result. */
  stop(signal?: NodeJS.Signals): Promise<ProcessOutput>;
  [Symbol.asyncDispose](): Promise<void>;
}

const LOOK_EVERY_MS = 5;

const pause = (ms: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, ms));

/** Whether some work comes to its end in time. */
async function endsWithin(ms: number, work: Promise<unknown>): Promise<boolean> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<boolean>((resolve) => {
    timer = setTimeout(resolve, Math.min(ms, LONGEST_TIMER_MS), false);
  });
  return Promise.race([work.then(() => true), late]).finally(() => clearTimeout(timer));
}

function requireSignal(role: string, signal: unknown): void {
  if (!Object.hasOwn(constants.signals, String(signal)))
    throw wrongArgument(role, "the name of a signal", signal);
}

class Running implements Server {
  match: string[] = [];
  readonly #command: ProcessPromise;
  readonly #options: Required<BackgroundOptions>;
  readonly #file = currentFile();
  readonly #site = captureSite();
  readonly #ended: Promise<ProcessOutput>;
  /** Its processes, as last seen. One may outlive the first. */
  #members: Member[] = [];
  #stopped: Promise<ProcessOutput> | undefined;
  #hasFailed = false;

  constructor(command: ProcessPromise, options: Required<BackgroundOptions>) {
    this.#command = command;
    this.#options = options;
    this.#ended = command
      .nothrow()
      .quiet()
      .run()
      .catch((result: ProcessOutput) => result);
    const file = this.#file;
    const { failures } = file;
    file.stops.push(() => this.stop());
    // Only this runs when the file halts.
    file.cleanups.push(() => {
      this.#kill();
      if (file.failures === failures || this.#hasFailed) return;
      for (const line of this.#outputLines(`the output of ${command.cmd}`)) file.print(`${line}\n`);
    });
  }

  get pid(): number {
    return this.#command.pid ?? 0;
  }

  get stdout(): string {
    return this.#text("stdout");
  }

  get stderr(): string {
    return this.#text("stderr");
  }

  get #isAlive(): boolean {
    const { child } = this.#command;
    return child?.pid !== undefined && child.exitCode === null && child.signalCode === null;
  }

  /** Waits until it is ready, and from then on watches for its crash. */
  async start(readiness: Readiness): Promise<Server> {
    const command = this.#command;
    const { timeout } = this.#options;
    const server = (): Parameters<Readiness["isReady"]>[0] => ({
      pid: this.pid,
      output: () => this.#text("stdall"),
    });
    let isReady = false;
    const look = async (): Promise<void> => {
      while (!command.child && !command.output) await pause(0);
      while (this.#isAlive && !this.#stopped && !isReady) {
        isReady = await readiness.isReady(server());
        if (!isReady) await pause(LOOK_EVERY_MS);
      }
    };
    const isInTime = await endsWithin(timeout, look());
    if (!isReady) {
      const result = await this.#abandon();
      const what = isInTime ? `${endOf(result)} before it was ready` : `was not ready after ${timeout} ms`;
      const hint = isInTime && result.ok ? "\nIt must stay in the foreground" : "";
      this.#fail(what, readiness.lack + hint);
      throw new CheckFailure(`the server ${what}`);
    }
    this.match = readiness.match;
    void this.#ended.then((result) => {
      if (!this.#stopped && !result.ok) this.#fail(`${endOf(result)} while the test ran`);
      return result;
    });
    return this;
  }

  stop(signal: NodeJS.Signals = this.#options.stopSignal): Promise<ProcessOutput> {
    guarded(() => requireSignal("the argument of stop", signal));
    this.#stopped ??= this.#stop(signal);
    return this.#stopped;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.stop();
  }

  async #stop(signal: NodeJS.Signals): Promise<ProcessOutput> {
    const { timeout, exitCode } = this.#options;
    const wasAlive = this.#isAlive;
    if (wasAlive) await this.#signal(signal);
    const isInTime = await endsWithin(timeout, this.#ended);
    const result = await this.#abandon();
    const statuses = [0, exitCode, 128 + constants.signals[signal]];
    const isAnswer = result.signal ? result.signal === signal : statuses.includes(result.exitCode ?? -1);
    if (!isInTime)
      this.#fail(
        `was still running ${timeout} ms after ${signal}`,
        "Name the signal that stops it in stopSignal",
      );
    else if (!wasAlive && !result.ok) this.#fail(`${endOf(result)} while the test ran`);
    else if (!isAnswer)
      this.#fail(
        `${endOf(result)} as it was stopped`,
        result.signal ? "" : `If that is its answer to ${signal}, name it in exitCode`,
      );
    return result;
  }

  // A shell that stands between tells how its program ended, unless it is ended first.
  async #signal(signal: NodeJS.Signals): Promise<void> {
    this.#members = treeOf(this.pid);
    const shells = this.#members.filter((member) => isShellOf(member, this.#command.fullCmd));
    const programs = this.#members.filter((member) => !shells.includes(member));
    signalAll(programs, signal);
    if (shells.length > 0 && programs.length > 0) await endsWithin(LIMITS.graceMs / 2, this.#ended);
    signalAll(shells, signal);
  }

  #kill(): void {
    signalAll(
      [...this.#members.filter(({ born }) => born), ...(this.#isAlive ? treeOf(this.pid) : [])],
      "SIGKILL",
    );
  }

  /** Ends what is left of it. A process that has got away may hold its output open. */
  #abandon(): Promise<ProcessOutput> {
    this.#kill();
    const { stdout, stderr } = this.#command;
    const closed = async (): Promise<ProcessOutput> => {
      if (!(await endsWithin(LIMITS.graceMs / 2, this.#ended)))
        for (const stream of [stdout, stderr]) stream?.destroy();
      return this.#ended;
    };
    const result = closed();
    this.#stopped ??= result;
    return result;
  }

  #text(stream: keyof Chunks): string {
    return textOf(partsOf(this.#command)._snapshot.store as Chunks, stream);
  }

  #outputLines(name: string): string[] {
    try {
      return streamLines(name, this.#text("stdall"));
    } catch (error) {
      return [(error as Error).message];
    }
  }

  #fail(what: string, advice = ""): void {
    if (this.#hasFailed || WITH_FINDING.has(this.#command)) return;
    this.#hasFailed = true;
    const name = `the server ${what}`;
    const lines = [
      name,
      advice || [],
      `command: ${pasteable(this.#command)}`,
      this.#outputLines("its output"),
    ];
    const details = { message: lines.flat().join("\n"), ...placeOf(this.#site, this.#file.options.root) };
    // A check that failed first is often the effect of this.
    this.#file.record({ status: "fail", name, details }, true);
  }
}

/**
 * Starts a server, and waits until it is ready. It stops with the case, suite or file that started it, or by
 * `await using`. The test fails if it never gets ready, if it crashes, or if it does not stop.
 *
 * @param command A command of `$`, not awaited. It must stay in the foreground.
 * @param options `ready`, and optionally `timeout`, `stopSignal` and `exitCode`.
 * @example
 * const server = await background($`./server --port 0`, { ready: /listening on (\d+)/ });
 * TESTEQ("answers", (await fetch(`http://127.0.0.1:${server.match[1]}`)).status, 200);
 */
export function background(command: ProcessPromise, options: BackgroundOptions): Promise<Server> {
  return guarded(() => {
    if (!(command instanceof ProcessPromise))
      throw wrongArgument("the command", 'made by the $ of "dut/shell", and not awaited', command);
    requireOptions("the options of background", options, ["ready", "timeout", "stopSignal", "exitCode"]);
    const { ready, timeout = 10_000, stopSignal = "SIGTERM", exitCode = 0 } = options;
    if (typeof timeout !== "number" || !(timeout > 0))
      throw wrongArgument("timeout", "a number above 0", timeout);
    if (!Number.isInteger(exitCode)) throw wrongArgument("exitCode", "a status", exitCode);
    requireSignal("stopSignal", stopSignal);
    const readiness = readinessOf(ready);
    return currentFile().track(
      new Running(command, { ready, timeout, stopSignal, exitCode }).start(readiness),
    );
  });
}

import { stillRunning } from "../../../protocol/verdict.ts";
import { LIMITS } from "../../../shared/limits.ts";
import { die } from "../lifecycle/process-events.ts";
import { recordThrown, runCleanups } from "../lifecycle/unexpected.ts";
import { CheckFailure, FileSkipped } from "../state/errors.ts";
import { placeOf, type Site } from "../state/place.ts";
import type { TestFile } from "../state/test-file.ts";
import { TimeLimit } from "./time-limit.ts";
import type { Work } from "./tree.ts";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** Marks dut's own signal listeners, which leave nothing behind. */
export const OWN_LISTENERS: WeakSet<object> = new WeakSet();

/** Puts work off until the end of a scope. `hook` names it in a failure. */
export type Defer = (hook: string, work: Work) => void;

/** Runs the bodies and hooks of one file, so that whatever befalls one, the teardown still follows. */
export class Steps {
  /** The signal that is ending the file. */
  #signal: NodeJS.Signals | undefined;
  readonly #file: TestFile;
  #deferred = 0;
  #unlisten: (() => void) | undefined;
  #isTearingDown = false;
  /** Ends the running step without waiting for its work. */
  #abandon = (): void => {};

  constructor(file: TestFile) {
    this.#file = file;
  }

  /** Whether nothing but teardown may run any more. */
  get isOver(): boolean {
    return this.#signal !== undefined || this.#file.notes.isSkipped === true;
  }

  /** Runs one piece of a user's code, and waits for its checks. Says whether it came to its end without a failure. */
  async attempt(hook: string | undefined, work: Work, site: Site = {}, timeout?: number): Promise<boolean> {
    const file = this.#file;
    const before = file.failures;
    const { halted } = file;
    const threw = (error: unknown): void => {
      // After a failure checks no longer count, but a teardown that throws is still worth knowing of.
      recordThrown(file, error, halted, site);
      const isUnexplained = file.failures === before && !halted && !(error instanceof FileSkipped);
      if (isUnexplained)
        this.fail(
          error instanceof CheckFailure ? error.message : "it threw an error that has been reported",
          site,
        );
    };
    file.cases.hook = hook;
    const endLimit = timeout === undefined ? undefined : this.#limit(timeout, site);
    await new Promise<void>((resolve) => {
      this.#abandon = resolve;
      file.cases.guard = {
        uncaught: (error) => resolve(threw(error)),
        stalled: () => {
          this.fail("never finished: it awaits a promise that never settles", site);
          setImmediate(resolve);
        },
      };
      const run = async (): Promise<void> => {
        await work();
        await file.settle();
      };
      // A rejection that nobody handles is only announced once this turn of the loop is over.
      void run()
        .catch(threw)
        .then(() => setImmediate(resolve));
    });
    endLimit?.();
    if (file.failures > before) file.abandonPending();
    file.cases.guard = undefined;
    file.cases.hook = undefined;
    return file.failures === before && !this.isOver;
  }

  /** Times the step that begins now. The result ends that, and fails the step if it took too long. */
  #limit(ms: number, site: Site): (() => void) | undefined {
    const file = this.#file;
    const { inspect, replaying, fuzz } = file.options;
    if (inspect || replaying || fuzz) return undefined;
    const { failures } = file;
    // No timer fires while a loop holds the thread, so the driver keeps the time too.
    file.channel.caseLimit?.(ms);
    const limit = new TimeLimit(ms);
    let hasExpired = false;
    limit.watch(() => {
      hasExpired = true;
      this.#abandon();
    });
    return () => {
      limit.stop();
      const isLate = hasExpired || limit.isExceeded;
      file.channel.caseLimit?.();
      if (isLate && file.failures === failures)
        this.fail(`timed out: the case's own time-out is ${ms} ms`, site, stillRunning(file.runningCommands));
    };
  }

  /** Records a failure that no check stands for. */
  fail(name: string, site: Site = {}, more = ""): void {
    const { at } = placeOf(site, this.#file.options.root);
    this.#file.record({ status: "fail", name, details: { message: name + more, at } }, true);
  }

  /** Runs `body`, and then what it deferred, last first. Mocks and servers made in a scope end with it. */
  async scope(body: (defer: Defer) => Promise<unknown>): Promise<void> {
    const file = this.#file;
    const outer = { cleanups: file.cleanups, stops: file.stops };
    const deferred: Parameters<Defer>[] = [];
    Object.assign(file, { cleanups: [], stops: [] });
    await body((...step) => {
      deferred.push(step);
      this.#deferred++;
      this.#unlisten ??= this.#listen();
    });
    for (const [hook, work] of deferred.reverse()) {
      this.#isTearingDown = true;
      await this.attempt(hook, work);
      this.#isTearingDown = false;
      this.#deferred--;
    }
    if (file.stops.length > 0) await this.attempt(undefined, () => file.stopBackground());
    runCleanups(file);
    Object.assign(file, outer);
    if (this.#deferred === 0) this.#yieldToSignals();
  }

  // With a listener, no signal can end an endless loop. So there is one only while teardown is owed.
  #listen(): () => void {
    const listeners = SIGNALS.map((signal) => {
      const listener = (): void => {
        // The test may be trying out a listener of its own.
        if (process.listenerCount(signal) > 1 && !this.#file.channel.isStopping?.()) return;
        this.#signal ??= signal;
        if (this.#isTearingDown) return;
        // What a set-up makes can only be torn down once it is done, so it gets half of the grace.
        if (this.#file.cases.hook) setTimeout(this.#abandon, LIMITS.graceMs / 2);
        else this.#abandon();
      };
      OWN_LISTENERS.add(listener);
      process.prependListener(signal, listener);
      return [signal, listener] as const;
    });
    return () => {
      for (const [signal, listener] of listeners) process.off(signal, listener);
    };
  }

  #yieldToSignals(): void {
    this.#unlisten?.();
    this.#unlisten = undefined;
    if (!this.#signal) return;
    process.removeAllListeners(this.#signal);
    process.kill(process.pid, this.#signal);
    die(1);
  }
}

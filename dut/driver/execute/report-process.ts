import type { Socket } from "node:net";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { EVENTS_FD, PROGRESS_FD } from "../../protocol/report-wire.ts";
import { statOf } from "../../shared/disk/files.ts";
import { LIMITS, LONGEST_TIMER_MS } from "../../shared/limits.ts";
import { DIST } from "../../shared/paths.ts";
import { SettingError } from "../../shared/setting-error.ts";
import { LineSplitter } from "../../shared/text/lines.ts";
import { testEnvironment } from "../base/test-environment.ts";
import type { UserReport } from "../report/reporting.ts";
import { type Leader, ProcessGroups } from "./process-groups.ts";

/** A user's report, in a process of its own. All that it can tell the driver is that it has failed. */
export class ReportProcess implements UserReport {
  // The groups of the files are ended before the report has its last event.
  readonly #groups = new ProcessGroups();
  readonly #path: string;
  readonly #timeout: number;
  readonly #leader: Leader;
  readonly #events: Socket;
  readonly #progress: Socket;
  readonly #progressEnded: Promise<unknown>;
  #queued = "";
  #sent = 0;
  #handled = 0;

  /** `timeout` is the seconds that it may take over one event, or to exit; 0 for no limit. */
  constructor(path: string, timeout: number) {
    if (!statOf(path)?.isFile()) throw new SettingError(`DUT_REPORT=${path} is wrong: there is no such file`);
    this.#path = path;
    this.#timeout = timeout;
    const tsx = pathToFileURL(require.resolve("tsx")).href;
    this.#leader = this.#groups.start(
      [process.execPath, "--import", tsx, join(DIST, "report-main.js"), resolve(path)],
      testEnvironment(),
      ["ignore", "inherit", "inherit", "pipe", "pipe"],
      false,
    );
    // A write to a process that has died fails; its exit tells the story.
    const socket = (fd: number): Socket => (this.#leader.child.stdio[fd] as Socket).on("error", () => {});
    this.#events = socket(EVENTS_FD);
    const lines = new LineSplitter((line) => {
      this.#handled = Number(line);
    });
    this.#progress = socket(PROGRESS_FD).setEncoding("utf8");
    this.#progress.on("data", (text: string) => lines.write(text));
    this.#progressEnded = new Promise((done) => this.#progress.once("close", done));
  }

  send(line: string): void {
    if (this.#queued === "") setImmediate(() => this.#flush());
    this.#queued += line;
    this.#sent++;
  }

  async close(interrupt: AbortSignal): Promise<string | undefined> {
    this.#flush();
    this.#events.end();
    const stopped = await this.#awaitExit(interrupt);
    const { status, signal, error } = await this.#leader.exit;
    await this.#groups.close();
    await this.#progressEnded;
    const failed = (why: string): string => `the report ${this.#path} failed: ${why}`;
    if (stopped) return failed(stopped);
    if (error) return failed(`its process could not start: ${error.message}`);
    if (signal) return failed(`it was killed by ${signal}`);
    if (status !== 0) return failed(`it exited with status ${status}`);
    return this.#handled === this.#sent ? undefined : failed("it ended before it had dealt with every event");
  }

  #flush(): void {
    if (this.#events.writable) this.#events.write(this.#queued);
    this.#queued = "";
  }

  /** Waits for as long as the report gets on. Says why it had to be stopped, if it had. */
  async #awaitExit(interrupt: AbortSignal): Promise<string | undefined> {
    let stopped: string | undefined;
    const stopAfter = (ms: number, why: string): NodeJS.Timeout =>
      setTimeout(() => {
        stopped ??= why;
        this.#leader.stop();
      }, ms).unref();
    if (this.#timeout > 0) {
      const timer = stopAfter(
        Math.min(this.#timeout * 1000, LONGEST_TIMER_MS),
        `it hung, or left something open, for DUT_TIMEOUT=${this.#timeout} seconds`,
      );
      this.#progress.on("data", () => timer.refresh());
    }
    const hurry = (): unknown => stopAfter(LIMITS.graceMs, "it was still at work after the interrupt");
    if (interrupt.aborted) hurry();
    else interrupt.addEventListener("abort", hurry);
    await this.#leader.exit;
    return stopped;
  }
}

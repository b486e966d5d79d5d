import { type Report, type RunEnd, summaryLine } from "../../protocol/events.ts";
import type { Settings } from "../../shared/settings/table.ts";
import { exitInterrupted, watchInterrupts } from "../base/interrupts.ts";
import { holdWarnings, printMessage, writeError } from "../base/messages.ts";
import { BufferedStdout } from "../base/stdout.ts";
import type { Activity } from "./activity.ts";
import { githubReport } from "./github.ts";
import { type GnuOptions, gnuReport } from "./gnu.ts";
import { JsonReport, jsonRefusal } from "./json.ts";
import { listReport } from "./list.ts";
import { PrettyReport } from "./pretty.ts";
import type { ReportFile } from "./report-files.ts";
import { tapReport } from "./tap.ts";

/** A report that a user wrote. It runs outside the driver. */
export interface UserReport {
  /** Hands it one event, as a line of JSON. */
  send(line: string): void;
  /** Waits for its end, and says why it failed, if it did. */
  close(interrupt: AbortSignal): Promise<string | undefined>;
}

export interface ReportingOptions extends GnuOptions {
  report: Settings["report"] | "list";
  files: ReportFile[];
  startUserReport(path: string): UserReport;
}

/** The reports that the settings ask for, and the end of a run as its caller sees it. */
export class Reporting {
  readonly stdout = new BufferedStdout();
  readonly interrupt: AbortSignal = watchInterrupts(this.stdout);
  readonly reports: Report[] = [];
  /** Set if the report shows files while they run. */
  activity: Activity | undefined;
  readonly #files: Report[];
  #json: JsonReport | undefined;
  #user: UserReport | undefined;
  #end: RunEnd | undefined;
  #annotations = "";
  #summary = "";
  #printWarnings: (() => void) | undefined;

  constructor(options: ReportingOptions) {
    for (const file of options.files) file.writeError("the run did not reach its end");
    this.#files = options.files.map((file) => file.open());
    this.reports.push(this.#mainReport(options), (event) => {
      // The files get the end later, since a user's report may yet fail the run.
      if (event.type === "run-end") this.#end = event;
      else for (const report of this.#files) report(event);
    });
    const { GITHUB_ACTIONS, GITHUB_WORKSPACE = "." } = process.env;
    // They are held back, so that none lands in the middle of a line of the other stream.
    if (GITHUB_ACTIONS === "true")
      this.reports.push(
        githubReport((text) => {
          this.#annotations += text;
        }, GITHUB_WORKSPACE),
      );
  }

  #mainReport(options: ReportingOptions): Report {
    const { report, verbose, startUserReport } = options;
    const write = (text: string): void => this.stdout.write(text);
    const keepSummary = (text: string): void => {
      this.#summary = text;
    };
    if (report === "tap") return tapReport(write, keepSummary);
    if (report === "list") return listReport(write, keepSummary);
    if (report === "gnu" || report === "pretty") this.#printWarnings = holdWarnings();
    if (report === "gnu") return gnuReport(write, options);
    if (report === "pretty") {
      const pretty = new PrettyReport(this.stdout, verbose);
      this.activity = pretty.activity;
      return pretty.report;
    }
    const user = report === "json" ? undefined : startUserReport(report.module);
    this.#user = user;
    this.#json = new JsonReport(user ? (line) => user.send(line) : write);
    return this.#json.report;
  }

  /** Ends the reports of a run that dut could not carry out. */
  async abandon(message: string): Promise<void> {
    this.#printWarnings?.();
    this.#user?.send(jsonRefusal(message));
    const failure = await this.#user?.close(this.interrupt);
    if (failure) printMessage(failure);
    void this.stdout.drain();
  }

  /** Waits until all is written, and gives the exit status. After an interrupt it ends the process. */
  async finish(passed: boolean): Promise<number> {
    const { stdout, interrupt } = this;
    const end = this.#end as RunEnd;
    if (this.#json) {
      this.#json.end(end, passed);
      this.#summary = summaryLine(end.totals);
    }
    const failure = await this.#user?.close(interrupt);
    // A reader that never reads must not keep an interrupted run alive.
    const giveUp = new Promise((resolve) => {
      const wait = (): unknown => setTimeout(resolve, 500);
      if (interrupt.aborted) wait();
      else interrupt.addEventListener("abort", wait);
    });
    await Promise.race([stdout.drain(), giveUp]);
    for (const report of this.#files) report({ ...end, halt: end.halt ?? failure });
    if (stdout.failure && stdout.failure.code !== "EPIPE") {
      printMessage(`cannot write the report: ${stdout.failure.message}`);
      return 1;
    }
    if (!stdout.failure) writeError(this.#annotations + this.#summary);
    if (failure) printMessage(failure);
    if (interrupt.aborted) exitInterrupted(interrupt.reason);
    return passed && !failure ? 0 : 1;
  }
}

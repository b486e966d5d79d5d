import {
  type CheckResult,
  isFailure,
  noTotals,
  type Report,
  type RunEnd,
  tally,
} from "../../protocol/events.ts";
import { strictly } from "../../protocol/verdict.ts";

/** What stands in the place of a file's name, for warnings about the run. */
export const THE_RUN = "(the run)";

/** Keeps the score of a run from its events, and passes them on to the reports. */
export class Scoreboard {
  hasFailed = false;
  /** Why the run stops short, once a file has given it a reason to. */
  halt: string | undefined;
  readonly #totals = noTotals();
  readonly #reports: Report[];
  readonly #keepGoing: boolean;

  constructor(reports: Report[], keepGoing: boolean) {
    this.#reports = reports;
    this.#keepGoing = keepGoing;
  }

  readonly report: Report = (event) => {
    if (event.type === "check") tally(this.#totals, event);
    if (event.type === "file-end" && isFailure(event.outcome)) {
      this.hasFailed = true;
      if (event.bailedOut) this.halt ??= `${event.file} bailed out`;
      else if (!this.#keepGoing) this.halt ??= `${event.file} ${event.outcome}`;
    }
    for (const report of this.#reports) report(event);
  };

  /** Reports failures of the run itself, in the form of a file's. */
  fail(subject: string, faults: [name: string, message: string][]): void {
    this.report({ type: "file-start", file: subject });
    for (const [name, message] of faults)
      this.report({ type: "check", status: "fail", name, details: { message } });
    this.report({ type: "file-end", file: subject, outcome: "failed", ms: 0 });
  }

  /** Fails a run in which DUT_TAGS has left nothing to check. Only the cases themselves tell that. */
  requireChecks(tags: string): void {
    if (tags === "" || this.halt || Object.values(this.#totals).some((count) => count > 0)) return;
    const problem = `DUT_TAGS=${tags} leaves no case to run`;
    this.fail("DUT_TAGS", [[problem, problem]]);
  }

  /** Reports warnings about the run, in the form of a file's. Under DUT_STRICT they fail it. */
  warn(messages: string[], strict: boolean): void {
    if (messages.length === 0) return;
    const { halt } = this;
    this.report({ type: "file-start", file: THE_RUN });
    for (const message of messages) {
      const check: CheckResult = {
        status: "warn",
        name: message.split("\n", 1)[0] ?? "",
        details: { message },
      };
      this.report({ type: "check", ...(strict ? strictly(check) : check) });
    }
    this.report({ type: "file-end", file: THE_RUN, outcome: strict ? "failed" : "passed", ms: 0 });
    // No file is left that they could keep from running.
    this.halt = halt;
  }

  /** Ends the reports, and says whether the run passed. */
  close(notRun: string[], interrupt: AbortSignal, retired?: RunEnd["retired"]): boolean {
    if (interrupt.aborted) this.halt = `interrupted by ${interrupt.reason}`;
    if (notRun.length > 0) this.halt ??= "some files have no result";
    this.report({ type: "run-end", totals: this.#totals, halt: this.halt, notRun, retired });
    return !this.hasFailed && this.halt === undefined && this.#totals.failed === 0;
  }
}

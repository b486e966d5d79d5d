import {
  type CaseEvent,
  type CheckResult,
  type FileEvent,
  inCase,
  isFailure,
  type Outcome,
} from "../../protocol/events.ts";
import { failedCheck } from "../../protocol/runners.ts";
import { type Facts, judge, strictly, verdictCheck } from "../../protocol/verdict.ts";
import type { Inputs } from "../../shared/disk/inputs.ts";
import { LIMITS } from "../../shared/limits.ts";
import type { Searches } from "../fuzz/searches.ts";
import { unreadInputs } from "../fuzz/unread.ts";
import type { Activity, RunningFile } from "../report/activity.ts";
import { KeptOutput } from "./kept-output.ts";
import type { Exit } from "./process-groups.ts";
import type { Logged } from "./sanitizer-logs.ts";
import type { Tally } from "./tally.ts";

const MOST_FINDINGS = 10;

/** What dut has to say of a file. DUT_STRICT makes it a failure, unless it is mere advice: a note. */
export type Warning = Pick<CheckResult, "name" | "details"> & { isNote?: boolean };

/** Gathers the facts about one running file, and passes its checks and output on as events. */
export class FileRecord {
  readonly facts: Facts = { checks: 0, failures: 0, status: null, signal: null };
  readonly output: KeptOutput;
  /** What the file read, as each of its threads told it. */
  readonly inputs: Inputs[] = [];
  /** Its events without its output, unless there were too many to keep. */
  events: FileEvent[] | undefined = [];
  /** How long the file ran, if that is not the time of its turn. */
  ms: number | undefined;
  /** Set once the file has begun a search of dut_fuzz. */
  searches: Searches | undefined;
  /** Whether such a search has found a failing input. */
  hasFind = false;
  /** The folders in which its FUZZ checks have looked for saved inputs. */
  readonly savedFolders = new Set<string>();
  /** Kept only where the file may be tried again. */
  tally: Tally | undefined;
  /** Those of the earlier tries at this file. */
  earlier: Tally[] = [];
  readonly #emit: (event: FileEvent) => void;
  readonly #strict: boolean;
  readonly #warned = new Set<string>();
  #caseStarted = 0;
  #remarked = 0;
  #hasSkipped = false;

  constructor(emit: (event: FileEvent) => void, strict: boolean) {
    this.#emit = emit;
    this.#strict = strict;
    this.output = new KeptOutput(emit);
  }

  /** Lets a live report follow the file, until the returned function is called. */
  showIn(activity: Activity | undefined, file: string): () => void {
    if (!activity) return () => {};
    const running: RunningFile = {
      file,
      startedAt: performance.now(),
      runningCase: () => {
        const name = this.facts.runningCase;
        return name === undefined ? undefined : { name, startedAt: this.#caseStarted };
      },
    };
    this.output.onText = (text, route) => activity.printed(running, text, route);
    activity.started(running);
    return () => activity.ended(running);
  }

  /** Takes one of the file's checks. */
  check(made: CheckResult): void {
    const check = inCase(this.facts.runningCase, this.#strict ? strictly(made) : made);
    this.tally?.add(check);
    this.facts.checks++;
    this.#hasSkipped ||= made.status === "skip";
    this.facts.lastCheck = check.name;
    if (check.status === "fail") this.facts.failures++;
    this.output.breakLine();
    this.#keep({ type: "check", ...check });
  }

  /** Takes a warning of dut's own, once. It is none of the file's checks, so no plan counts it. */
  warn({ isNote, ...warning }: Warning): void {
    if (this.#warned.has(warning.name)) return;
    this.#warned.add(warning.name);
    if (isNote) {
      this.remark(`note: ${warning.name}: ${warning.details?.message}`);
      return;
    }
    const made: CheckResult = { status: "warn", ...warning };
    const check = this.#strict ? strictly(made) : made;
    if (check.status === "fail") this.facts.failures++;
    this.output.breakLine();
    this.#keep({ type: "check", ...check });
  }

  /** Takes what sanitizers have logged. A finding fails the file, though it is none of its checks. */
  sanitized({ findings, text }: Logged): void {
    this.output.direct(text, "stderr");
    this.facts.failures += findings.length;
    this.output.breakLine();
    for (const finding of findings.slice(0, MOST_FINDINGS)) this.#keep({ type: "check", ...finding });
  }

  /** Takes a remark. Past the limit it is output like any other, of which only the ends are kept. */
  remark(text: string): void {
    this.#remarked += text.length;
    if (this.#remarked > LIMITS.output) this.output.inStep(`${text}\n`);
    else this.#emit({ type: "remark", text });
  }

  /** Shows how far the file has got. */
  status(text: string): void {
    this.#emit({ type: "status", text });
  }

  /** Takes the start or the end of a case. */
  case(event: CaseEvent): void {
    this.facts.runningCase = event.type === "case-start" ? event.name : undefined;
    this.tally?.enter(this.facts.runningCase);
    this.#caseStarted = performance.now();
    this.#keep(event);
  }

  #keep(event: FileEvent): void {
    this.events?.push(event);
    if (this.facts.checks > LIMITS.reusedChecks) this.events = undefined;
    this.#emit(event);
  }

  /** Skips a file that has not run. */
  skip(file: string, reason: string): void {
    this.check({ status: "skip", name: file, reason });
    Object.assign(this.facts, { ending: { how: "complete", isSkipped: true }, planned: 1, status: 0 });
  }

  /** Fails a file that has not run. */
  refuse(message: string): void {
    this.check(failedCheck([{ message }]));
    Object.assign(this.facts, { ending: { how: "halted" }, planned: 1, status: 1 });
  }

  /** Passes over a file that has nothing for this run to do; or that fails for what would stay `undone` if it ran. */
  passOver(undone?: string[]): void {
    Object.assign(this.facts, {
      undone,
      ending: { how: "complete", isPartial: true },
      planned: 0,
      status: 0,
    });
  }

  /** Takes the end of the file's process, and what its TAP came to. */
  ended({ status, signal, error }: Exit, { planned, garbled }: Pick<Facts, "planned" | "garbled">): void {
    Object.assign(this.facts, {
      // The system keeps only the low byte of a status, so 256 would look like 0.
      status: status === 0 ? (this.facts.status ?? 0) : status,
      signal,
      planned,
      garbled: garbled ?? (error && `its process could not start: ${error.message}`),
    });
  }

  /** Gives the verdict, with a failed check of its own where the file's checks do not explain it. */
  conclude(file: string, path?: string): Outcome {
    this.output.finish();
    const { finding } = this.output;
    if (finding && this.facts.failures === 0) {
      const details = { message: "a sanitizer has reported this in the file's output" };
      this.sanitized({ findings: [{ status: "fail", name: finding, details }], text: "" });
    }
    const { ending, undone = [] } = this.facts;
    const isWhole = ending?.how === "complete" && !ending.isPartial && !ending.isSkipped && !this.#hasSkipped;
    this.facts.undone = [
      ...undone,
      ...this.earlier.flatMap((earlier) => this.tally?.undoneSince(earlier) ?? []),
      ...(isWhole && path ? unreadInputs(path, this.savedFolders) : []),
    ];
    const { outcome, details } = judge(this.facts);
    if (details) this.tally?.add(verdictCheck(file, details));
    const saved =
      this.searches?.close(
        isFailure(outcome) && outcome !== "interrupted" && this.facts.savedInput === undefined,
      ) ?? [];
    if (details) details.message = [details.message, ...saved].join("\n");
    else for (const text of saved) this.#emit({ type: "remark", text });
    if (details) this.#emit({ type: "check", ...verdictCheck(file, details) });
    if (this.facts.runningCase !== undefined)
      this.case({ type: "case-end", ms: performance.now() - this.#caseStarted });
    return outcome;
  }
}

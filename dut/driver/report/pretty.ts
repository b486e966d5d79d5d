import type { Printed } from "../../protocol/events.ts";
import { type CheckResult, type FileEnd, isFailure, type Report } from "../../protocol/events.ts";
import { duration } from "../../shared/text/duration.ts";
import { oneLine, plural, safeLines } from "../../shared/text/escape.ts";
import type { BufferedStdout } from "../base/stdout.ts";
import type { Activity } from "./activity.ts";
import { Closing, FEW_FILES } from "./closing.ts";
import { type Colors, colorsFor } from "./colors.ts";
import { describeFailure } from "./failure.ts";
import { Live } from "./live.ts";
import { caseStatus, isFlaky, isFromStderr, shownEnds, shownLine } from "./reading.ts";
import { Screen } from "./screen.ts";

const SHOWN = { cases: 500, failures: 100 };
/** Beside other files, one with more cases than this has them folded. */
const FEW_CASES = 20;

/** What the report remembers of the file whose turn it is. */
interface Current {
  file: string;
  isReused?: boolean;
  checks: number;
  cases: number;
  /** Why the last skipped check was. */
  reason?: string;
  failures: CheckResult[];
  output: Printed[];
  /** A line for each finished case. */
  caseLines: { text: string; hasPassed: boolean }[];
  runningCase?: { name: string; statuses: Set<CheckResult["status"]> };
}

function begin(file: string, isReused?: boolean): Current {
  return { file, isReused, checks: 0, cases: 0, failures: [], output: [], caseLines: [] };
}

/** The report for people: a line for each file, and the whole story of each failure. */
export class PrettyReport {
  readonly #screen: Screen;
  readonly #colors: Colors = colorsFor(process.stdout.isTTY === true, process.env);
  readonly #closing = new Closing(this.#colors);
  readonly #live: Live;
  readonly #verbose: boolean;
  #current = begin("");
  #files = 0;
  #endsInBlank = false;

  constructor(stdout: Pick<BufferedStdout, "write" | "drain">, verbose: boolean) {
    this.#screen = new Screen(stdout);
    this.#live = new Live(this.#screen, this.#colors, verbose);
    this.#verbose = verbose;
  }

  /** What follows running files. In a pipe the report does not depend on how long they take. */
  get activity(): Activity | undefined {
    return this.#screen.isLive || this.#verbose ? this.#live : undefined;
  }

  readonly report: Report = (event) => {
    switch (event.type) {
      case "run-start":
        this.#files = event.files;
        break;
      case "remark":
        this.#print(safeLines(event.text));
        break;
      case "file-start":
        this.#current = begin(event.file, event.isReused);
        break;
      case "case-start":
        this.#current.runningCase = { name: event.name, statuses: new Set() };
        break;
      case "case-end":
        this.#caseEnd(event.ms);
        break;
      case "check":
        this.#check(event);
        break;
      case "output":
        this.#current.output.push(event);
        break;
      case "file-end":
        this.#closing.fileEnd(event);
        this.#print(this.#fileLines(event));
        break;
      case "run-end":
        this.#print([...(this.#endsInBlank ? [] : [""]), ...this.#closing.lines(event)]);
    }
    this.#live.report(event);
  };

  #print(lines: string[]): void {
    if (lines.length > 0) this.#endsInBlank = lines.at(-1)?.trim() === "";
    this.#screen.print(lines);
  }

  #check(check: CheckResult): void {
    const { file, failures, runningCase } = this.#current;
    runningCase?.statuses.add(check.status);
    if (check.details?.outcome === undefined) this.#current.checks++;
    if (check.status === "skip") this.#current.reason = check.reason;
    if (check.status === "fail" && failures.length < SHOWN.failures) failures.push(check);
    this.#closing.check(file, check);
  }

  #isFolded(): boolean {
    if (this.#verbose) return false;
    return this.#files > FEW_FILES || (this.#files > 1 && this.#current.cases > FEW_CASES);
  }

  #caseEnd(ms: number): void {
    const { green, red, yellow, dim } = this.#colors;
    const { caseLines, runningCase, isReused, reason = "" } = this.#current;
    if (!runningCase || isReused) return;
    this.#current.runningCase = undefined;
    this.#current.cases++;
    const status = caseStatus(runningCase.statuses);
    if (status === "pass" && this.#isFolded()) return;
    if (caseLines.length === SHOWN.cases)
      caseLines.push({ text: dim("  [... more cases; DUT_REPORT=tap shows all ...]"), hasPassed: false });
    if (caseLines.length > SHOWN.cases && status !== "fail") return;
    const sign = { pass: green("✓"), fail: red("✗"), skip: yellow("-") }[status];
    const note = status === "skip" ? `skipped  ${oneLine(reason)}` : duration(ms);
    caseLines.push({
      text: `  ${sign} ${oneLine(runningCase.name)}  ${dim(note)}`,
      hasPassed: status === "pass",
    });
  }

  /** The output that belongs under a file's line. What was shown live is repeated only for a failure far from it. */
  #printed({ outcome, tries = 1 }: FileEnd): string[] {
    const { dim } = this.#colors;
    const { file, output } = this.#current;
    const hasFailed = isFailure(outcome) || tries > 1;
    // Of several tries, the last may be the only one that was shown.
    const wasShown = this.#live.hasShown(file) && (tries === 1 || this.#verbose);
    if (wasShown && (!hasFailed || this.#screen.speaker === file)) return [];
    const isAll = hasFailed || this.#verbose;
    const lines =
      this.#verbose && !hasFailed
        ? output.map(({ text }) => shownLine(text, true))
        : shownEnds(isAll ? output : output.filter(isFromStderr));
    if (lines.length === 0) return [];
    const heading = isAll ? "The file printed:" : "It wrote to standard error:";
    return [dim(heading), ...lines.map((line) => `${dim("|")} ${line}`), ""];
  }

  #fileLines(end: FileEnd): string[] {
    const { green, red, yellow, dim } = this.#colors;
    const { outcome, ms, rerun, tries = 1 } = end;
    const { checks, cases, caseLines, failures, isReused, reason = "" } = this.#current;
    const file = oneLine(end.file);
    const isFolded = this.#isFolded();
    const figures = dim(
      [
        ...(isFolded && cases > 0 ? [plural(cases, "case")] : []),
        plural(checks, "check"),
        ...(tries > 1 ? [`${tries} tries`] : []),
        isReused ? "reused" : duration(ms),
      ].join(", "),
    );
    const listed = caseLines.flatMap(({ text, hasPassed }) => (hasPassed && isFolded ? [] : text));
    const printed = this.#printed(end);
    const indent = (lines: string[]): string[] => lines.map((line) => `  ${line}`);
    if (outcome === "skipped")
      return [`${yellow("-")} ${file}  ${yellow("skipped")}  ${dim(oneLine(reason))}`, ...indent(printed)];
    if (outcome === "passed") {
      // Only a file that had nothing to do passes without a check.
      if (checks === 0 && printed.length === 0) return [];
      const head = isFlaky(end) ? `${yellow("!")} ${file}  ${yellow("flaky")}` : `${green("✓")} ${file}`;
      return [`${head}  ${figures}`, ...listed, ...indent(printed)];
    }
    const body = [
      ...failures.flatMap((failure) => describeFailure(failure, this.#colors)),
      ...printed,
      ...(rerun === undefined ? [] : [`${dim("To run it again:")} ${rerun}`, ""]),
    ];
    return [`${red("✗")} ${file}  ${red(outcome)}  ${figures}`, ...listed, "", ...indent(body)];
  }
}

import { type CheckResult, type FileEnd, type RunEnd, summaryLine } from "../../protocol/events.ts";
import { duration } from "../../shared/text/duration.ts";
import { cut, oneLine, plural, safeLines } from "../../shared/text/escape.ts";
import type { Colors } from "./colors.ts";
import { haltLine, isFlaky } from "./reading.ts";

const SHOWN = { warnings: 100, failures: 1000, slowest: 3, nameLength: 200 };
/** A run of more files than this is large. */
export const FEW_FILES = 5;

/** The end of the pretty report: the slowest files, warnings, flaky files and failures, then the totals. */
export class Closing {
  readonly #colors: Colors;
  readonly #warnings: string[][] = [];
  readonly #failures: string[][] = [];
  readonly #flaky = new Map<string, string>();
  readonly #times = new Map<string, number>();

  constructor(colors: Colors) {
    this.#colors = colors;
  }

  /** Takes a check of a file. */
  check(file: string, check: CheckResult): void {
    if (check.status === "warn" && this.#warnings.length < SHOWN.warnings)
      this.#warnings.push(this.#warning(check));
    if (check.status === "fail" && this.#failures.length < SHOWN.failures)
      this.#failures.push(this.#failure(file, check));
  }

  /** Takes the end of a file. */
  fileEnd(end: FileEnd): void {
    const { yellow, dim } = this.#colors;
    const { file, ms, tries } = end;
    if (ms > 0) this.#times.set(file, Math.max(ms, this.#times.get(file) ?? 0));
    if (isFlaky(end))
      this.#flaky.set(file, `  ${yellow("!")} ${oneLine(file)}  ${dim(`passed on try ${tries}`)}`);
  }

  /** All its lines. */
  lines({ totals, halt, notRun }: RunEnd): string[] {
    const { red, yellow, dim } = this.#colors;
    const counted = (entries: string[][], count: number): string[] => [
      ...entries.flat(),
      ...(count > entries.length ? [`  and ${count - entries.length} more`] : []),
    ];
    const section = (title: string, lines: string[]): string[] =>
      lines.length > 0 ? [title, ...lines, ""] : [];
    return [
      ...section(dim("The slowest files:"), this.#slowest()),
      ...section(yellow(`${plural(totals.warned, "warning")}:`), counted(this.#warnings, totals.warned)),
      ...section(yellow(`${plural(this.#flaky.size, "flaky file")}:`), [...this.#flaky.values()]),
      ...section(red(`${plural(totals.failed, "failure")}:`), counted(this.#failures, totals.failed)),
      ...(halt === undefined ? [] : [haltLine(halt, notRun)]),
      summaryLine(totals),
    ];
  }

  #slowest(): string[] {
    if (this.#times.size <= FEW_FILES) return [];
    return [...this.#times]
      .sort(([, a], [, b]) => b - a)
      .slice(0, SHOWN.slowest)
      .map(([file, ms]) => this.#colors.dim(`${duration(ms).padStart(8)}  ${oneLine(file)}`));
  }

  #warning({ name, details = {} }: CheckResult): string[] {
    const { yellow, dim } = this.#colors;
    const { at = "", message = "", actual, expected, diff, thrown } = details;
    const values = actual === undefined ? [] : [`actual:   ${actual}`, `expected: ${expected}`];
    // A warning about the run is named by the first line of its message.
    const text = message.split("\n", 1)[0] === name ? message.slice(name.length + 1) : message;
    const shown = [text, ...(diff === undefined ? values : ["- expected  + actual", diff]), thrown ?? ""];
    const lines = shown.flatMap((part) => (part === "" ? [] : safeLines(part))).map((line) => `    ${line}`);
    return [`  ${yellow("!")} ${oneLine(name)}  ${dim(oneLine(at))}`, ...lines];
  }

  #failure(
    file: string,
    { name, details: { at = file, outcome, message = "" } = {} }: CheckResult,
  ): string[] {
    const { red, dim } = this.#colors;
    // A file's own failure is named after the file. The last check before it would only fill the line.
    const why = message.replace(/,? after the check .*|\n.*/s, "");
    const ending = why.startsWith(`${outcome}`) ? why : `${outcome}: ${why}`;
    const what = name === `${file}: ${outcome}` ? ending : name;
    const isElsewhere = at !== file && !at.startsWith(`${file}:`);
    const from = isElsewhere ? dim(`  in ${oneLine(file)}`) : "";
    return [`  ${red("✗")} ${oneLine(at)}  ${oneLine(cut(what, SHOWN.nameLength))}${from}`];
  }
}

// What several reports read from events in the same way.

import type { Printed } from "../../protocol/events.ts";
import { type CheckResult, type FileEnd, isFailure } from "../../protocol/events.ts";
import { cut, oneLine, plural, safeLines } from "../../shared/text/escape.ts";

const SHOWN = { outputStart: 20, outputEnd: 80, lineLength: 1000 };

/** Whether a program wrote a line to standard error. */
export function isFromStderr({ isStderr }: Printed): boolean {
  return isStderr === true;
}

/** Whether a file passed only when it was tried again. */
export function isFlaky({ tries = 1, outcome }: FileEnd): boolean {
  return tries > 1 && !isFailure(outcome);
}

/** What a case comes to, by the statuses of its checks. */
export function caseStatus(statuses: Set<CheckResult["status"]>): "pass" | "fail" | "skip" {
  if (statuses.has("fail")) return "fail";
  return statuses.size === 1 && statuses.has("skip") ? "skip" : "pass";
}

/** One printed line, safe to show. A long one is cut, unless it is wanted `whole`. */
export function shownLine(line: string, whole = false): string {
  return safeLines(`${whole ? line : cut(line, SHOWN.lineLength)}\n`)[0] as string;
}

/** The first and the last of a file's printed lines, ready to show. A report with more room shows `times` as many. */
export function shownEnds(printed: Printed[], times = 1): string[] {
  const lines = printed.map(({ text }) => text);
  const hidden = lines.length - times * (SHOWN.outputStart + SHOWN.outputEnd);
  if (hidden > 1)
    lines.splice(
      times * SHOWN.outputStart,
      hidden,
      `[... ${hidden} lines cut; DUT_REPORT=tap shows more ...]`,
    );
  return lines.map((line) => shownLine(line));
}

/** Says why a run stopped short, and how much it left. */
export function haltLine(halt: string, notRun: string[]): string {
  return `Halted: ${oneLine(halt)}; ${plural(notRun.length, "file")} not run`;
}

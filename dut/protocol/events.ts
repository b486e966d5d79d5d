import { LIMITS } from "../shared/limits.ts";
import { cut } from "../shared/text/escape.ts";

/** What a report shows about a check that did not hold. All of it is text, ready to print. */
export interface Details {
  message?: string;
  /** `file:line:column` in the source, relative to the project. */
  at?: string;
  /** Where two nested values differ. */
  path?: string;
  actual?: string;
  expected?: string;
  /** What differs, with its neighbours. A line starts with "- " (expected), "+ " (actual) or two spaces. */
  diff?: string;
  stack?: string;
  /** What an error holds beside its message: its fields, and the errors inside it with their stacks. */
  thrown?: string;
  /** Set when the failure is the file's, not one check's. */
  outcome?: Outcome;
}

/** The message of a FAIL. */
export const FAIL_REACHED = "FAIL was reached";

/** One test point. */
export interface CheckResult {
  status: "pass" | "fail" | "warn" | "skip";
  name: string;
  /** Why the check was skipped. */
  reason?: string;
  details?: Details;
}

/** How a file ended. */
export type Outcome =
  | "passed"
  | "skipped"
  | "failed"
  | "did not compile"
  | "left early"
  | "never finished"
  | "timed out"
  | "killed by a signal"
  | "left something open"
  | "interrupted";

/** Whether an outcome fails the run. */
export function isFailure(outcome: Outcome): boolean {
  return outcome !== "passed" && outcome !== "skipped";
}

/** The start and the end of a case. Its checks stand between, with its name before theirs. Only dut_list gets its tags. */
export type CaseEvent =
  { type: "case-start"; name: string; number: number; tags?: string[] } | { type: "case-end"; ms: number };

/** A check as it is reported while a case runs. */
export function inCase(name: string | undefined, check: CheckResult): CheckResult {
  return name === undefined
    ? check
    : { ...check, name: check.name === "" ? name : `${name} > ${check.name}` };
}

/** Text that every report shows: the seed, a table, a line of `dbg`. It may stand outside any file. */
export type Remark = { type: "remark"; text: string };

/** How far a long piece of work has got. Only a terminal shows it, until the next; an empty text ends it. */
export type Status = { type: "status"; text: string };

/** A line that a file printed. It is marked if a program wrote it to standard error. */
export type Printed = { type: "output"; text: string; isStderr?: boolean };

/** What happens while one file runs. */
export type FileEvent = ({ type: "check" } & CheckResult) | Printed | Remark | Status | CaseEvent;

/** Where and when a file had its turn. The times are milliseconds since its run, or its shard, began. */
export interface Turn {
  /** The job slot, from 1. */
  slot: number;
  start: number;
  end: number;
  /** The need or the lock that last kept it from starting. */
  waitedFor?: string;
  /** Set by dut_merge. */
  shard?: number;
}

export interface FileEnd {
  type: "file-end";
  file: string;
  outcome: Outcome;
  ms: number;
  /** The command that runs just this file again, after a failure. */
  rerun?: string;
  /** Set when a TAP program said "Bail out!", which ends the run even under -k. */
  bailedOut?: boolean;
  /** Set when the file was tried more than once; with a passing outcome it is flaky. */
  tries?: number;
  turn?: Turn;
}

export interface Totals {
  passed: number;
  failed: number;
  warned: number;
  skipped: number;
}

export interface RunEnd {
  type: "run-end";
  totals: Totals;
  /** Why the run stopped short, if it did. */
  halt?: string;
  notRun: string[];
  /** Why each of these files has retired its host. A host finds that out after the file's end. */
  retired?: Record<string, string>;
}

/** All that a report gets to know. The events of two files never interleave. */
export type RunEvent =
  | { type: "run-start"; files: number }
  | { type: "file-start"; file: string; isReused?: boolean }
  | FileEvent
  | FileEnd
  | RunEnd;

export type Report = (event: RunEvent) => void;

const TOTAL_OF = { pass: "passed", fail: "failed", warn: "warned", skip: "skipped" } as const;

/** Totals of nothing. */
export function noTotals(): Totals {
  return { passed: 0, failed: 0, warned: 0, skipped: 0 };
}

/** Adds a check to totals. */
export function tally(totals: Totals, check: CheckResult): void {
  totals[TOTAL_OF[check.status]]++;
}

/** The closing line of every report. */
export function summaryLine({ passed, failed, skipped }: Totals): string {
  return `${passed} passed, ${failed} failed${skipped > 0 ? `, ${skipped} skipped` : ""}\n`;
}

/** A check with all its text cut to the limits. */
export function withinLimits(check: CheckResult): CheckResult {
  if (check.status === "pass" && check.name.length <= LIMITS.description) return check;
  const details = Object.entries(check.details ?? {}).map(([key, text]) => [
    key,
    text && cut(text, LIMITS.value),
  ]);
  return {
    status: check.status,
    name: cut(check.name, LIMITS.description),
    reason: check.reason && cut(check.reason, LIMITS.description),
    details: Object.fromEntries(details) as Details,
  };
}

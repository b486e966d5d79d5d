import { LIMITS } from "../shared/limits.ts";
import { plural } from "../shared/text/escape.ts";
import type { CheckResult, Details, Outcome } from "./events.ts";

/** A file's own account of how its code ended. */
export interface EndFacts {
  how: "complete" | "halted" | "uncompiled" | "exited" | "stalled" | "open";
  /** The compiler's message, what is still open, or what never settled. */
  cause?: string;
  at?: string;
  /** The file has a header and did not reach its footer. */
  missedFooter?: boolean;
  /** The number of checks that the header fixed. */
  promised?: number;
  /** The file was skipped as a whole. */
  isSkipped?: boolean;
  /** It was not asked to run all that it has, so it may have made fewer checks, or none. */
  isPartial?: boolean;
  /** The terms of DUT_CASE that one of its cases matches. */
  matched?: string[];
  /** Why a host leaves the file to its own runner. Nothing of this run counts then. */
  declined?: string;
  /** The most tries that its own runner took for a test that then passed. */
  tries?: number;
  /** The cases that were chosen, and have had no result. */
  unrun?: string[];
  /** The terms with `!` that left one of its cases out. */
  excluding?: string[];
}

/** All that a verdict rests on. */
export interface Facts {
  checks: number;
  failures: number;
  lastCheck?: string;
  /** The count in the TAP plan. */
  planned?: number;
  /** What is wrong with the TAP stream itself. */
  garbled?: string;
  ending?: EndFacts;
  status: number | null;
  signal: string | null;
  timedOutAfter?: number;
  interruptedBy?: string;
  /** The case that is running. */
  runningCase?: string;
  /** The commands of `$` that are running. */
  runningCommands?: string[];
  /** The saved input of a FUZZ that is running. */
  savedInput?: string;
  /** Set with `timedOutAfter` when it was one input of dut_fuzz that took so long. */
  isInputHung?: boolean;
  /** Set with `timedOutAfter` when it was the running case's own time-out. */
  isCaseHung?: boolean;
  bailedOut?: boolean;
  /** What the file was to run and did not, as the driver has found: each in a sentence. */
  undone?: string[];
  /** What may be the matter, if the file has no check or no plan. */
  cure?: string;
}

/** The lines with which a time-out names the commands that have not ended. */
export function stillRunning(commands: string[] = []): string {
  return commands.map((command) => `\nThis command has not ended: ${command}`).join("");
}

/**
 * The one rule: a file passes only when it reached its end, its plan is complete, no check failed,
 * its process is sound, and all that it was to run has run. `details` is the failure to report, unless a failed check tells the story.
 */
export function judge(facts: Facts): { outcome: Outcome; details?: Details } {
  const { ending, checks, planned, status } = facts;
  const fail = (outcome: Outcome, message: string): ReturnType<typeof judge> => ({
    outcome,
    details: { outcome, message, at: ending?.at },
  });
  const place =
    facts.lastCheck === undefined ? "before its first check" : `after the check "${facts.lastCheck}"`;
  const inCase = facts.runningCase === undefined ? place : `in the case "${facts.runningCase}", ${place}`;
  const where = facts.savedInput === undefined ? inCase : `${inCase}, on the saved input ${facts.savedInput}`;
  const commands = stillRunning(facts.runningCommands);
  const cure = facts.cure ? `\n${facts.cure}` : "";

  if (facts.interruptedBy) return fail("interrupted", `interrupted by ${facts.interruptedBy} ${where}`);
  if (facts.isInputHung)
    return fail("timed out", `one input ran past DUT_FUZZ_TIMEOUT=${facts.timedOutAfter}, ${where}`);
  if (facts.isCaseHung)
    return fail(
      "timed out",
      `the thread was held past the case's own time-out of ${facts.timedOutAfter} s, ${where}${commands}`,
    );
  if (facts.timedOutAfter)
    return fail("timed out", `still running after ${facts.timedOutAfter} s, ${where}${commands}`);
  if (facts.signal) return fail("killed by a signal", `killed by ${facts.signal} ${where}`);
  if (ending?.how === "uncompiled") return fail("did not compile", `${ending.cause}`);
  if (facts.failures > 0) return { outcome: "failed" };
  if (ending?.declined) return fail("failed", `it was left to its own runner: ${ending.declined}`);
  if (facts.garbled) return fail("failed", facts.garbled);
  if (!ending) return fail("left early", `the process exited with status ${status} ${where}`);
  if (ending.how === "exited") return fail("left early", `process.exit(${status}) was called ${where}`);
  if (ending.how === "stalled") return fail("never finished", `${ending.cause} ${where}`);
  if (ending.how === "open") {
    return fail(
      "left something open",
      `still open ${LIMITS.lingerMs / 1000} s after the last line: ${ending.cause}. ` +
        "Close it, or end the file with DUT_FILE_FOOTER({ exit: true })",
    );
  }
  if (ending.how !== "complete") return fail("failed", `the file was halted ${where}`);
  if (ending.missedFooter && !ending.isSkipped)
    return fail("left early", `the file never reached its DUT_FILE_FOOTER: it ended ${where}${cure}`);
  if (status !== 0) return fail("failed", `the process exited with status ${status}`);
  if (planned === undefined) return fail("left early", `its TAP has no plan: it ended ${where}${cure}`);
  for (const count of [
    planned,
    ending.isSkipped || ending.isPartial ? checks : (ending.promised ?? checks),
  ]) {
    if (count !== checks)
      return fail("failed", `the plan is ${plural(count, "check")}, and it made ${checks}`);
  }
  const unrun = ending.isSkipped ? [] : (ending.unrun ?? []).map((name) => `the case "${name}" did not run`);
  const undone = [...unrun, ...(facts.undone ?? [])];
  if (undone.length > 0) return fail("failed", undone.join("\n"));
  if (checks === 0 && !ending.isPartial) return fail("failed", `the file made no check${cure}`);
  return { outcome: ending.isSkipped ? "skipped" : "passed" };
}

/** The test point that stands for a file's own failure. */
export function verdictCheck(file: string, details: Details): CheckResult {
  return { status: "fail", name: `${file}: ${details.outcome}`, details };
}

/** What a check amounts to under DUT_STRICT, where warnings and skips fail. */
export function strictly(check: CheckResult): CheckResult {
  if (check.status === "pass" || check.status === "fail") return check;
  const what = check.status === "warn" ? "a warning" : `a skip (${check.reason})`;
  const message = [check.details?.message, `DUT_STRICT=1 makes ${what} a failure`].filter(Boolean).join("\n");
  return { status: "fail", name: check.name, details: { ...check.details, message } };
}

/** The failure of a case that has passed DUT_SLOW. */
export function tooSlow(ms: number, limit: number): string {
  return `too slow: it took ${Math.ceil(ms)} ms, and DUT_SLOW is ${limit}`;
}

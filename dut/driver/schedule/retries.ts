// DUT_RETRY.

import { type CheckResult, isFailure, type Outcome, type Report } from "../../protocol/events.ts";
import { flakyCheck } from "../../protocol/flaky.ts";
import { strictly } from "../../protocol/verdict.ts";
import type { Settings } from "../../shared/settings/table.ts";
import type { FileRecord } from "../execute/file-record.ts";
import type { Tally } from "../execute/tally.ts";
import { HeldEvents } from "./held-events.ts";

/** One run of a file. */
export interface Try {
  record: FileRecord;
  outcome: Outcome;
}

/** The try that gives a file its result. */
export type Tried = Try & { tries?: number; isFlaky?: boolean };

function isWorthRetrying({ record, outcome }: Try): boolean {
  return (
    isFailure(outcome) &&
    outcome !== "did not compile" &&
    outcome !== "interrupted" &&
    !record.facts.bailedOut
  );
}

/**
 * Tries a file until it passes, or the tries are used up. The report gets the first try; or, for a flaky
 * file, what that printed, its failures as warnings, and then the try that passed.
 */
export async function withRetries(
  { retry, strict, verbose }: Settings,
  emit: Report,
  attempt: (emit: Report, earlier: Tally[]) => Promise<Try>,
  isWanted: () => boolean,
): Promise<Tried> {
  // Whether a failed check is a failure is not known before the last try.
  const held = new HeldEvents<number>();
  const tallies: Tally[] = [];
  const attemptHeld = async (number: number): Promise<Try> => {
    const hold: Report = (event) => {
      if (event.type === "status" || (verbose && event.type === "output")) emit(event);
      else held.add(number, event);
    };
    const made = await attempt(hold, [...tallies]);
    // A try that has only left something out sets no measure.
    const { facts, tally } = made.record;
    if (tally && (facts.failures > 0 || !facts.undone?.length)) tallies.push(tally);
    return made;
  };
  const emitFlaky = (failure: CheckResult): void =>
    emit({ type: "check", ...(strict ? strictly(flakyCheck(failure)) : flakyCheck(failure)) });
  try {
    const first = await attemptHeld(1);
    let tries = 1;
    while (tries <= retry && isWorthRetrying(first) && isWanted()) {
      const { record, outcome } = await attemptHeld(++tries);
      if (outcome !== "passed") {
        held.release(tries, () => {});
        continue;
      }
      held.release(1, (event) => {
        if (event.type === "output") emit(event);
        if (event.type === "check" && event.status === "fail") emitFlaky(event);
      });
      held.release(tries, emit);
      return { record, outcome: strict ? "failed" : "passed", tries, isFlaky: true };
    }
    held.release(1, emit);
    return { ...first, tries: tries > 1 ? tries : undefined };
  } finally {
    held.close();
  }
}

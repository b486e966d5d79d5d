import type { CheckResult, Details } from "../../../protocol/events.ts";
import { recordThrown } from "../lifecycle/unexpected.ts";
import { currentFile } from "../state/current.ts";
import { CheckFailure, Misuse } from "../state/errors.ts";
import { captureSite, placeOf, type Site } from "../state/place.ts";
import type { TestFile } from "../state/test-file.ts";
import { print } from "../values/print.ts";
import { currentCapture } from "./capture.ts";

/** Why a check does not hold, as text. `undefined` means that it holds. */
export type Finding = Omit<Details, "outcome"> | undefined;

/** Decides a check from the arguments after its description. It throws `Misuse` at wrong ones. */
export type Judge<Args extends unknown[], Result> = (...args: Args) => Result;

type Answer<Result> = Result extends Promise<unknown> ? Promise<boolean> : boolean;

export interface Twins<Check> {
  check: Check;
  warn: Check;
}

type Recorder = (check: CheckResult) => void;

/** What sends a result to a capture while that is open, and else to the file. */
export function recorder(file: TestFile, capture: ReturnType<typeof currentCapture>): Recorder {
  return (check) => (capture?.isOpen ? capture.checks.push(check) : file.record(check));
}

function conclude(
  file: TestFile,
  record: Recorder,
  status: "fail" | "warn",
  name: string,
  finding: Finding,
  site?: Site,
): boolean {
  if (finding === undefined) {
    record({ status: "pass", name });
    return true;
  }
  record({ status, name, details: { ...placeOf(site ?? captureSite(), file.options.root), ...finding } });
  if (status === "fail") throw new CheckFailure(`check failed: ${name}`);
  return false;
}

// Whatever goes wrong inside a check goes straight to the file, so that nothing can catch or expect it.
function collapse(file: TestFile, name: string, error: unknown, site?: Site): never {
  if (error instanceof Misuse)
    conclude(file, (check) => file.record(check), "fail", name, { message: error.message }, site);
  recordThrown(file, error);
  throw error;
}

/** Builds a check and its `_WARN` form. Every check of dut is made here. */
export function buildCheck<Args extends unknown[], Result extends Finding | Promise<Finding>>(
  judge: Judge<Args, Result>,
): Twins<(description: string, ...args: Args) => Answer<Result>> {
  const twin =
    (status: "fail" | "warn") =>
    (description: string, ...args: Args): Answer<Result> => {
      const file = currentFile();
      if (typeof description !== "string") {
        const message = `the description comes first and is a string, not ${print(description)}`;
        collapse(file, "a check without a description", new Misuse(message));
      }
      const capture = currentCapture();
      const record = recorder(file, capture);
      let finding: Finding | Promise<Finding>;
      try {
        finding = judge(...args);
      } catch (error) {
        collapse(file, description, error);
      }
      if (!(finding instanceof Promise))
        return conclude(file, record, status, description, finding) as Answer<Result>;
      const site = captureSite();
      const answer = finding.then(
        (settled) => conclude(file, record, status, description, settled, site),
        (error) => collapse(file, description, error, site),
      );
      capture?.pending.push(answer);
      return file.track(answer) as Answer<Result>;
    };
  return { check: twin("fail"), warn: twin("warn") };
}

/** Runs a part of the API that is not a check. What it throws fails the file, even if it is caught. */
export function guarded<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    recordThrown(currentFile(), error);
    throw error;
  }
}

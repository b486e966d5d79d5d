// From what a test of Jest or Mocha throws to a failure in dut's reports.
import { stripVTControlCharacters } from "node:util";
import type { Details } from "../../../protocol/events.ts";
import { isInPackage } from "../../../shared/source-paths.ts";
import { guarded } from "../../core/checks/define.ts";
import { assertedValues, errorContents } from "../../core/explain/thrown.ts";
import { currentFile } from "../../core/state/current.ts";
import { Misuse } from "../../core/state/errors.ts";
import { placeOf } from "../../core/state/place.ts";
import { isError, isObject } from "../../core/values/contents.ts";
import { describeThrown, print } from "../../core/values/print.ts";

/** Fails the file for something that only the runner itself can do, even if what this throws is caught. */
export function notInHost(what: string): never {
  return guarded(() => {
    throw new Misuse(`${what} does not work in a host. Set DUT_RUNNER=own`);
  });
}

/** The place of an error in the project's own code. */
export function ownPlaceOf(error: unknown): Pick<Details, "at" | "stack"> {
  const frames = String((error as Error | undefined)?.stack ?? "").split("\n");
  return placeOf(
    { stack: frames.filter((frame) => !isInPackage(frame)).join("\n") },
    currentFile().options.root,
  );
}

/** The two values that a failed assertion has compared. */
function valuesOf(thrown: unknown): Details {
  if (!isObject(thrown)) return {};
  const asserted = assertedValues(thrown);
  if (asserted.actual !== undefined) return asserted;
  const { actual, expected } = Reflect.get(thrown, "matcherResult") ?? thrown;
  return actual === undefined && expected === undefined
    ? {}
    : { actual: print(actual), expected: print(expected) };
}

/** The failure for something thrown. `near` is an error that gives the place, if that has none of its own. */
export function failureOf(thrown: unknown, near?: unknown): Details {
  const isPlain =
    isError(thrown) &&
    (thrown instanceof Misuse || /Assertion/.test(thrown.name) || "matcherResult" in thrown);
  const place = ownPlaceOf(thrown);
  return {
    message: stripVTControlCharacters(isPlain ? thrown.message : describeThrown(thrown)),
    ...(place.at ? place : ownPlaceOf(near)),
    ...valuesOf(thrown),
    thrown: errorContents(thrown, currentFile().options.root, ["actual", "expected", "matcherResult"]),
  };
}

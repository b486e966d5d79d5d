// From what a framework throws to a failure in dut's reports.
import { stripVTControlCharacters } from "node:util";
import type { Details } from "../../../protocol/events.ts";
import { isInPackage } from "../../../shared/source-paths.ts";
import { guarded } from "../../core/checks/define.ts";
import { errorContents } from "../../core/explain/thrown.ts";
import { currentFile } from "../../core/state/current.ts";
import { CheckFailure, Misuse } from "../../core/state/errors.ts";
import { placeOf, type Site } from "../../core/state/place.ts";
import { isError } from "../../core/values/contents.ts";
import { describeThrown } from "../../core/values/print.ts";
import type { Rules } from "./model.ts";
import { valuesOf } from "./values.ts";

const FRAMEWORK_FRAME = /\n +at .*\/node_modules\/(@vitest|vitest|chai|@jest|expect|jest-[\w-]+)\/.*/g;

/** A failure that the adapter itself finds, such as a time-out, placed at a declaration. */
export function failureAt(message: string, site: Site): Error {
  return Object.assign(new Misuse(message), { stack: site.stack as string | undefined });
}

/** Fails the file with a message, even if what this throws is caught. */
export function refuse(message: string): never {
  return guarded(() => {
    throw new Misuse(message);
  });
}

/** Refuses a feature by its name. `instead` is a sentence that says what to do. */
export function notSupported(name: string, instead?: string): never {
  return refuse(`${name} is not supported by dut${instead ? `. ${instead}` : ""}`);
}

/** A function that refuses to be called. */
export function unsupported(name: string, instead?: string): () => never {
  return () => notSupported(name, instead);
}

/** Refuses every option that is set and is not among the `known`. */
export function refuseOtherOptions(owner: string, options: object, known: string[]): void {
  for (const [key, value] of Object.entries(options))
    if (value !== undefined && !known.includes(key)) notSupported(`the option ${key} of ${owner}`);
}

function messageOf(thrown: unknown): string {
  const isPlain = thrown instanceof Misuse || (isError(thrown) && /Assertion/.test(thrown.name));
  return stripVTControlCharacters(isPlain ? (thrown as Error).message : describeThrown(thrown));
}

/** Records all that went wrong in a test or a hook as one failure. `near` stands in for a place of its own. */
export function recordFailure(errors: unknown[], rules: Rules, near: Site): void {
  const file = currentFile();
  const { root } = file.options;
  const placed = (thrown: unknown): Details => {
    const place = placeOf(
      { stack: isError(thrown) && String(thrown.stack).replace(FRAMEWORK_FRAME, "") },
      root,
    );
    return place.at && !isInPackage(place.at) ? place : { ...place, ...placeOf(near, root) };
  };
  const [first, ...others] = errors;
  if (first instanceof CheckFailure && file.halted && others.length === 0) return;
  const message = messageOf(first);
  const more = others.map((thrown) => `and at ${placed(thrown).at}: ${messageOf(thrown)}`);
  const details = {
    message: [message, ...more].join("\n"),
    ...placed(first),
    ...valuesOf(first, rules),
    thrown: errorContents(first, root, ["actual", "expected"]),
  };
  file.record({ status: "fail", name: message.split("\n", 1)[0] ?? "", details }, true);
}

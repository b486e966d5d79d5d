// Reads Vitest's tasks: a file, its suites and their tests. They look the same in a host and in Vitest's own process.
import { stripVTControlCharacters } from "node:util";
import type { Details } from "../../../protocol/events.ts";
import type { Foreign, RanTest } from "../../../protocol/runners.ts";
import { LIMITS } from "../../../shared/limits.ts";
import { cut } from "../../../shared/text/escape.ts";

export const OBSOLETE_SNAPSHOTS: RegExp = /^Obsolete snapshots found/;

/** Every test below a file or a suite, with its name and those of the suites around it. */
export function testsIn(suite: Foreign, around: string[] = []): { task: Foreign; path: string[] }[] {
  return suite.tasks.flatMap((task: Foreign) =>
    task.tasks ? testsIn(task, [...around, task.name]) : { task, path: [...around, task.name] },
  );
}

/** The errors of a file and of its suites: those of loading, of hooks and of declarations. */
export function suiteErrorsIn(suite: Foreign, prefix = ""): { prefix: string; error: Foreign }[] {
  const own = (suite.result?.errors ?? []).map((error: Foreign) => ({ prefix, error }));
  return [
    ...own,
    ...suite.tasks.flatMap((task: Foreign) =>
      task.tasks ? suiteErrorsIn(task, `${prefix}${task.name} > `) : [],
    ),
  ];
}

/** The message of an error as Vitest has serialised it. */
export function messageOf(error: Foreign): string {
  const { name, message = String(error) } = error ?? {};
  const advice = /^Snapshot .* mismatched$/s.test(message) ? ". To write it, run with DUT_UPDATE=1" : "";
  const cause = error?.cause?.message ? `\ncaused by: ${error.cause.message}` : "";
  return `${!name || /Assertion/.test(name) ? "" : `${name}: `}${message}${advice}${cause}`;
}

/** The two values of a failed assertion, as Vitest has printed them. Its diff knows what the assertion ignores. */
export function valuesOf(error: Foreign): Pick<Details, "actual" | "expected" | "diff"> {
  if (!error?.diff) return {};
  const [actual, expected] = [String(error.actual), String(error.expected)];
  const [, diff] =
    /^- Expected\n\+ Received\n\n(.*\n.*\n.*)$/s.exec(stripVTControlCharacters(error.diff)) ?? [];
  return { actual, expected, diff: diff && cut(diff, LIMITS.value) };
}

/** The result of a test. One that was to run and has not ended has failed. */
export function ranTestOf(
  { mode, result }: Foreign,
  path: string[],
  failureOf: (error: Foreign) => Details,
): RanTest {
  const { state, duration: ms = 0, errors = [], retryCount = 0, note } = result ?? {};
  const failures = errors.map((error: Foreign) => failureOf(error));
  if (state === "pass" || state === "fail")
    return { path, status: state, ms, failures, tries: retryCount + 1 };
  if ([mode, state].some((word) => word === "skip" || word === "todo"))
    return { path, status: "skip", ms, failures: [], reason: mode === "todo" ? "to do" : note };
  return { path, status: "fail", ms, failures: [{ message: "it has no result" }] };
}

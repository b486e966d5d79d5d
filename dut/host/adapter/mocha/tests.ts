// Follows the events of Mocha's runner. They are the same in a host and in Mocha's own process.
import type { Details } from "../../../protocol/events.ts";
import type { Foreign, RanTest } from "../../../protocol/runners.ts";

/** Every test below a suite, in the order in which Mocha runs them. */
export function testsIn(suite: Foreign): Foreign[] {
  return [...suite.tests, ...suite.suites.flatMap(testsIn)];
}

/** Takes the unwanted tests out of a suite. Mocha runs no hook of a suite that is left without a test. */
export function prune(suite: Foreign, isWanted: (test: Foreign) => boolean): void {
  suite.tests.splice(0, suite.tests.length, ...suite.tests.filter(isWanted));
  for (const inner of suite.suites) prune(inner, isWanted);
}

/** The names of the suites around a test or a hook, and then its own. */
export function pathOf(runnable: Foreign): string[] {
  // Mocha has had this method since version 4.
  return runnable.titlePath?.() ?? (runnable.parent ? [...pathOf(runnable.parent), runnable.title] : []);
}

/** The result of a test that Mocha has not come to. */
export function unreached(path: string[]): RanTest {
  return {
    path,
    status: "skip",
    ms: 0,
    reason: "a .only, a grep or a failed hook has left it out",
    failures: [],
  };
}

/** A retry is a copy of its test. This gives the first. */
export function original(test: Foreign): Foreign {
  if (test.retriedTest) return test.retriedTest() ?? test;
  // Before version 7.1, a copy does not know.
  return (
    test.parent.tests.find((other: Foreign) => test.currentRetry() > 0 && other.title === test.title) ?? test
  );
}

/** Where the events of a run go. */
export interface Follower {
  /** A test's result so far, which is changed in place. None if it is too late for that. */
  resultOf(test: Foreign): RanTest | undefined;
  failureOf(error: Foreign): Details;
  /** Takes the failure of a hook, or of a test that has no result. */
  fail(runnable: Foreign, failure: Details): void;
}

/** Keeps the results of a runner's tests up to date. */
export function follow(runner: Foreign, { resultOf, failureOf, fail }: Follower): void {
  const update = (test: Foreign, change: Partial<RanTest>): void => {
    const result = resultOf(test);
    if (result && result.status !== "fail") Object.assign(result, { ms: test.duration ?? 0 }, change);
  };
  runner.on("pass", (test: Foreign) => update(test, { status: "pass", tries: test.currentRetry() + 1 }));
  runner.on("pending", (test: Foreign) => update(test, { status: "skip", reason: "pending" }));
  runner.on("retry", (test: Foreign, error: Foreign) => update(test, { failures: [failureOf(error)] }));
  runner.on("fail", (runnable: Foreign, error: Foreign) => {
    const [result, failure] = [runnable.type === "test" && resultOf(runnable), failureOf(error)];
    const name = runnable.parent ? pathOf(runnable).join(" > ") : runnable.title;
    if (!result) fail(runnable, { ...failure, message: `${name}: ${failure.message}` });
    else if (result.status === "fail") result.failures.push(failure);
    else update(runnable, { status: "fail", failures: [failure] });
  });
}

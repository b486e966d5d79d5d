// Follows the events of jest-circus, which runs the tests of Jest.
import { stripVTControlCharacters } from "node:util";
import type { Details } from "../../../protocol/events.ts";
import type { Foreign, RanTest } from "../../../protocol/runners.ts";
import type { TestFile } from "../../core/state/test-file.ts";
import { failureOf, ownPlaceOf } from "../common/failure.ts";
import { type Declared, Results } from "../common/results.ts";

function testsIn(block: Foreign, around: string[] = []): Declared<Foreign>[] {
  return block.children.flatMap((task: Foreign) =>
    task.children ? testsIn(task, [...around, task.name]) : { task, path: [...around, task.name] },
  );
}

/** An error comes alone, or with one that was made where its test or hook was declared. A time-out is a text. */
function circusFailure(error: unknown): Details {
  // Jest replaces an error of node:assert with a plain object, whose message ends in the stack.
  const { message, stack } = (error ?? {}) as Partial<Error>;
  if (typeof message === "string" && stack === undefined)
    return {
      message: stripVTControlCharacters(message)
        .replace(/\n+ +at .*/s, "")
        .trim(),
      ...ownPlaceOf({ stack: message }),
    };
  const [thrown, declaration] = Array.isArray(error) ? error : [error];
  return { ...failureOf(thrown, declaration), ...(typeof thrown === "string" && { message: thrown }) };
}

/** The tests of one file. */
export class Circus {
  /** Set once the file has asked for retries. From then on, no result is final before the end. */
  mayRetry = false;
  tests: Declared<Foreign>[] = [];
  readonly #results: Results<Foreign>;
  /** What went wrong at the first try of each test that failed. */
  readonly #firstErrors = new Map<Foreign, unknown[]>();
  #state: Foreign;

  constructor(file: TestFile) {
    this.#results = new Results(file, (test) => this.#resultOf(test));
  }

  /** Takes an event. */
  handle({ name, test }: Foreign, state: Foreign): void {
    const results = this.#results;
    this.#state = state;
    if (name === "run_start") {
      this.tests = testsIn(state.rootDescribeBlock);
      const wanted = results.choose(this.tests);
      for (const { task } of this.tests) if (!wanted.has(task)) task.mode = "skip";
    } else if (name === "test_start" && !test.concurrent && !this.mayRetry) results.start(test);
    else if (name === "test_done") {
      if (!this.#firstErrors.has(test)) this.#firstErrors.set(test, [...test.errors]);
      results.finish((open) => open === test && !this.mayRetry);
    }
    if (name.startsWith("test_") && results.isHalted)
      for (const { task } of this.tests.splice(0)) task.mode = "skip";
  }

  /** Reports what is left. */
  close(): void {
    this.#results.close();
    for (const error of this.#state?.unhandledErrors ?? []) this.#results.fail(circusFailure(error));
  }

  #resultOf({ task, path }: Declared<Foreign>): RanTest {
    const { status, errors, duration, invocations: tries } = task;
    const ms = duration ?? 0;
    if (status === "skip" || status === "todo")
      return { path, status: "skip", ms, failures: [], reason: status === "todo" ? "to do" : undefined };
    if (status !== "done") return { path, status: "fail", ms, failures: [{ message: "it has no result" }] };
    const shown: unknown[] = errors.length > 0 ? errors : (this.#firstErrors.get(task) ?? []);
    return {
      path,
      status: errors.length > 0 ? "fail" : "pass",
      ms,
      tries,
      failures: shown.map(circusFailure),
    };
  }
}

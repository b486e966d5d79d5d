// One call of a test's function or of a hook: its time limit, and all the ways in which it can end.
import { TimeLimit } from "../../core/cases/time-limit.ts";
import { isThenable } from "../../core/checks/arguments.ts";
import { currentFile } from "../../core/state/current.ts";
import type { Site } from "../../core/state/place.ts";
import { failureAt, recordFailure } from "./failure.ts";
import type { Rules, Step } from "./model.ts";

/** How a step ended. A `fault` is not the doing of the step's own code path, so no retry or `fails` excuses it. */
export type Ending = { value: unknown } | { error: unknown; isFault?: boolean };

/** Runs `work` until it ends, fails or is out of time. A failure that comes later than that is recorded by itself. */
export function runStep(
  rules: Rules,
  { site, ...about }: Omit<Step, "fail"> & { site: Site },
  work: (step: Step) => unknown,
): Promise<Ending> {
  const { cases, options } = currentFile();
  const { guard } = cases;
  const limit = new TimeLimit(about.limit);
  const what = about.kind === "test" ? "the test" : about.kind;
  return new Promise((resolve) => {
    let isOver = false;
    const end = (ending: Ending): void => {
      if (isOver) return;
      isOver = true;
      limit.stop();
      cases.guard = guard;
      resolve(ending);
    };
    const expire = (): void => end({ error: failureAt(`${what} timed out after ${limit.ms} ms`, site) });
    const finish = (value: unknown): void =>
      rules.timesBlockingWork && limit.isExceeded && !options.inspect ? expire() : end({ value });
    const step: Step = {
      ...about,
      get limit() {
        return limit.ms;
      },
      set limit(ms) {
        limit.restart(ms);
      },
      fail: (error) => (isOver ? recordFailure([error], rules, site) : end({ error, isFault: true })),
    };
    cases.guard = {
      uncaught: step.fail,
      stalled: () => {
        // Only more work makes Node come back when the loop is empty again.
        setImmediate(() =>
          step.fail(failureAt(`${what} never finished: it waits for what never comes`, site)),
        );
      },
    };
    try {
      const result = work(step);
      if (!isThenable(result)) return finish(result);
      if (!options.inspect && !isOver) limit.watch(expire);
      result.then(finish, (error) => end({ error }));
    } catch (error) {
      end({ error });
    }
  });
}

/** Calls a function that takes a `done` callback, and gives a promise of its call. To call it twice is a failure. */
export function withDone(step: Step, call: (done: (error?: unknown) => void) => unknown): Promise<void> {
  let calls = 0;
  let done: (error?: unknown) => void = () => {};
  const called = new Promise<void>((resolve, reject) => {
    done = (error) => {
      if (++calls > 1) step.fail(error || new Error("done() is called more than once"));
      else if (error) reject(error);
      else resolve();
    };
  });
  // What the function throws goes before what it has given to `done`.
  called.catch(() => {});
  const result = call(done);
  if (!isThenable(result)) return called;
  result.then(undefined, () => {});
  throw new Error("the function takes a done callback and also returns a promise. Use one of the two");
}

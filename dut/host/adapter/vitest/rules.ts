// How Vitest runs a test: its context, and what is reset before it and verified after it.
import { captureSite } from "../../core/state/place.ts";
import { refuse, unsupported } from "../common/failure.ts";
import {
  type Attempt,
  type Rules,
  Skipped,
  type Test,
  titlesOf,
  type UserFunction,
} from "../common/model.ts";
import { expect, resetAssertions, takeIdlePolls, verifyAssertions } from "./expect.ts";
import { type Fixtures, FixtureValues, namesWanted } from "./fixtures.ts";
import { type Foreign, major } from "./packages.ts";
import { closeEnvironment } from "./prepare.ts";
import { settings } from "./settings.ts";
import { finishSnapshots, forgetSnapshotsOf } from "./snapshots.ts";
import { endTask, startTask, strayFailures, suiteOf, type Task } from "./task.ts";
import { vi } from "./vi.ts";

/** Every test that has not passed yet, with its fixtures. */
export const UNFINISHED: Map<Test, Fixtures> = new Map();

/** For the function that stands for a row of `test.for`: the user's own, whose second parameter is the context. */
export const ROW_FUNCTIONS: WeakMap<UserFunction, UserFunction> = new WeakMap();

interface Running {
  attempt: Attempt;
  task: Task;
  context: Foreign;
  fixtures: FixtureValues | undefined;
  abort?: AbortController;
  isSkipped?: boolean;
}

let running: Running;
let isRunning = false;

/** Registers `work` to run after the running test and its hooks. */
export function onTestFinished(work: UserFunction, timeout?: number): void {
  if (!isRunning) refuse("onTestFinished and onTestFailed can only be called inside a test");
  const { attempt, context } = running;
  attempt.finishers.push({ kind: "afterEach", work: () => work(context), timeout, site: captureSite() });
}

/** The same, if the test has failed. */
export function onTestFailed(work: UserFunction, timeout?: number): void {
  onTestFinished((context) => running.attempt.errors.length > 0 && work(context), timeout);
}

function skip(...args: unknown[]): void {
  if (args[0] === false) return;
  running.isSkipped = true;
  throw new Skipped(args.find((arg) => typeof arg === "string") ?? "");
}

function newContext(task: Task): Foreign {
  const context = unsupported("a done callback in Vitest", "Return a promise");
  const signal = (): AbortSignal => {
    running.abort ??= new AbortController();
    return running.abort.signal;
  };
  Object.defineProperty(context, "signal", { get: signal });
  const annotate = unsupported("context.annotate");
  return Object.assign(context, { task, expect, skip, onTestFinished, onTestFailed, annotate });
}

const RESETS = {
  restoreMocks: "restoreAllMocks",
  mockReset: "resetAllMocks",
  clearMocks: "clearAllMocks",
  unstubEnvs: "unstubAllEnvs",
  unstubGlobals: "unstubAllGlobals",
};

/** Vitest's rules. `beforeFile` is left to the entry point. */
export const RULES: Rules = {
  name: "Vitest",
  timeouts: {
    get test() {
      return settings.testTimeout;
    },
    get hook() {
      return settings.hookTimeout;
    },
  },
  timesBlockingWork: major() >= 3,
  collectsLater: true,
  reversesAfterHooks: true,
  takesReturnedTeardown: true,
  endsAtLastHook: true,

  call(work, { kind, group, attempt }) {
    if (!attempt) return work(suiteOf(group));
    const { context, fixtures, task } = running;
    if (kind === "afterEach") {
      const errors = attempt.errors.length > 0 ? [...attempt.errors] : undefined;
      task.result.state = errors ? "fail" : "pass";
      // A copy that is not Vitest's own list, to which `expect.soft` adds.
      context.task = { ...task, result: { ...task.result, errors } };
    }
    const call = (): unknown => (kind === "test" ? work(context) : work(context, suiteOf(group)));
    if (!fixtures) return call();
    const own = ROW_FUNCTIONS.get(work);
    return fixtures.provide(namesWanted(own ?? work, own ? 1 : 0)).then(call);
  },

  beforeTest(attempt) {
    const task = startTask(attempt);
    const context = newContext(task);
    const wanted = UNFINISHED.get(attempt.test) ?? {};
    const fixtures = Object.keys(wanted).length > 0 ? new FixtureValues(wanted, context, attempt) : undefined;
    running = { attempt, task, context, fixtures };
    isRunning = true;
    for (const [setting, method] of Object.entries(RESETS)) if (settings[setting]) vi[method]();
    if (attempt.number > 0) forgetSnapshotsOf(task);
    resetAssertions(task, attempt.test.site);
  },

  afterBody({ errors }) {
    const { task } = running;
    if (!task.promises?.length && !task.result.errors) return verifyAssertions();
    return strayFailures(task).then((stray) => (errors.push(...stray) > 0 ? undefined : verifyAssertions()));
  },

  async afterTest({ test, errors }) {
    const { task, abort } = running;
    // After a failure, such as a time-out, what is still pending may never settle.
    if (errors.length > 0) {
      for (const promise of task.promises?.splice(0) ?? []) promise.catch(() => {});
      abort?.abort(errors[0]);
    }
    errors.push(...(await strayFailures(task)), ...takeIdlePolls());
    isRunning = false;
    endTask();
    if (errors.length === 0 && !running.isSkipped) UNFINISHED.delete(test);
  },

  async afterFile() {
    await closeEnvironment();
    await finishSnapshots([...UNFINISHED.keys()].map((test) => titlesOf(test).join(" > ")));
  },
};

// Jest's `describe`, `test` and hooks, and the rules by which jest-circus runs them.
import { types } from "node:util";
import { isThenable } from "../../core/checks/arguments.ts";
import { printBriefly } from "../../core/values/print.ts";
import { notSupported, refuse } from "../common/failure.ts";
import type { HookKind, Options, Rules, Step, UserFunction } from "../common/model.ts";
import { withDone } from "../common/step.ts";
import { Suites } from "../common/suites.ts";
import { config } from "./config.ts";
import { beginAssertions, saveSnapshots, takeUnthrown } from "./expect.ts";
import { resetModules } from "./modules.ts";
import { jestPackage } from "./packages.ts";
import { requirePrepared } from "./prepare.ts";
import { sweep } from "./spies.ts";
import { useFakeTimers, useRealTimers } from "./timers.ts";

type Declare = (name: unknown, work: UserFunction, timeout?: number) => void;
type Each = (...table: unknown[]) => Declare;

const DEFAULT_TIMEOUT = config.testTimeout ?? 5000;

/** The `this` that a test shares with its hooks. */
let shared = {};

function call(work: UserFunction, step: Step): unknown {
  if (types.isGeneratorFunction(work)) notSupported("A generator function as a test or a hook", "Use async");
  if (work.length > 0) return withDone(step, (done) => work.call(shared, done));
  const result = work.call(shared);
  if (step.kind !== "test" || result === undefined || isThenable(result)) return result;
  throw new Error(`a test may return only a promise or undefined, not ${printBriefly(result)}`);
}

const rules: Rules = {
  name: "Jest",
  timeouts: { test: DEFAULT_TIMEOUT, hook: DEFAULT_TIMEOUT },
  endsAtLastHook: true,
  call,
  beforeFile: requirePrepared,
  beforeTest(attempt) {
    shared = {};
    beginAssertions(attempt);
    if (config.resetModules) resetModules();
    if (config.clearMocks) sweep("clearAllMocks");
    if (config.resetMocks) sweep("resetAllMocks");
    if (config.resetMocks && config.fakeTimers?.enableGlobally && config.fakeTimers.legacyFakeTimers)
      useFakeTimers();
    if (config.restoreMocks) sweep("restoreAllMocks");
  },
  afterTest: ({ errors }) => errors.push(...takeUnthrown()),
  afterFile() {
    useRealTimers();
    saveSnapshots();
    // Under Jest a test has a copy of `process`, whose exit code means nothing.
    if (process.exitCode !== undefined) process.exitCode = undefined;
    const [late] = takeUnthrown();
    if (late) throw late;
  },
  valuesOf: (error) => (error as { matcherResult?: { actual: unknown; expected: unknown } }).matcherResult,
};

const suites = new Suites(rules);

function withEach(declare: Declare, takesDone: boolean): Declare & { each: Each } {
  const each: Each = (...table) =>
    jestPackage<{ bind(declare: Declare, takesDone: boolean): Each }>("jest-each").bind(
      declare,
      takesDone,
    )(...table);
  return Object.assign(declare, { each });
}

function describeAs(mode?: Options["mode"]): Declare {
  return withEach((name, body) => {
    const { hooks, suite } = suites.describe(name, typeof body === "function" ? () => body() : body, {
      mode,
    });
    if (hooks[0] && suite.children.length === 0) refuse(`${hooks[0].kind} is in a describe that has no test`);
  }, false);
}

function testAs(mode?: Options["mode"]): Declare {
  const variant = (fails: boolean): Declare =>
    withEach((name, work, timeout) => void suites.test(name, work, { mode, timeout, fails }), true);
  return Object.assign(variant(false), { failing: variant(true) });
}

function todo(name: unknown, ...rest: unknown[]): void {
  if (rest.length > 0) refuse("test.todo takes only a name");
  suites.test(name, undefined, { mode: "todo" });
}

const hook =
  (kind: HookKind) =>
  (work: UserFunction, timeout?: number): void =>
    suites.hook(kind, work, timeout);

const modes = (as: typeof testAs): Declare & Record<"only" | "skip", Declare> =>
  Object.assign(as(), { only: as("only"), skip: as("skip") });

const describe = modes(describeAs);
// Concurrent tests take turns, as they do with `maxConcurrency: 1`.
const test = Object.assign(modes(testAs), { todo, concurrent: modes(testAs) });

/** The functions that declare, by their global names. */
export const declarations: Record<string, unknown> = {
  describe,
  fdescribe: describe.only,
  xdescribe: describe.skip,
  test,
  it: test,
  fit: test.only,
  xit: test.skip,
  xtest: test.skip,
  beforeAll: hook("beforeAll"),
  beforeEach: hook("beforeEach"),
  afterEach: hook("afterEach"),
  afterAll: hook("afterAll"),
};

/** Sets the time limit of the tests and hooks that start from now on. */
export function setTimeLimit(ms: number): void {
  rules.timeouts = { test: Number(ms), hook: Number(ms) };
}

/** Sets how often a failing test of the file is tried again. */
export function setRetries(count: number): void {
  let group = suites.open("jest.retryTimes");
  while (group.parent) group = group.parent;
  group.options.retries = Number(count) || 0;
}

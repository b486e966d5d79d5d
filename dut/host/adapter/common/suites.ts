// Declares a framework's groups, tests and hooks as dut's suites and cases.
import { type Case, casesIn, openSuite, type Suite, treeOf } from "../../core/cases/tree.ts";
import { isThenable } from "../../core/checks/arguments.ts";
import { currentFile } from "../../core/state/current.ts";
import { captureSite } from "../../core/state/place.ts";
import { printBriefly } from "../../core/values/print.ts";
import { failureAt, refuse } from "./failure.ts";
import type { Attempt, Group, HookKind, Options, Rules, Test, UserFunction } from "./model.ts";
import { Runner } from "./run.ts";

/** The name of a test or a group. A function or a class stands for its own name. */
export function nameOf(name: unknown): string {
  return typeof name === "function" ? name.name || "<anonymous>" : String(name);
}

function requireWork(what: string, work: unknown, timeout: unknown): void {
  if (typeof work !== "function") refuse(`${what} takes a function, not ${printBriefly(work)}`);
  if (timeout !== undefined && (typeof timeout !== "number" || Number.isNaN(timeout)))
    refuse(`the time-out of ${what} is a number of milliseconds, not ${printBriefly(timeout)}`);
}

function marks({ mode }: Options): Pick<Suite, "isSkipped" | "isOnly" | "skipReason"> {
  if (mode === "todo") return { isSkipped: true, skipReason: "to do" };
  return { isSkipped: mode === "skip", isOnly: mode === "only" };
}

/** The declarations of one test file. */
export class Suites {
  readonly #rules: Rules;
  readonly #runner: Runner;
  readonly #groups = new Map<Suite, Group>();
  readonly #cases = new Set<Case>();

  constructor(rules: Rules) {
    this.#rules = rules;
    this.#runner = new Runner(rules);
  }

  /** The attempt that is under way. */
  get attempt(): Attempt | undefined {
    return this.#runner.attempt;
  }

  /** The group that takes declarations now. `what` names the caller, which is refused once the tests run. */
  open(what: string): Group {
    const { root, open } = treeOf(currentFile());
    if (!open)
      refuse(`${what} is called inside a test or a hook. Move it to the top level, or into a describe`);
    const suite = openSuite(what);
    const known = this.#groups.get(suite);
    if (!known && suite !== root) refuse(`${what} is called inside a SUITE. Use describe around it`);
    return known ?? this.#newGroup(suite, undefined, {});
  }

  /** Declares a group. Its body gets it, before anything is declared in it. */
  describe(name: unknown, body: (group: Group) => unknown, options: Options = {}): Group {
    requireWork("describe", body, options.timeout);
    const parent = this.open("describe");
    const site = captureSite();
    const suite: Suite = { name: nameOf(name), children: [], hooks: [], site, ...marks(options) };
    const group = this.#newGroup(suite, parent, options);
    parent.suite.children.push(suite);
    if (this.#rules.collectsLater) {
      suite.declare = async () => {
        await body(group);
        if (suite.children.length === 0 && !suite.isSkipped)
          throw failureAt(`the suite "${suite.name}" has no test`, site);
      };
      return group;
    }
    const tree = treeOf(currentFile());
    tree.open = suite;
    try {
      if (isThenable(body(group)))
        refuse(`the body of describe returns a promise, which ${this.#rules.name} does not wait for`);
    } finally {
      tree.open = parent.suite;
    }
    return group;
  }

  /** Declares a test. Only one that is skipped or to do needs no function. */
  test(name: unknown, work: UserFunction | undefined, options: Options = {}): Test {
    const mark = marks(options);
    if (work !== undefined || !mark.isSkipped) requireWork("a test", work, options.timeout);
    const group = this.open("a test");
    const test: Test = { name: nameOf(name), group, options, work, site: captureSite() };
    const body = (): Promise<void> => this.#runner.test(test);
    const own: Case = { name: test.name, fixtures: {}, body, site: test.site, ...mark };
    this.#cases.add(own);
    group.suite.children.push(own);
    return test;
  }

  /** Declares a hook of the open group. */
  hook(kind: HookKind, work: UserFunction, timeout?: number): void {
    requireWork(kind, work, timeout);
    this.open(kind).hooks.push({ kind, work, timeout, site: captureSite() });
  }

  #enter(group: Group): Promise<void> {
    const hook = group.hooks.find(({ kind }) => kind.endsWith("Each"));
    const other = hook && casesIn(group.suite).find(({ test }) => !this.#cases.has(test))?.test;
    if (other)
      throw failureAt(
        `${hook.kind} would not run for "${other.name}", which is not a test of ${this.#rules.name}`,
        other.site ?? {},
      );
    return this.#runner.enter(group);
  }

  #newGroup(suite: Suite, parent: Group | undefined, options: Options): Group {
    const group: Group = { name: suite.name, parent, options, hooks: [], suite };
    this.#groups.set(suite, group);
    suite.hooks.push(
      { name: "BEFORE_ALL", work: () => this.#enter(group) },
      { name: "AFTER_ALL", work: () => this.#runner.leave(group) },
    );
    return group;
  }
}

// Runs a test between its hooks, and the hooks around a group, by a framework's rules.

import { isThenable } from "../../core/checks/arguments.ts";
import { currentFile } from "../../core/state/current.ts";
import { FileSkipped } from "../../core/state/errors.ts";
import type { Site } from "../../core/state/place.ts";
import { failureAt, recordFailure } from "./failure.ts";
import {
  type Attempt,
  type Group,
  type Hook,
  type HookKind,
  inherited,
  lineage,
  type Rules,
  Skipped,
  type Step,
  type Test,
  type UserFunction,
} from "./model.ts";
import { type Ending, runStep } from "./step.ts";

const { getActiveResourcesInfo } = process;

/** What the steps of one attempt, or the hooks of one group, have come to. */
class Tally {
  readonly errors: unknown[] = [];
  hasFault = false;
  skipReason: string | undefined;

  get isClear(): boolean {
    return this.errors.length === 0 && this.skipReason === undefined;
  }

  add(ending: Ending): void {
    if (!("error" in ending)) return;
    const { error, isFault = false } = ending;
    if (error instanceof Skipped || error instanceof FileSkipped) this.skipReason = error.message;
    else this.errors.push(error);
    this.hasFault ||= isFault;
  }

  /** Runs a part of the framework's own. */
  async also(work: () => unknown): Promise<void> {
    try {
      await work();
    } catch (error) {
      this.add({ error });
    }
  }
}

/** Runs the tests and hooks of one file. */
export class Runner {
  /** The attempt that is under way. */
  attempt: Attempt | undefined;
  readonly #rules: Rules;
  readonly #teardowns = new Map<Group, Hook[]>();

  constructor(rules: Rules) {
    this.#rules = rules;
  }

  /** Runs a group's `beforeAll` hooks. */
  async enter(group: Group): Promise<void> {
    const tally = new Tally();
    const teardowns: Hook[] = [];
    this.#teardowns.set(group, teardowns);
    group.skipReason = group.parent?.skipReason;
    if (group.skipReason !== undefined) return;
    if (!group.parent) await tally.also(() => this.#rules.beforeFile?.());
    await this.#before("beforeAll", group, tally, teardowns);
    group.skipReason = tally.skipReason;
    this.#conclude("beforeAll", group, tally);
  }

  /** Runs a group's `afterAll` hooks. */
  async leave(group: Group): Promise<void> {
    if (group.parent?.skipReason !== undefined) return;
    const tally = new Tally();
    await this.#after("afterAll", group, tally);
    await this.#drain(this.#teardowns.get(group) ?? [], group, tally);
    if (tally.skipReason !== undefined) tally.errors.push(new Error("afterAll has nothing left to skip"));
    if (!group.parent) await tally.also(() => this.#rules.afterFile?.());
    this.#conclude("afterAll", group, tally);
    if (!group.parent && this.#rules.endsAtLastHook) await endIfHeldOpen();
  }

  /** Runs a test, as often as it may be tried, and records its one result. */
  async test(test: Test): Promise<void> {
    const file = currentFile();
    const { failures } = file;
    let tally = new Tally();
    tally.skipReason = test.group.skipReason;
    for (let number = 0; test.group.skipReason === undefined; number++) {
      tally = await this.#try(test, number);
      const retries = test.options.retries ?? inherited(test.group, "retries") ?? 0;
      if (tally.errors.length === 0 || tally.hasFault || file.failures > failures || number >= retries) break;
    }
    // A rejection that nobody handles is only announced once this turn of the loop is over.
    const turn = (): Promise<void> => new Promise((resolve) => setImmediate(resolve));
    const about = { kind: "test", group: test.group, attempt: undefined, limit: 0, site: test.site } as const;
    tally.add(await runStep(this.#rules, about, () => file.settle().then(turn)));
    // One of dut's own checks, or a refusal, has told the story.
    if (file.failures > failures) return;
    if (tally.errors.length > 0) recordFailure(tally.errors, this.#rules, test.site);
    else if (tally.skipReason === undefined) file.record({ status: "pass", name: "" });
    else file.record({ status: "skip", name: "", reason: tally.skipReason || "skipped as it ran" });
  }

  async #try(test: Test, number: number): Promise<Tally> {
    const rules = this.#rules;
    const tally = new Tally();
    const attempt: Attempt = { test, number, errors: tally.errors, finishers: [] };
    const groups = lineage(test.group);
    const teardowns: Hook[] = [];
    this.attempt = attempt;
    await tally.also(() => rules.beforeTest?.(attempt));
    for (const group of groups) await this.#before("beforeEach", group, tally, teardowns);
    if (tally.isClear) await this.#body(attempt, tally);
    for (const group of groups.reverse()) await this.#after("afterEach", group, tally);
    await this.#drain(teardowns, test.group, tally);
    await this.#drain(attempt.finishers, test.group, tally);
    await tally.also(() => rules.afterTest?.(attempt));
    this.attempt = undefined;
    return tally;
  }

  async #body(attempt: Attempt, tally: Tally): Promise<void> {
    const rules = this.#rules;
    const { group, options, work, site } = attempt.test;
    const limit = options.timeout ?? inherited(group, "timeout") ?? rules.timeouts.test;
    const run = (step: Step): unknown => {
      const result = rules.call(work as UserFunction, step);
      const verify = (): unknown => (this.attempt === attempt ? rules.afterBody?.(attempt) : undefined);
      return isThenable(result) ? Promise.resolve(result).then(verify) : verify();
    };
    tally.add(await runStep(rules, { kind: "test", group, attempt, limit, site }, run));
    if (!options.fails || tally.hasFault || tally.skipReason !== undefined) return;
    if (tally.errors.splice(0).length === 0)
      tally.errors.push(failureAt("the test is marked as one that fails, and it passed", site));
  }

  async #before(kind: HookKind, group: Group, tally: Tally, teardowns: Hook[]): Promise<void> {
    for (const hook of group.hooks) {
      if (hook.kind !== kind || !tally.isClear) continue;
      const value = await this.#hook(hook, group, tally);
      if (!this.#rules.takesReturnedTeardown || typeof value !== "function") continue;
      teardowns.push({ ...hook, kind: kind === "beforeAll" ? "afterAll" : "afterEach", work: () => value() });
    }
  }

  async #after(kind: HookKind, group: Group, tally: Tally): Promise<void> {
    const hooks = group.hooks.filter((hook) => hook.kind === kind);
    await this.#drain(this.#rules.reversesAfterHooks ? hooks : hooks.reverse(), group, tally);
  }

  async #drain(hooks: Hook[], group: Group, tally: Tally): Promise<void> {
    for (let hook = hooks.pop(); hook; hook = hooks.pop()) await this.#hook(hook, group, tally);
  }

  async #hook({ kind, work, timeout, site }: Hook, group: Group, tally: Tally): Promise<unknown> {
    const rules = this.#rules;
    const around = rules.hooksInheritTimeout ? inherited(group, "timeout") : undefined;
    const about = {
      kind,
      group,
      attempt: this.attempt,
      limit: timeout ?? around ?? rules.timeouts.hook,
      site,
    };
    const ending = await runStep(rules, about, (step) => rules.call(work, step));
    tally.add(ending);
    return "value" in ending ? ending.value : undefined;
  }

  #conclude(kind: HookKind, group: Group, { errors }: Tally): void {
    if (errors.length === 0) return;
    const site: Site = group.hooks.find((hook) => hook.kind === kind)?.site ?? {};
    currentFile().cases.hook = kind;
    recordFailure(errors, this.#rules, site);
  }
}

/** Ends the process with the file if a timer or a handle would keep it going. Otherwise the host can stay. */
async function endIfHeldOpen(): Promise<void> {
  const isHeld = (): boolean => getActiveResourcesInfo().some((kind) => !/Req|^Immediate$/.test(kind));
  // What has just been closed, or is due at once, is worth a host.
  if (isHeld()) await new Promise((resolve) => setTimeout(resolve, 5)).then(() => new Promise(setImmediate));
  if (isHeld()) currentFile().footer = { exit: true };
}

import { isMainThread } from "node:worker_threads";
import { plural } from "../../../shared/text/escape.ts";
import { atEnd } from "../../core/checks/capture.ts";
import { buildCheck, type Finding } from "../../core/checks/define.ts";
import { CALL_RECORDERS } from "../../core/lifecycle/replace.ts";
import { currentFile } from "../../core/state/current.ts";
import { captureSite, placeOf } from "../../core/state/place.ts";
import { SharedCell } from "../../core/state/shared-cells.ts";
import { compare } from "../../core/values/compare.ts";
import { printBriefly } from "../../core/values/print.ts";

/** What a mock does for one call. */
export type Action = (self: unknown, args: unknown[], newTarget: AnyFunction | undefined) => unknown;
export type AnyFunction = (...args: never[]) => unknown;

/** What a mock does for some arguments, or for any: each action in turn, and the last one from then on. */
export interface Rule {
  args: unknown[] | undefined;
  actions: Action[];
  used: number;
}

export interface Call {
  args: unknown[];
  /** Its place among the calls of all mocks. */
  order: number;
  isVerified: boolean;
}

const { check: fail } = buildCheck((finding: Finding) => finding);
let callsSoFar = 0;

/** The action that calls a function as the mock was called. */
export function calling(target: AnyFunction): Action {
  return (self, args, newTarget) =>
    newTarget && target.prototype
      ? Reflect.construct(target, args, newTarget)
      : Reflect.apply(target, self, args);
}

/** All that one mock has been told, and all that it has seen. */
export class MockState {
  readonly name: string;
  readonly calls: Call[] = [];
  readonly rules: Rule[] = [];
  /** Whether other code has put something else in its place. */
  isDisplaced = false;
  readonly isStrict: boolean;
  readonly #original: AnyFunction | undefined;
  readonly #site = captureSite();
  #isOver = false;
  /** Whether a check has looked at it. */
  #isChecked = false;
  #unverified = 0;
  #isPending = false;

  /** Begins a mock's life. Unless `endWith` says otherwise, it ends with the running case or file. */
  constructor(
    name: string,
    isStrict: boolean,
    original?: AnyFunction,
    endWith: (end: () => void) => void = atEnd,
  ) {
    this.name = name;
    this.isStrict = isStrict;
    this.#original = original;
    endWith(() => this.#end());
  }

  /** A call as reports show it. */
  describe(args: readonly unknown[]): string {
    return `${this.name}(${args.map(printBriefly).join(", ")})`;
  }

  /** Takes a call, and answers it. */
  readonly answer: Action = (self, args, newTarget) => {
    const original = this.#original && calling(this.#original);
    // Code may have kept the mock, as `const { f } = require("m")` does.
    if (this.#isOver && original) return original(self, args, newTarget);
    return (this.#take(args) ?? original)?.(self, args, newTarget);
  };

  /** Takes a call that a capture of logs has answered in the original's stead. */
  recordCall(self: unknown, args: unknown[]): void {
    const action = this.#isOver ? undefined : this.#take(args);
    if (action) action(self, args, undefined);
    else if (this.#original) CALL_RECORDERS.get(this.#original)?.(self, args);
  }

  /** Notes that a check has looked at the mock, and at these of its calls. */
  verify(calls: Call[]): Call[] {
    this.#isChecked = true;
    for (const call of calls) {
      if (!call.isVerified) this.#unverified--;
      call.isVerified = true;
    }
    this.updatePending();
    return calls;
  }

  /** A worker can be stopped with no chance to end its mocks. So there, one that needs a check counts as a check without a result. */
  updatePending(): void {
    const isPending = !isMainThread && !this.#isOver && this.#needsCheck();
    if (isPending !== this.#isPending)
      Atomics.add(currentFile().cells, SharedCell.pending, isPending ? 1 : -1);
    this.#isPending = isPending;
  }

  #needsCheck(): boolean {
    const hasBehaviour = this.rules.some(({ actions }) => actions.length > 0);
    return this.isStrict && hasBehaviour && (!this.#isChecked || this.#unverified > 0);
  }

  /** Records a call, and gives the action for it. */
  #take(args: unknown[]): Action | undefined {
    this.calls.push({ args, order: callsSoFar++, isVerified: false });
    this.#unverified++;
    this.updatePending();
    const rule = this.#isOver ? undefined : this.#ruleFor(args);
    if (!rule && this.isStrict)
      fail(`unexpected call: ${this.describe(args)}`, { message: this.#whyUnexpected() });
    return rule?.actions[Math.min(rule.used++, rule.actions.length - 1)];
  }

  #ruleFor(args: unknown[]): Rule | undefined {
    const rules = this.rules.filter(({ actions }) => actions.length > 0);
    const fits = (rule: Rule): boolean => rule.args !== undefined && !compare(args, rule.args);
    return rules.findLast(fits) ?? rules.findLast((rule) => !rule.args);
  }

  #whyUnexpected(): string {
    if (this.#isOver) return "the case that made this mock is over";
    const expected = this.rules.flatMap(({ args, actions }) =>
      args && actions.length > 0 ? this.describe(args) : [],
    );
    return expected.length > 0
      ? `it expects ${expected.join(" or ")}`
      : "it expects no call. Allow one with returns(), or use spy()";
  }

  #reportDisplaced(): void {
    const file = currentFile();
    const { at } = placeOf(this.#site, file.options.root);
    const name = `the mock of ${this.name} was replaced`;
    const message = "other code has put something in its place, so it may have missed calls";
    // One that has had calls may be wrapped, or have been put back by hand after its work.
    if (this.calls.length > 0) file.warn(name, message, at);
    else fail(name, { message: `${message}. Make the mock after that code has run`, at, stack: undefined });
  }

  #end(): void {
    this.#isOver = true;
    this.updatePending();
    if (this.isStrict && this.isDisplaced) this.#reportDisplaced();
    if (!this.#needsCheck()) return;
    const open = this.calls.filter(({ isVerified }) => !isVerified);
    const what = open[0]
      ? `${plural(open.length, "call")} that no check has verified, such as ${this.describe(open[0].args)}`
      : "expected a call, and no check has verified it";
    fail(`${this.name} is not verified`, {
      message: `${open[0] ? "it got" : "it"} ${what}. Use TESTCALLS, or spy() for a lenient mock`,
      at: placeOf(this.#site, currentFile().options.root).at,
      stack: undefined,
    });
  }
}

/** The state behind each mock function. */
export const STATES: WeakMap<object, MockState> = new WeakMap();

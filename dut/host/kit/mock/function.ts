import { requireFunction } from "../../core/checks/arguments.ts";
import { guarded } from "../../core/checks/define.ts";
import { CALL_RECORDERS } from "../../core/lifecycle/replace.ts";
import type { Expected } from "../../core/values/matcher.ts";
import { type Action, type AnyFunction, calling, type MockState, type Rule, STATES } from "./state.ts";

/** The arguments of `F`, each of which may be a matcher. */
export type ExpectedArguments<F extends AnyFunction> = WithMatchers<Parameters<F>>;
type WithMatchers<Args extends unknown[]> = { [Index in keyof Args]: Expected<Args[Index]> };

/** What a mock is to do. Each method adds to a list: calls take its entries in turn, and then the last again. */
export interface Behaviour<F extends AnyFunction> {
  /** Returns each value in turn; `undefined` if there is none. */
  returns(...values: ReturnType<F>[]): this;
  /** Throws the error. */
  throws(error: unknown): this;
  /** Returns a promise of each value in turn. */
  resolves(...values: Awaited<ReturnType<F>>[]): this;
  /** Returns a promise that rejects. */
  rejects(error: unknown): this;
  /** Calls a stand-in with the call's arguments. */
  runs(standIn: (...args: Parameters<F>) => ReturnType<F>): this;
}

/** A function that stands in for an `F`. */
export type Mock<F extends AnyFunction> = F &
  Behaviour<F> & {
    /** The arguments of each call so far. */
    readonly calls: Parameters<F>[];
    /** The behaviour for calls with just these arguments. Of two that fit, the later counts. */
    when(...args: ExpectedArguments<F>): Behaviour<F>;
  };

function addBehaviour<T extends object>(self: T, state: MockState, args: unknown[] | undefined): T {
  const rule: Rule = { args, actions: [], used: 0 };
  const add = (...actions: Action[]): T => {
    // What is added after some calls applies from the next one on.
    rule.used = Math.min(rule.used, rule.actions.length);
    rule.actions.push(...actions);
    state.updatePending();
    return self;
  };
  const orNothing = (values: unknown[]): unknown[] => (values.length === 0 ? [undefined] : values);
  state.rules.push(rule);
  const methods = {
    returns: (...values: unknown[]) => add(...orNothing(values).map((value) => () => value)),
    throws: (error: unknown) =>
      add(() => {
        throw error;
      }),
    resolves: (...values: unknown[]) =>
      add(...orNothing(values).map((value) => () => Promise.resolve(value))),
    rejects: (error: unknown) => add(() => Promise.reject(error)),
    runs(standIn: AnyFunction) {
      guarded(() => requireFunction("the stand-in", standIn));
      return add(calling(standIn));
    },
  };
  for (const [name, value] of Object.entries(methods)) Object.defineProperty(self, name, { value });
  return self;
}

/** The function for a mock's state. It keeps the properties of the `original`, such as a class's static methods. */
export function mockFunction<F extends AnyFunction>(state: MockState, original?: AnyFunction): Mock<F> {
  function standIn(this: unknown, ...args: unknown[]): unknown {
    return state.answer(this, args, new.target as AnyFunction | undefined);
  }
  if (original) {
    for (const key of Reflect.ownKeys(original)) {
      // A symbol, such as util.promisify's, leads around the mock. Only a spy may allow that.
      if (key in standIn || (typeof key === "symbol" && state.isStrict)) continue;
      Object.defineProperty(standIn, key, {
        ...Object.getOwnPropertyDescriptor(original, key),
        configurable: true,
      });
    }
    Object.setPrototypeOf(standIn, Object.getPrototypeOf(original));
    if (original.prototype) standIn.prototype = original.prototype;
  }
  Object.defineProperties(standIn, {
    name: { value: state.name },
    length: { value: original?.length ?? 0 },
    calls: { get: () => state.calls.map(({ args }) => args) },
    when: { value: (...args: unknown[]) => addBehaviour({}, state, args) },
  });
  STATES.set(standIn, state);
  CALL_RECORDERS.set(standIn, (self, args) => state.recordCall(self, args));
  return addBehaviour(standIn, state, undefined) as unknown as Mock<F>;
}

// `jest.fn` and related functions, from jest-mock.
import { types } from "node:util";
import { type Replacement, replace } from "../../core/lifecycle/replace.ts";
import { currentFile } from "../../core/state/current.ts";
import { isReference } from "../../core/values/contents.ts";
import { runtimePackage } from "./packages.ts";

type Method = "fn" | "spyOn" | "replaceProperty" | "getMetadata" | "generateFromMetadata" | Sweep;
type Sweep = "clearAllMocks" | "resetAllMocks" | "restoreAllMocks";
type Mocker = Record<Method, (...args: unknown[]) => unknown>;

const facades = new WeakMap<object, object>();
let made: Mocker | undefined;

/** The file's one `ModuleMocker`. */
export function mocker(): Mocker {
  made ??= new (runtimePackage<{ ModuleMocker: new (global: object) => Mocker }>("jest-mock").ModuleMocker)(
    globalThis,
  );
  return made;
}

/** Clears, resets or restores all mocks, if there are any. */
export function sweep(method: Sweep): void {
  made?.[method]();
}

/**
 * What jest-mock gets in an object's place. Jest compiles modules to CommonJS, where a namespace can be
 * assigned to, and a named import follows its module's property.
 */
function facadeOf(owner: unknown): unknown {
  if (!isReference(owner)) return owner;
  const object = owner as object;
  const isNamespace = types.isProxy(object) && Reflect.get(object, Symbol.toStringTag) === "Module";
  const replacements = new Map<string | symbol, Replacement>();
  const announce = (key: string | symbol, isDone: boolean): boolean => {
    currentFile().updateImports?.(object, key);
    return isDone;
  };
  const facade =
    facades.get(object) ??
    new Proxy(object, {
      get: (_, key) => Reflect.get(object, key),
      defineProperty: (_, key, wanted) => announce(key, Reflect.defineProperty(object, key, wanted)),
      deleteProperty: (_, key) => announce(key, Reflect.deleteProperty(object, key)),
      set(_, key, value) {
        if (!isNamespace) return announce(key, Reflect.set(object, key, value));
        replacements.get(key)?.undo();
        if (Reflect.get(object, key) !== value) replacements.set(key, replace(object, key, value));
        return true;
      },
    });
  facades.set(object, facade);
  return facade;
}

/** The part of `jest` that makes mock functions. */
export const spies: Record<string, (...args: never[]) => unknown> = {
  fn: (...args: unknown[]) => mocker().fn(...args),
  spyOn: (owner: unknown, ...rest: unknown[]) => mocker().spyOn(facadeOf(owner), ...rest),
  replaceProperty: (owner: unknown, ...rest: unknown[]) => mocker().replaceProperty(facadeOf(owner), ...rest),
  isMockFunction: (value?: { _isMockFunction?: unknown }) => value?._isMockFunction === true,
  mocked: (value: unknown) => value,
};

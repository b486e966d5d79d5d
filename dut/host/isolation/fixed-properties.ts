// Packages such as expect and graceful-fs keep a registry in a property that cannot be deleted.

import { replaceNative } from "../node/wrap.ts";
import type { GuardContext } from "./guard.ts";

const { defineProperty, getOwnPropertyDescriptor, hasOwn } = Object;

function isCalledByPackage(callee: (...args: never[]) => unknown): boolean {
  const { prepareStackTrace, stackTraceLimit } = Error;
  const holder: { stack?: unknown } = {};
  if (
    !Reflect.set(Error, "prepareStackTrace", (_: Error, sites: NodeJS.CallSite[]) => sites[0]?.getFileName())
  )
    return false;
  Reflect.set(Error, "stackTraceLimit", 1);
  Error.captureStackTrace(holder, callee);
  const path = holder.stack;
  Reflect.set(Error, "prepareStackTrace", prepareStackTrace);
  Reflect.set(Error, "stackTraceLimit", stackTraceLimit);
  return typeof path === "string" && path.includes("/node_modules/");
}

/** Keeps deletable what a package adds to `globalThis`, or under a symbol to a built-in module. */
export function keepDeletable(context: GuardContext): void {
  const realm = globalThis;
  // For each owner, an object with the properties as they were asked for. It refuses what the owner would.
  const twins = new Map<object, object>();

  function defineShared(owner: object, key: PropertyKey, descriptor: PropertyDescriptor): object {
    const twin = twins.get(owner) ?? {};
    twins.set(owner, twin);
    if (hasOwn(twin, key))
      defineProperty(
        twin,
        key,
        getOwnPropertyDescriptor(owner, key)?.writable ? { value: Reflect.get(owner, key) } : {},
      );
    defineProperty(twin, key, descriptor);
    return defineProperty(owner, key, { ...getOwnPropertyDescriptor(twin, key), configurable: true });
  }

  function isSoftened(owner: object, key: PropertyKey, descriptor: PropertyDescriptor): boolean {
    if (hasOwn(owner, key)) return hasOwn(twins.get(owner) ?? {}, key);
    return !descriptor?.configurable && isCalledByPackage(wrapper);
  }

  // All other calls pay for two comparisons.
  const wrapper = (owner: object, key: PropertyKey, descriptor: PropertyDescriptor): object =>
    (owner === realm || (typeof key === "symbol" && context.snapshot.isRoot(owner))) &&
    isSoftened(owner, key, descriptor)
      ? defineShared(owner, key, descriptor)
      : defineProperty(owner, key, descriptor);

  replaceNative(realm.Object, "defineProperty", wrapper);
  context.afterFile(() => void twins.clear());
}

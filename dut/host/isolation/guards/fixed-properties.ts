// Packages such as expect, graceful-fs and reflect-metadata keep a registry in a property that cannot be deleted.

import { isInPackage } from "../../../shared/source-paths.ts";
import { callSites } from "../../core/state/place.ts";
import { replaceNative } from "../../node/wrap.ts";
import { type GuardContext, resetAfterFile } from "./guard.ts";

const { defineProperty, getOwnPropertyDescriptor, hasOwn } = Object;

function isCalledByPackage(callee: (...args: never[]) => unknown): boolean {
  return isInPackage(callSites(1, callee)[0]?.getFileName() ?? "");
}

/** Keeps deletable what a package adds to `globalThis`, or under a symbol to another shared object. */
export function keepDeletable(context: GuardContext): void {
  const realm = globalThis;
  // For each owner, an object that has the properties as the package asked for them. It throws where the owner
  // would have, had they not been kept configurable.
  const shadows = new Map<object, object>();

  function defineShared(owner: object, key: PropertyKey, descriptor: PropertyDescriptor): object {
    const shadow = shadows.get(owner) ?? {};
    shadows.set(owner, shadow);
    if (hasOwn(shadow, key))
      defineProperty(
        shadow,
        key,
        getOwnPropertyDescriptor(owner, key)?.writable ? { value: Reflect.get(owner, key) } : {},
      );
    defineProperty(shadow, key, descriptor);
    return defineProperty(owner, key, { ...getOwnPropertyDescriptor(shadow, key), configurable: true });
  }

  function isKeptConfigurable(owner: object, key: PropertyKey, descriptor: PropertyDescriptor): boolean {
    if (hasOwn(owner, key)) return hasOwn(shadows.get(owner) ?? {}, key);
    return !descriptor?.configurable && isCalledByPackage(wrapper);
  }

  // All other calls pay for two comparisons.
  const wrapper = (owner: object, key: PropertyKey, descriptor: PropertyDescriptor): object =>
    (owner === realm || (typeof key === "symbol" && context.snapshot.has(owner))) &&
    isKeptConfigurable(owner, key, descriptor)
      ? defineShared(owner, key, descriptor)
      : defineProperty(owner, key, descriptor);

  replaceNative(realm.Object, "defineProperty", wrapper);
  resetAfterFile(context, () => shadows.clear());
}

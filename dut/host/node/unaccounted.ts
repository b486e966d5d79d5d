// A minor release of Node may add functions and globals. dut cannot know what one keeps or reads, so it watches for its use.
import { ACCOUNTED_NAMES } from "./accounted-names.ts";
import { adaptBuiltin } from "./builtins.ts";
import { intercept } from "./intercept.ts";

/** Calls `onUse` when a member of `owner` that is not among the `accounted` is called or read. */
export function watchOthers(owner: object, accounted: string, onUse: (name: string) => void): void {
  const known = new Set(accounted.split(/\s+/));
  for (const name of Object.getOwnPropertyNames(owner)) {
    if (known.has(name)) continue;
    const { value, get, enumerable, configurable } = Object.getOwnPropertyDescriptor(owner, name) ?? {};
    if (!configurable) continue;
    if (get || typeof value === "function") intercept(owner, [name], () => onUse(name));
    else if (typeof value === "object" && value !== null) {
      const read = (): unknown => {
        onUse(name);
        return value;
      };
      const set = (value: unknown): void =>
        void Object.defineProperty(owner, name, { value, writable: true });
      Object.defineProperty(owner, name, { get: read, set, enumerable });
    }
  }
}

/** Watches all that a file can reach. `markDirty` gets the reason. */
export function watchUnaccounted(markDirty: (reason: string) => void): void {
  const { navigator } = globalThis as { navigator?: object };
  const globals: Record<string, object | undefined> = {
    globalThis,
    process,
    performance: Object.getPrototypeOf(performance),
    navigator: navigator && Object.getPrototypeOf(navigator),
  };
  for (const [label, names] of Object.entries(ACCOUNTED_NAMES)) {
    const watch = (owner: object | undefined): void =>
      owner &&
      watchOthers(owner, names, (name) =>
        markDirty(`it used ${label}.${name}, which dut has not accounted for`),
      );
    if (label in globals) watch(globals[label]);
    else adaptBuiltin(`node:${label}`, watch);
  }
}

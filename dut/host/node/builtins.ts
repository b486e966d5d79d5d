import { loadError } from "../core/state/errors.ts";

const adapters = new Map<string, ((exports: never) => void)[]>();
const replacements = new Map<string, (exports: never) => unknown>();

type Observer = (id: string, exports: unknown, adapt: (() => void) | undefined) => void;

let observer: Observer | undefined;

/** Calls `observe` with each built-in module as it is handed out. It must call `adapt`, if it gets one. */
export function onBuiltin(observe: Observer): void {
  observer = observe;
}

/** Registers `adapt` to change a built-in module before a test first gets it. Loading it earlier would cost time. */
export function adaptBuiltin<Exports>(id: string, adapt: (exports: Exports) => void): void {
  adapters.set(id, [...(adapters.get(id) ?? []), adapt]);
}

/** Gives tests what `replace` makes of a built-in module, for the life of this thread. */
export function replaceBuiltin<Exports>(id: string, replace: (exports: Exports) => unknown): void {
  let made: unknown;
  replacements.set(id, (exports) => {
    made ??= replace(exports);
    return made;
  });
}

/** A built-in module, by its `node:` name. Tests get every one from here. */
export function builtin(id: string): unknown {
  let exports: unknown;
  try {
    exports = require(id);
  } catch (error) {
    const { message, code = "ERR_UNKNOWN_BUILTIN_MODULE" } = error as NodeJS.ErrnoException;
    throw loadError(message, code);
  }
  const pending = adapters.get(id);
  adapters.delete(id);
  const adaptAll = (): void => {
    for (const adapt of pending ?? []) adapt(exports as never);
  };
  if (observer) observer(id, exports, pending && adaptAll);
  else adaptAll();
  return replacements.get(id)?.(exports as never) ?? exports;
}

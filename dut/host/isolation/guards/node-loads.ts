// Node loads its own modules on first use. What they take from a patched object then, they keep.

import { intercept } from "../../node/intercept.ts";
import { hasLoaded, moduleLoadList, sourceOf } from "../../node/sources.ts";
import { type Change, nameOf } from "../snapshot/changes.ts";
import type { GuardContext } from "./guard.ts";

const IMPORTED = "it had Node's own loader import a module";

// Before Node 24, no host needs these until Node's loader is asked for an ES module.
const ESM_LOADER = /^internal\/modules\/esm\/(module_job|module_map|translators|load)$/;

// Node holds a channel weakly.
const importChannel: unknown[] = [];

/** Whether a module's source may capture the value of a property, rather than look it up for each call. */
function mayCapture(id: string, { entry: { object, label }, key, was }: Change): boolean {
  if (typeof key !== "string" || !/^\w+$/.test(key)) return false;
  const isVariable = label === "process.env";
  if (!was && !isVariable) return false;
  const source = sourceOf(id);
  if (source === undefined) return true;
  if (!source.includes(key)) return false;
  // It looks at the variables of colour anew for each call.
  if (isVariable && id === "internal/tty") return /(?<!\(env = )process\.env/.test(source);
  if (isVariable) return new RegExp(`env\\.${key}\\b|['"]${key}['"]`).test(source);
  // Bundled libraries use the globals. Node's own code has copies of the language's from its start.
  const isBundled = id.startsWith("internal/deps/");
  if (object === globalThis && isBundled) return new RegExp(`(=|extends) ${key}\\b(?!\\()`).test(source);
  const owner = label.replace(/\.(prototype|__proto__)\b/g, "").replace(/^.*[./]/, "");
  const isPrototype = /\.(prototype|__proto__)$/.test(label);
  const from = isPrototype ? "[\\w.]*[pP]rototype" : `(?!internalBinding)\\S*\\b${owner}\\b`;
  const member = isPrototype ? "prototype" : `(?:(?<![.#\\w])${owner}|'${owner}'\\))`;
  return new RegExp(`\\b${key}\\b[^{};]*\\}\\s*=\\s*${from}|${member}\\.${key}\\b(?!\\(| = )`).test(source);
}

/** The same for a bundled library, with any global counted that it names. */
export function bundleMayCapture(id: string, change: Change): boolean {
  const { entry, key, was } = change;
  if (entry.object !== globalThis) return mayCapture(id, change);
  // Tests often replace `fetch`, which its own code only defines.
  return (
    was !== undefined && typeof key === "string" && key !== "fetch" && sourceOf(id)?.includes(key) === true
  );
}

/** Notices an `import()` that reaches Node's own loader, as one inside `eval` does. `NodeLoads` sees a third sign. */
export function watchNodeLoader(context: GuardContext): void {
  intercept(process, "emitWarning", ([text]) => {
    if (typeof text === "string" && text.includes("USE_MAIN_CONTEXT_DEFAULT_LOADER"))
      context.markDirty(IMPORTED);
  });
  // A test may have silenced that warning. Where the loader is there from the start, it has a channel.
  if (hasLoaded("internal/modules/esm/module_job")) {
    const channel = require("node:diagnostics_channel").channel("tracing:module.import:start");
    channel.subscribe(() => context.markDirty(IMPORTED));
    importChannel.push(channel);
  }
}

/** Watches the modules that Node loads for itself, and retires the host if one may have captured a patch. */
export class NodeLoads {
  readonly #context: GuardContext;
  readonly #onLoad: (id: string) => void;
  #ids: string[] = [];
  #isChecking = false;

  /** `onLoad` gets the id of each. */
  constructor(context: GuardContext, onLoad: (id: string) => void) {
    this.#context = context;
    this.#onLoad = onLoad;
    // Node appends to this list, and an assignment to a new index asks the prototype first.
    const listener = new Proxy([], {
      set: (target, key, value, list) => {
        const isSet = Reflect.set(target, key, value, list);
        if (String(value).startsWith("NativeModule ")) this.#loaded(value.slice("NativeModule ".length));
        return isSet;
      },
    });
    Object.setPrototypeOf(moduleLoadList, listener);
  }

  /** Forgets the modules that were loaded during a file. Returns one of its changes that they may have captured. */
  takeCaptured(changes: Change[]): Change | undefined {
    const ids = this.#ids;
    this.#ids = [];
    const { snapshot } = this.#context;
    return changes.find(
      (change) => !snapshot.isRoot(change.entry.object) && ids.some((id) => mayCapture(id, change)),
    );
  }

  #loaded(id: string): void {
    const context = this.#context;
    if (ESM_LOADER.test(id)) context.markDirty(IMPORTED);
    this.#ids[this.#ids.length] = id;
    if (this.#isChecking) return;
    this.#isChecking = true;
    try {
      // Looking at everything for each module would cost too much, so the rest waits for the file's end.
      const captured = context.snapshot.changesOfRoots().find((change) => mayCapture(id, change));
      if (captured) context.markDirty(`Node loaded its ${id} while ${nameOf(captured)} was changed`);
      this.#onLoad(id);
    } catch {
      context.markDirty("the host could not be inspected");
    } finally {
      this.#isChecking = false;
    }
  }
}

// A built-in module gets its tripwires and its guard, and joins the snapshot, before a test first has it.

import { builtin } from "../node/builtins.ts";
import { intercept } from "../node/intercept.ts";
import { falseAssumption } from "../node/private-parts.ts";
import { wrap } from "../node/wrap.ts";
import type { ChildWatch } from "./guards/children.ts";
import { ENGINE_GUARDS } from "./guards/engine.ts";
import { type Guard, type GuardContext, tripOn } from "./guards/guard.ts";
import { watchPromiseTimers } from "./guards/timers.ts";
import { KNOWN_MODULES } from "./hidden-state.ts";
import { NETWORK_GUARDS } from "./network/guards.ts";

// One module is a property of another, so both need their tripwires before a file gets either.
const LEADS_TO: Record<string, string> = {
  fs: "fs/promises",
  "fs/promises": "fs",
  timers: "timers/promises",
};

// Only a handle leads to FileHandle.prototype.
function guardFileHandles(promises: object, { snapshot }: GuardContext): void {
  const noteHandle = (handle: object): object => {
    const prototype = Object.getPrototypeOf(handle);
    if (snapshot.has(prototype)) return handle;
    intercept(prototype, "readLines", () => builtin("node:readline"));
    snapshot.add(prototype, "FileHandle.prototype");
    return handle;
  };
  wrap(promises, "open", {
    apply: (open, self, args) => (Reflect.apply(open, self, args) as Promise<object>).then(noteHandle),
  });
}

/** Makes built-in modules safe to hand out in a host that is to be reused. */
export class Admission {
  readonly #context: GuardContext;
  readonly #guards: Record<string, Guard>;
  readonly #guarded = new Set<string>();

  constructor(context: GuardContext, children: ChildWatch) {
    this.#context = context;
    this.#guards = {
      ...ENGINE_GUARDS,
      ...NETWORK_GUARDS,
      child_process: (exports) => children.watch(exports),
      events: (events) => intercept(events, "EventEmitterAsyncResource", () => builtin("node:async_hooks")),
      "fs/promises": guardFileHandles,
      "timers/promises": (timers) =>
        watchPromiseTimers(timers, () => context.markDirty("it set an unreferenced timer")),
    };
  }

  /** Whether a module has its tripwires and its guard. */
  has(name: string): boolean {
    return this.#guarded.has(name);
  }

  /** Sets the tripwires and the guard of a module, no part of which is in the snapshot. */
  guard(name: string, exports: object): void {
    this.#guarded.add(name);
    tripOn(this.#context, exports, name, KNOWN_MODULES[name] ?? []);
    this.#guards[name]?.(exports as never, this.#context);
  }

  /** Runs `adapt`, guards a new module and adds it to the snapshot. An unknown one retires the host. */
  admit(name: string, exports: object, adapt: (() => void) | undefined): void {
    const { snapshot } = this.#context;
    const isKnown = Object.hasOwn(KNOWN_MODULES, name) || Object.hasOwn(this.#guards, name);
    const doubt = isKnown ? falseAssumption(name) : `it loaded node:${name}, whose state dut cannot see`;
    if (doubt) {
      this.#context.markDirty(doubt);
      adapt?.();
      return;
    }
    const prepare = (): void => {
      adapt?.();
      if (!this.has(name)) this.guard(name, exports);
    };
    // Parts of a module may be in the snapshot already, by way of another.
    if (adapt || this.#guards[name] || KNOWN_MODULES[name]?.length) snapshot.keepChangesOf(prepare);
    else prepare();
    if (LEADS_TO[name]) builtin(`node:${LEADS_TO[name]}`);
    snapshot.addRoots({ [name]: exports });
  }
}

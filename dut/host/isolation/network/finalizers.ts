import { type GuardContext, resetAfterFile } from "../guards/guard.ts";

interface Holding {
  file: number;
  value: unknown;
}

/**
 * Drops the call of a finalizer once the file that registered its object is over, as the end of a process
 * would. The registries of fetch serve file after file, so each registration has its file, not each registry.
 */
export function guardFinalizers(context: GuardContext): void {
  const { prototype } = FinalizationRegistry;
  const guarded = new WeakSet<object>();
  let file = 0;
  const Registry = new Proxy(FinalizationRegistry, {
    construct(target, [finalize], newTarget) {
      const whileCurrent = (held: Holding): unknown => held.file === file && finalize(held.value);
      const callback = typeof finalize === "function" ? whileCurrent : finalize;
      const registry = Reflect.construct(target, [callback], newTarget);
      guarded.add(registry);
      return registry;
    },
  });
  prototype.register = new Proxy(prototype.register, {
    apply(register, registry, [object, value, token]) {
      if (!guarded.has(registry)) context.markDirty("it used FinalizationRegistry.prototype.register");
      // An object that is its own value is an error, which is for Node to throw.
      const held = guarded.has(registry) && object !== value ? { file, value } : value;
      return Reflect.apply(register, registry, [object, held, token]);
    },
  });
  prototype.constructor = Registry;
  globalThis.FinalizationRegistry = Registry;
  resetAfterFile(context, () => file++);
}

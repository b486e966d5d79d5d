// The guards of the modules that reach into V8 and the event loop.
import { readNodeFlags } from "../../../shared/node-flags.ts";
import { intercept } from "../../node/intercept.ts";
import { onReceiver, onResult, wrap } from "../../node/wrap.ts";
import { type Guard, type GuardContext, resetAfterFile, tripOn } from "./guard.ts";
import { unguarded } from "./memory.ts";

const STARTED_WITH_GC = readNodeFlags(process.env.NODE_OPTIONS, process.execArgv).some(({ name }) =>
  name.includes("expose-gc"),
);

/** Makes a tripwire of each function that is not accounted for, so one that a later Node adds is safe. */
function tripOthers(label: string, exports: object, accounted: RegExp, context: GuardContext): void {
  for (const [key, { value }] of Object.entries(Object.getOwnPropertyDescriptors(exports))) {
    if (typeof value === "function" && !accounted.test(key)) tripOn(context, exports, label, [key]);
  }
}

/** Gives a function that takes objects whose `disable` is to be called when the file ends. */
function disableLater(context: GuardContext): (object: object, disable: () => unknown) => void {
  const enabled = new Map<object, () => unknown>();
  resetAfterFile(context, () => {
    for (const [object, disable] of enabled) disable.call(object);
    enabled.clear();
  });
  return (object, disable) => void enabled.set(object, disable);
}

function guardAsyncHooks(hooks: typeof import("node:async_hooks"), context: GuardContext): void {
  const disableAfterFile = disableLater(context);
  const storage = hooks.AsyncLocalStorage.prototype;
  const hook = Object.getPrototypeOf(hooks.createHook({}));
  const [disableStorage, disableHook] = [storage.disable, hook.disable];
  // Node's one hook behind all storages goes when the last storage does.
  for (const key of ["run", "enterWith"])
    onReceiver(storage, key, (self) => disableAfterFile(self, disableStorage));
  onResult(hooks, "createHook", (made: object) => disableAfterFile(made, disableHook));
  context.snapshot.add(hook, "AsyncHook.prototype");
  // Outside any callback, all files get the same resource.
  const { executionAsyncId } = hooks;
  onResult(hooks, "executionAsyncResource", (resource: object) => {
    if (executionAsyncId() <= 1 && Object.getPrototypeOf(resource) === Object.prototype)
      context.snapshot.add(resource, "the top-level resource");
  });
  tripOthers(
    "async_hooks",
    hooks,
    /^(Async(LocalStorage|Resource)|createHook|(execution|trigger)Async(Id|Resource))$/,
    context,
  );
}

// Marks, measures and observers are globals too, and are guarded there.
function guardPerfHooks(hooks: typeof import("node:perf_hooks"), context: GuardContext): void {
  const disableAfterFile = disableLater(context);
  const addPrototypes = (histogram: object): void =>
    context.snapshot.add(Object.getPrototypeOf(histogram), "Histogram.prototype");
  onResult(hooks, "createHistogram", addPrototypes);
  onResult(hooks, "monitorEventLoopDelay", (monitor: { disable(): boolean }) => {
    addPrototypes(monitor);
    disableAfterFile(monitor, monitor.disable);
  });
  tripOthers(
    "perf_hooks",
    hooks,
    /^(Performance\w*|createHistogram|monitorEventLoopDelay|eventLoopUtilization|timerify)$/,
    context,
  );
}

// A test for leaks of memory sets --expose-gc to get `gc` from a new context. That flag has no other effect.
function guardFlags(v8: typeof import("node:v8"), context: GuardContext): void {
  const setFlags = v8.setFlagsFromString;
  let isSet = false;
  unguarded.setFlags = setFlags;
  intercept(v8, "setFlagsFromString", ([flags]) => {
    if (!STARTED_WITH_GC && typeof flags === "string" && /^--(no[-_]?)?expose[-_]gc$/.test(flags))
      isSet = true;
    else context.markDirty("it used v8.setFlagsFromString");
  });
  resetAfterFile(context, () => {
    if (isSet) setFlags("--no-expose-gc");
    isSet = false;
  });
}

function guardV8(v8: typeof import("node:v8"), context: GuardContext): void {
  const accounted =
    /^((Default)?(S|Des)erializer|(de)?serialize|get\w+Statistics|cachedDataVersionTag|isString\w+|setFlagsFromString)$/;
  guardFlags(v8, context);
  tripOthers("v8", v8, accounted, context);
  // Node calls the same object for every AsyncLocalStorage, so the tripwires go on a copy.
  Reflect.set(v8, "promiseHooks", { ...v8.promiseHooks });
  tripOthers("v8.promiseHooks", v8.promiseHooks, /^$/, context);
}

// A new context goes with its file. The main one keeps the names that a script declares.
function guardVm(vm: typeof import("node:vm"), context: GuardContext): void {
  const mayDeclare = (code: unknown): boolean => /\b(let|const|class|using)\b/.test(String(code));
  const harmless = new WeakSet<object>();
  let isHarmless = false;
  const checkCode = (code: unknown): void => {
    if (typeof code === "string" && /new\s+FinalizationRegistry|\.waitAsync\b/.test(code))
      context.markDirty("it ran a script that may be called back later");
  };
  const checkContext = ([object]: unknown[]): void => {
    if (context.snapshot.has(object))
      context.markDirty("it made a context of an object that all files share");
  };
  for (const key of ["Script", "createScript"]) {
    onResult(vm, key, (script: object, [code]) => {
      checkCode(code);
      if (!mayDeclare(code)) harmless.add(script);
    });
  }
  for (const key of ["runInContext", "runInNewContext", "compileFunction"])
    intercept(vm, key, ([code]) => checkCode(code));
  wrap(vm, "runInThisContext", {
    apply(target, self, args) {
      isHarmless = typeof args[0] === "string" && !mayDeclare(args[0]);
      try {
        return Reflect.apply(target, self, args);
      } finally {
        isHarmless = false;
      }
    },
  });
  onReceiver(vm.Script.prototype, "runInThisContext", (script) => {
    if (!isHarmless && !harmless.has(script))
      context.markDirty("it ran a script that may declare a global name");
    isHarmless = false;
  });
  intercept(vm, "createContext", checkContext);
  intercept(vm.Script.prototype, "runInContext", checkContext);
  tripOthers(
    "vm",
    vm,
    /^(Script|create(Context|Script)|runIn(New|This)?Context|isContext|compileFunction)$/,
    context,
  );
}

function guardInspector(inspector: object, context: GuardContext): void {
  tripOthers("inspector", inspector, /^(url|Session)$/, context);
  for (const key of ["connect", "connectToMainThread"])
    intercept(inspector, `Session.prototype.${key}`, () =>
      context.markDirty("it connected to the inspector"),
    );
  for (const [key, value] of Object.entries(inspector))
    if (typeof value === "object") tripOthers(`inspector.${key}`, value, /^$/, context);
}

// Node exports no class of keys but their base.
function guardCrypto(crypto: typeof import("node:crypto"), { snapshot }: GuardContext): void {
  const keys = {
    secretKey: crypto.createSecretKey("a", "utf8"),
    ...crypto.generateKeyPairSync("ec", { namedCurve: "P-256" }),
  };
  for (const [name, key] of Object.entries(keys))
    snapshot.add(Object.getPrototypeOf(key), `${name}.prototype`);
}

/** The guards, by module. */
export const ENGINE_GUARDS: Record<string, Guard> = {
  async_hooks: guardAsyncHooks,
  crypto: guardCrypto,
  inspector: guardInspector,
  perf_hooks: guardPerfHooks,
  v8: guardV8,
  vm: guardVm,
};

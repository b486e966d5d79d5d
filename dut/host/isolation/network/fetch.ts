import { NODE_MAJOR } from "../../../shared/node-version.ts";
import { builtin } from "../../node/builtins.ts";
import { falseAssumption } from "../../node/private-parts.ts";
import { hasLoaded } from "../../node/sources.ts";
import { replaceNative, wrap } from "../../node/wrap.ts";
import { knowsFetchClock } from "../guards/fetch-clock.ts";
import type { GuardContext } from "../guards/guard.ts";
import { connectionCount } from "./net.ts";
import { type FetchExports, loadOwnFetch, UNDICI } from "./own-fetch.ts";

const { defineProperty, getOwnPropertyDescriptor } = Object;
// In dut, the bare name means a private copy.
const SharedObject = globalThis.Object;
const DISPATCHER = Symbol.for("undici.globalDispatcher.1");
/** From Node 26 on, the agent is here, and the older symbol has a wrapper around it. */
const NEWER_DISPATCHER = Symbol.for("undici.globalDispatcher.2");
const CLASSES = ["FormData", "Headers", "Request", "Response"];
if (NODE_MAJOR >= 22) CLASSES.push("MessageEvent", "CloseEvent", "ErrorEvent");

/** Runs `load`, and gives the globals that it defines under symbols. Those stay deletable, whatever it asks for. */
function symbolsDefinedBy(load: () => void): symbol[] {
  const symbols: symbol[] = [];
  const current = SharedObject.defineProperty;
  let isLoading = true;
  Reflect.set(
    SharedObject,
    "defineProperty",
    (object: object, key: PropertyKey, descriptor: PropertyDescriptor) => {
      if (!isLoading || object !== globalThis || typeof key !== "symbol")
        return current(object, key, descriptor);
      symbols.push(key);
      return defineProperty(object, key, { ...descriptor, configurable: true });
    },
  );
  try {
    load();
  } finally {
    isLoading = false;
    Reflect.set(SharedObject, "defineProperty", current);
  }
  return symbols;
}

/** Node's fetch is loaded once. Each file finds it as if unloaded, and gets a new dispatcher when it first needs one. */
class FetchGuard {
  readonly #context: GuardContext;
  /** Node's getters, which load the classes. */
  readonly #lazy = new Map<string, PropertyDescriptor>();
  readonly #classes = new Map<string, unknown>();
  readonly #getters = new WeakSet<object>();
  readonly #wasPreloaded = hasLoaded(UNDICI);
  /** The class of the dispatcher, and for each of its symbols the class of a wrapper, if one stands there. */
  #dispatcher:
    | { Agent: new () => object; symbols: Map<symbol, (new (agent: object) => object) | undefined> }
    | undefined;
  #isAwake = false;
  /** Set if the running file has a copy of fetch to itself. */
  #own: FetchExports | undefined;
  #connectionsAtFetch: number | undefined;

  constructor(context: GuardContext) {
    this.#context = context;
    // From Node 22 on, even a look at one of these loads them all.
    const symbols = symbolsDefinedBy(() => {
      for (const name of CLASSES) {
        const descriptor = getOwnPropertyDescriptor(globalThis, name);
        if (descriptor) this.#lazy.set(name, { get: () => descriptor.value, ...descriptor });
      }
    });
    this.#learnDispatcher(symbols);
    for (const key of symbols) Reflect.deleteProperty(globalThis, key);
    this.#arm();
    if (!this.#wasPreloaded && hasLoaded(UNDICI)) this.#hideGetters();
    context.snapshot.ignore(globalThis, [...this.#lazy.keys()]);
    // In Node 20.12 it is a getter, which would put the bare function in the place of the wired one.
    if ("fetch" in globalThis) defineProperty(globalThis, "fetch", { value: fetch, writable: true });
    wrap(globalThis, "fetch", {
      apply: (shared, self, args) => {
        this.wake();
        if (this.#own) return Reflect.apply(this.#own.fetch as typeof shared, undefined, args);
        this.#connectionsAtFetch ??= connectionCount();
        return Reflect.apply(shared, self, args);
      },
    });
    const clearTimings = performance.clearResourceTimings.bind(performance);
    context.afterFile(() => {
      clearTimings();
      return this.#reset();
    });
  }

  /** Does what loading fetch does in a new process. */
  wake(): void {
    if (this.#isAwake) return;
    this.#isAwake = true;
    const doubt = this.#classes.size === 0 ? falseAssumption("fetch") : undefined;
    if (doubt) this.#context.markDirty(doubt);
    if (this.#context.wouldCaptureChange(UNDICI)) {
      symbolsDefinedBy(() => {
        this.#own = loadOwnFetch();
      });
      return;
    }
    if (this.#classes.size === 0) this.#load();
    if (!this.#dispatcher) this.#context.markDirty("it loaded fetch with a dispatcher that dut cannot renew");
    else if (Reflect.get(globalThis, [...this.#dispatcher.symbols.keys()][0] as symbol) === undefined) {
      const agent = new this.#dispatcher.Agent();
      for (const [key, Wrapper] of this.#dispatcher.symbols) {
        const configurable = getOwnPropertyDescriptor(globalThis, key)?.configurable ?? true;
        Reflect.defineProperty(globalThis, key, {
          value: Wrapper ? new Wrapper(agent) : agent,
          writable: true,
          configurable,
        });
      }
    }
  }

  #load(): void {
    const context = this.#context;
    // A response and its socket lead to the classes of these.
    for (const name of ["tls", "stream/web"]) builtin(`node:${name}`);
    const symbols = symbolsDefinedBy(() => {
      for (const [name, { get }] of this.#lazy) {
        // Node's getter overwrites the global, which the file may have replaced.
        const before = getOwnPropertyDescriptor(globalThis, name);
        if (before?.configurable === false) continue;
        this.#classes.set(name, get?.call(globalThis));
        if (before) defineProperty(globalThis, name, before);
        else Reflect.deleteProperty(globalThis, name);
      }
    });
    for (const [name, value] of this.#classes) context.snapshot.add(value, name);
    for (const name of ["Headers", "FormData"]) {
      const Class = this.#classes.get(name) as typeof Headers | undefined;
      if (Class)
        context.snapshot.add(Object.getPrototypeOf(new Class().keys()), `an iterator of ${name}.__proto__`);
    }
    this.#learnDispatcher(symbols);
    for (const own of [this.#dispatcher?.Agent, ...(this.#dispatcher?.symbols.values() ?? [])])
      context.snapshot.add(own, "fetch's Agent");
  }

  // Where a look loads a class, Node shows no getter. A library of stubs would treat one differently.
  #hideGetters(): void {
    const realm = globalThis;
    const resolve = (key: PropertyKey): void => {
      const get = getOwnPropertyDescriptor(realm, key)?.get;
      if (get && this.#getters.has(get)) get();
    };
    for (const holder of [realm.Object, realm.Reflect]) {
      const look = holder.getOwnPropertyDescriptor as typeof getOwnPropertyDescriptor;
      replaceNative(holder, "getOwnPropertyDescriptor", (owner: object, key: PropertyKey) => {
        if (owner === realm) resolve(key);
        return look(owner, key);
      });
    }
    const lookAtAll = realm.Object.getOwnPropertyDescriptors;
    replaceNative(realm.Object, "getOwnPropertyDescriptors", (owner: object) => {
      if (owner === realm) CLASSES.forEach(resolve);
      return lookAtAll(owner);
    });
  }

  #learnDispatcher(symbols: symbol[]): void {
    if (!symbols.includes(DISPATCHER)) return;
    const classAt = (key: symbol): (new () => object) => Reflect.get(globalThis, key).constructor;
    const Agent = classAt(symbols.includes(NEWER_DISPATCHER) ? NEWER_DISPATCHER : DISPATCHER);
    // That which fetch itself reads is defined first.
    const wrappers = symbols.map((key) => [key, classAt(key) === Agent ? undefined : classAt(key)] as const);
    if (Agent.name === "Agent") this.#dispatcher = { Agent, symbols: new Map(wrappers) };
  }

  /** Makes the classes lazy again. Says whether it could. */
  #arm(): boolean {
    return [...this.#lazy].every(([name, { enumerable }]) => {
      const set = (value: unknown): void =>
        void Reflect.defineProperty(globalThis, name, { value, writable: true });
      const get = (): unknown => {
        this.wake();
        const value =
          this.#own?.[name] ?? this.#classes.get(name) ?? this.#lazy.get(name)?.get?.call(globalThis);
        if (getOwnPropertyDescriptor(globalThis, name)?.get === get) set(value);
        return value;
      };
      this.#getters.add(get);
      return Reflect.defineProperty(globalThis, name, {
        get,
        set,
        enumerable: !!enumerable,
        configurable: true,
      });
    });
  }

  #reset(): string | undefined {
    const hasConnected = connectionCount() > (this.#connectionsAtFetch ?? Number.POSITIVE_INFINITY);
    this.#isAwake = false;
    this.#own = undefined;
    this.#connectionsAtFetch = undefined;
    if (!this.#dispatcher && !this.#wasPreloaded && hasLoaded(UNDICI))
      return "it had Node load fetch out of sight";
    if (hasConnected && !knowsFetchClock()) return "fetch may have kept a fake timer";
    return this.#arm() ? undefined : "it fixed a class of fetch in place";
  }
}

let guard: FetchGuard | undefined;

/** Accounts for `fetch` and its classes. It runs before the globals join the snapshot. */
export function guardFetch(context: GuardContext): void {
  guard = new FetchGuard(context);
}

/** To be called before anything else that has Node load the code of fetch. */
export function wakeFetch(): void {
  guard?.wake();
}

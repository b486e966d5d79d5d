// What `import * as` gives: a view of a module's bindings that behaves as the language's namespace does,
// except that `Object.defineProperty` can replace an export. That is how a mock reaches every importer.

/** A module's exports, each behind a getter, so that it stays live. Compiled code reads its imports from here. */
export type Bindings = Record<string, unknown>;

/** Makes bindings look like a namespace, before a module's code gets hold of them. */
export function tagAsModule(bindings: Bindings): void {
  if (!(Symbol.toStringTag in bindings))
    Object.defineProperty(bindings, Symbol.toStringTag, { value: "Module" });
}

/** Adds an export, unless there is one of that name. */
export function bind(bindings: Bindings, name: string, get: () => unknown, enumerable = true): void {
  if (!(name in bindings)) Object.defineProperty(bindings, name, { get, enumerable, configurable: true });
}

/** How a namespace differs from the language's, under Vitest. */
export interface Manner {
  /** The order of its names, which are otherwise sorted. */
  order?: string[];
  /** Called when an export is replaced. */
  onReplace?(): void;
}

class Traps implements ProxyHandler<Bindings> {
  /** For each replaced export: its own getter, and the value that it had then. */
  readonly #replaced = new Map<string, { get: (() => unknown) | undefined; value: unknown }>();
  readonly #isComplete: () => boolean;
  readonly #order: string[] | undefined;
  readonly #onReplace: (() => void) | undefined;

  constructor(isComplete: () => boolean, { order, onReplace }: Manner) {
    this.#isComplete = isComplete;
    this.#order = order;
    this.#onReplace = onReplace;
  }

  getOwnPropertyDescriptor(bindings: Bindings, key: string | symbol): PropertyDescriptor | undefined {
    const own = Reflect.getOwnPropertyDescriptor(bindings, key);
    if (!own || typeof key === "symbol") return own;
    return { value: bindings[key], writable: true, enumerable: own.enumerable, configurable: true };
  }

  defineProperty(bindings: Bindings, key: string | symbol, wanted: PropertyDescriptor): boolean {
    if (!(key in bindings) || wanted.configurable === false) return false;
    if (typeof key === "symbol") return Reflect.defineProperty(bindings, key, wanted);
    if (!("value" in wanted) && !wanted.get) return wanted.writable !== false;
    this.#onReplace?.();
    const own = this.#replaced.get(key) ?? {
      get: Reflect.getOwnPropertyDescriptor(bindings, key)?.get,
      value: bindings[key],
    };
    // Putting the first value back makes the export live again.
    const isRestored = !wanted.get && Object.is(wanted.value, own.value);
    if (isRestored) this.#replaced.delete(key);
    else this.#replaced.set(key, own);
    return Reflect.defineProperty(bindings, key, {
      get: isRestored ? own.get : (wanted.get ?? (() => wanted.value)),
    });
  }

  set(): boolean {
    return false;
  }

  deleteProperty(bindings: Bindings, key: string | symbol): boolean {
    return !(key in bindings);
  }

  ownKeys(bindings: Bindings): (string | symbol)[] {
    const names = Object.getOwnPropertyNames(bindings);
    const first = this.#order?.filter((name) => name in bindings);
    return [...(first ? new Set([...first, ...names]) : names.sort()), Symbol.toStringTag];
  }

  setPrototypeOf(_: Bindings, prototype: object | null): boolean {
    return prototype === null;
  }

  isExtensible(bindings: Bindings): boolean {
    return !this.preventExtensions(bindings);
  }

  preventExtensions(bindings: Bindings): boolean {
    return this.#isComplete() && Reflect.preventExtensions(bindings);
  }
}

/** The namespace for some bindings. `isComplete` says whether no export can be added any more. */
export function namespaceOf(bindings: Bindings, isComplete: () => boolean, manner: Manner = {}): Bindings {
  return new Proxy(bindings, new Traps(isComplete, manner));
}

/** What `require` gives for an ES module that CommonJS is to take for one: its namespace, with `__esModule`. */
export function withModuleMark(namespace: Bindings, enumerable: boolean): Bindings {
  const mark = { value: true, writable: true, enumerable, configurable: true };
  const isMark = (key: string | symbol): boolean => key === "__esModule";
  return new Proxy(Object.create(null), {
    get: (_, key) => isMark(key) || Reflect.get(namespace, key),
    has: (_, key) => isMark(key) || key in namespace,
    ownKeys: () => [...Object.getOwnPropertyNames(namespace), "__esModule"].sort(),
    getOwnPropertyDescriptor: (_, key) =>
      isMark(key)
        ? mark
        : typeof key === "string"
          ? Reflect.getOwnPropertyDescriptor(namespace, key)
          : undefined,
    defineProperty: (_, key, wanted) => Reflect.defineProperty(namespace, key, wanted),
    set: () => false,
    deleteProperty: (_, key) => Reflect.deleteProperty(namespace, key),
  });
}

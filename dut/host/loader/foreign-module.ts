import { NODE_MAJOR } from "../../shared/node-version.ts";
import { fileIfAny } from "../core/state/current.ts";
import { isReference } from "../core/values/contents.ts";
import { type Bindings, bind } from "./namespace.ts";
import { doubtOfVite } from "./vite-imports.ts";

/**
 * How an importer sees CommonJS. To Node, named imports are copies, and the default is all of
 * `module.exports`. Compilers "unwrap" the default of a module marked `__esModule`. And what tsc
 * compiles to CommonJS also reads each name anew at every use.
 */
export type View = "node" | "unwrapped" | "tsc";

/** What the loader knows of a module that is no ES module. */
export interface ForeignSource {
  /** Runs it, unless it has run, and gives what holds its exports. */
  load(): { exports: unknown };
  /** The names that Node would find without running it. With none given, its keys count. */
  detect?(): Iterable<string>;
  /** Of a mock, which lets any name be imported: what a name gives. */
  read?(exports: unknown, name: string): unknown;
  /** Of a mock: gets its exports ready, which may take a while. */
  prepare?(): Promise<void> | undefined;
  isBuiltin?: boolean;
  isCommonJs?: boolean;
}

// From Node 23 on, a CommonJS module also has an export of this name.
const NAMES_ALL_EXPORTS = NODE_MAJOR >= 23;
const { hasOwn } = Object;

/** CommonJS, JSON, an addon or a built-in module, as an ES module imports it. */
export class ForeignModule {
  readonly bindings: Bindings = Object.create(null);
  namespace: Bindings | undefined;
  module: { exports: unknown } = { exports: undefined };
  status: "linked" | "evaluating" | "evaluated" = "linked";
  readonly isBuiltin: boolean;
  readonly isMock: boolean;
  #failure: { error: unknown } | undefined;
  /** The names that Node gives it, each with its copy. Most are never imported, so they are bound on demand. */
  readonly #copies = new Map<string, unknown>();
  #bindsAllExports = false;
  readonly #source: ForeignSource;
  readonly #view: View;

  constructor(source: ForeignSource, view: View) {
    this.#source = source;
    this.#view = view;
    this.isBuiltin = source.isBuiltin === true;
    this.isMock = source.read !== undefined;
    if (source.read) this.bindLive("default");
    else this.#declare("default");
    if (NAMES_ALL_EXPORTS && source.isCommonJs && view !== "tsc") this.#declare("module.exports");
    for (const name of source.detect?.() ?? []) this.#declare(name);
    if (source.isBuiltin) this.evaluate();
  }

  /** Whether Node, too, would let this name be imported. */
  declares(name: string): boolean {
    return this.#copies.has(name);
  }

  /** Whether the name can be imported. Once the module has run, any property can, also an inherited one. */
  provides(name: string): boolean {
    if (this.#source.read) this.bindLive(name);
    if (this.#copies.has(name)) this.#bindCopy(name);
    if (this.status === "evaluated" && !(name in this.bindings) && this.#exports()?.[name] !== undefined)
      this.bindLive(name);
    return name in this.bindings;
  }

  /** Binds every name, and those that it gets later. A namespace needs them all. */
  bindAllExports(): void {
    if (this.#bindsAllExports) return;
    this.#bindsAllExports = true;
    for (const name of this.#copies.keys()) this.#bindCopy(name);
  }

  /** Whether it is in the middle of running, as in a cycle, and may yet add exports. */
  isPartlyLoaded(): boolean {
    return this.status === "evaluating" || (this.module as { loaded?: boolean }).loaded === false;
  }

  /** Binds a name that may only be exported later. It is read anew at each use. */
  bindLive(name: string): void {
    bind(this.bindings, name, () => this.#read(name), false);
  }

  /** Gets a mock ready to be evaluated. */
  prepare(): Promise<void> | undefined {
    return this.#source.prepare?.();
  }

  /** Runs the module, once. */
  evaluate(): void {
    if (this.#failure) throw this.#failure.error;
    if (this.status !== "linked") return;
    this.status = "evaluating";
    try {
      this.module = this.#source.load();
    } catch (error) {
      this.#failure = { error };
      throw error;
    }
    const exports = this.#exports();
    const hasKeys = isReference(exports) && !Array.isArray(exports) && !ArrayBuffer.isView(exports);
    for (const name of hasKeys ? Object.keys(exports as object) : []) {
      // A getter of Node's may load much, or draw a warning.
      const isLazy = this.isBuiltin && Reflect.getOwnPropertyDescriptor(exports as object, name)?.get;
      if (this.#source.read)
        Object.defineProperty(this.bindings, name, {
          get: () => this.#read(name),
          enumerable: true,
          configurable: true,
        });
      else if (!this.#source.detect && !isLazy) this.#declare(name);
      else if (!this.#copies.has(name))
        bind(this.bindings, name, () => this.#read(name), this.isBuiltin || this.#view !== "node");
    }
    // Under Vitest it is an error to read what a mock lacks, also through its namespace.
    if (this.isMock && fileIfAny()?.modules?.vite) {
      const get = (_: object, key: string | symbol): unknown =>
        typeof key === "symbol" || key === "then" || key === "__esModule" || key in {}
          ? undefined
          : this.#read(key);
      Object.setPrototypeOf(this.bindings, new Proxy(Object.create(null), { get }));
    }
    this.status = "evaluated";
    this.copyAll();
  }

  /** Takes the copies anew. */
  copyAll(): void {
    if (this.#view !== "tsc" || fileIfAny()?.modules?.vite)
      for (const name of this.#copies.keys()) this.#copy(name);
  }

  /** Takes one copy anew, if this property is the module's. */
  follow(owner: object, key: string | symbol): void {
    if (this.#view === "tsc") return;
    if (owner === this.module && key === "exports") this.#copy("default");
    else if (owner === this.module.exports && typeof key === "string") this.#copy(key);
  }

  #exports(): Record<string, unknown> | undefined {
    return this.module.exports as Record<string, unknown> | undefined;
  }

  #read(name: string): unknown {
    const exports = this.#exports();
    if (this.#source.read) return this.#source.read(exports, name);
    if (name === "default") return this.#view !== "node" && exports?.__esModule ? exports.default : exports;
    return name === "module.exports" ? exports : exports?.[name];
  }

  #declare(name: string): void {
    if (this.#copies.has(name)) return;
    this.#copies.set(name, undefined);
    if (this.#bindsAllExports) this.#bindCopy(name);
  }

  #bindCopy(name: string): void {
    const readAnew = (): unknown => {
      const value = this.#read(name);
      // Under Vitest, an import of this name is Node's copy.
      if (this.status === "evaluated" && value !== this.#copies.get(name))
        doubtOfVite(`the export ${name} has been changed`);
      return value;
    };
    const read = fileIfAny()?.modules?.vite ? readAnew : (): unknown => this.#read(name);
    bind(this.bindings, name, this.#view === "tsc" ? read : () => this.#copies.get(name));
  }

  #copy(name: string): void {
    if (!this.#copies.has(name)) return;
    try {
      const isThere =
        name === "default" || name === "module.exports" || hasOwn(this.#exports() as object, name);
      this.#copies.set(name, isThere ? this.#read(name) : undefined);
    } catch {
      // Node, too, leaves it undefined.
    }
  }
}

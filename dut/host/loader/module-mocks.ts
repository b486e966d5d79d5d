// Mocks of whole modules, for `mockModule`, `vi.mock` and `jest.mock`.
import { dirname, resolve } from "node:path";
import type { Target } from "../../protocol/code.ts";
import { forgetStamps } from "../../shared/disk/stamps.ts";
import { DIST } from "../../shared/paths.ts";
import { isDutFile, isInPackage } from "../../shared/source-paths.ts";
import { isThenable } from "../core/checks/arguments.ts";
import { Misuse } from "../core/state/errors.ts";
import type { MockOptions, Modules, ViteRules } from "../core/state/modules.ts";
import type { CodeStore } from "./code-store.ts";
import type { CommonJs } from "./commonjs.ts";
import type { ForeignModule, View } from "./foreign-module.ts";
import type { Registry } from "./registry.ts";
import { viteTarget } from "./vite-imports.ts";

/** What the mocks need of the file's loader. */
export interface MockHost {
  readonly store: CodeStore;
  readonly commonJs: CommonJs;
  import(specifier: string, from: string, view: View, importer: undefined, isActual: true): Promise<unknown>;
}

/** One mocked module. */
export class ModuleMock {
  readonly options: MockOptions;
  record: ForeignModule | undefined;
  /** While its factory runs, what that imports is real. */
  isRunning = false;
  readonly #specifier: string;
  readonly #factory: () => unknown;
  #result: { exports: unknown } | undefined;
  #pending: Promise<void> | undefined;

  constructor(specifier: string, factory: () => unknown, options: MockOptions) {
    this.#specifier = specifier;
    this.#factory = factory;
    this.options = options;
  }

  /** Runs the factory, unless it has run. Gives a promise if its value is not there yet. */
  prepare(): Promise<void> | undefined {
    if (this.#result || this.isRunning) return undefined;
    const take = (exports: unknown): void => {
      this.#result = { exports };
    };
    const end = (): void => {
      this.isRunning = false;
      this.#pending = undefined;
    };
    this.isRunning = true;
    try {
      const value = this.#factory();
      if (isThenable(value)) this.#pending = Promise.resolve(value).then(take).finally(end);
      else take(value);
      return this.#pending;
    } finally {
      if (!this.#pending) end();
    }
  }

  /** What holds the factory's value. */
  load(): { exports: unknown } {
    this.prepare()?.catch(() => {});
    if (this.#result) return this.#result;
    throw new Misuse(
      `the mock of ${this.#specifier} is needed before its factory is done: by require, or by a module that the factory imports`,
    );
  }

  /** Drops the factory's value, so that it runs again. Returns what undoes that. */
  forget(): () => void {
    const [made, record] = [this.#result, this.record];
    [this.#result, this.record] = [undefined, undefined];
    return () => {
      [this.#result, this.record] = [made, record];
    };
  }
}

/** The module mocks of one test file. */
export class ModuleMocks implements Modules {
  vite?: ViteRules;
  metaEnv?: object;
  readsAsBabel?: boolean;
  /** The real modules that have been asked for, other than by dut. */
  loaded = new Set<string>();
  readonly #mocks = new Map<string, ModuleMock>();
  readonly #loader: MockHost;
  readonly #registry: Registry;
  #isSuspended = false;

  constructor(loader: MockHost, registry: Registry) {
    this.#loader = loader;
    this.#registry = registry;
  }

  get hasAny(): boolean {
    return this.#mocks.size > 0;
  }

  /** The mock that an import or a require gets, if any. `find` gives its target. */
  find(specifier: string, from: string, find: () => Target): ModuleMock | undefined {
    if (this.#mocks.size === 0 || this.#isSuspended || isDutFile(from)) return undefined;
    const mock = this.#mocks.get(keyOf(specifier, from, find()));
    return mock && !mock.isRunning && (mock.options.reachesPackages || !isInPackage(from)) ? mock : undefined;
  }

  /** Records that a real module is asked for. */
  recordLoad(id: string, from: string): void {
    if (!isDutFile(from)) this.loaded.add(id);
  }

  /** The module that importers of a mock get. */
  recordOf(mock: ModuleMock): ForeignModule {
    mock.record ??= this.#registry.foreign(
      { load: () => mock.load(), read: mock.options.read, prepare: () => mock.prepare() },
      "tsc",
    );
    return mock.record;
  }

  resolve(specifier: string, from: string): string | undefined {
    return this.#targets(specifier, from).flatMap((target) => ("id" in target ? target.id : []))[0];
  }

  isLoaded(specifier: string, from: string): boolean {
    return this.#keys(specifier, from).some((key) => this.loaded.has(key));
  }

  mock(specifier: string, from: string, factory: () => unknown, options: MockOptions): () => void {
    const mock = new ModuleMock(specifier, factory, options);
    const before = this.#keys(specifier, from).map((key) => [key, this.#mocks.get(key)] as const);
    for (const [key] of before) this.#mocks.set(key, mock);
    return () => {
      for (const [key, earlier] of before) earlier ? this.#mocks.set(key, earlier) : this.#mocks.delete(key);
    };
  }

  unmock(specifier: string, from: string): void {
    for (const key of this.#keys(specifier, from)) this.#mocks.delete(key);
  }

  importActual(specifier: string, from: string): Promise<unknown> {
    return this.#loader.import(specifier, from, "unwrapped", undefined, true);
  }

  requireActual(specifier: string, from: string): unknown {
    const { commonJs } = this.#loader;
    const parent = commonJs.Module._cache[from] ?? commonJs.newModule(from);
    return commonJs.loadActual(specifier, parent);
  }

  withoutMocks<T>(work: () => T): T {
    const before = this.#isSuspended;
    this.#isSuspended = true;
    try {
      return work();
    } finally {
      this.#isSuspended = before;
    }
  }

  reset({ packages, mocks }: { packages: boolean; mocks: boolean }): () => void {
    const restore = this.#registry.save();
    const restoreMocks = mocks ? [...new Set(this.#mocks.values())].map((mock) => mock.forget()) : [];
    this.#registry.drop(
      (key) => !key.includes(`${DIST}/`) && key.includes("/") && (packages || !isInPackage(key)),
    );
    return () => {
      for (const undo of [restore, ...restoreMocks]) undo();
    };
  }

  checkpoint(): () => void {
    const [restore, loaded] = [this.#registry.save(), new Set(this.loaded)];
    return () => {
      restore();
      this.loaded = loaded;
    };
  }

  // A package may have one file for import and another for require.
  #targets(specifier: string, from: string): Target[] {
    forgetStamps();
    if (this.vite) return [viteTarget(this.#loader.store, this.vite, specifier, from)];
    return (["import", "require"] as const).map((kind) => this.#loader.store.target(specifier, from, kind));
  }

  #keys(specifier: string, from: string): string[] {
    return [...new Set(this.#targets(specifier, from).map((target) => keyOf(specifier, from, target)))];
  }
}

function keyOf(specifier: string, from: string, target: Target): string {
  if ("id" in target) return target.id;
  return specifier.startsWith(".") ? resolve(dirname(from), specifier) : specifier;
}

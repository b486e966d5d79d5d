// A `Module` class for one test file. It has the hooks of Node's own, and calls them in the same order,
// so packages such as proxyquire work. Whatever a file does to it ends with the file.

import { readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { dirname, isAbsolute, join, resolve as resolvePath } from "node:path";
import { fileURLToPath } from "node:url";
import type { Target } from "../../protocol/code.ts";
import { withNodePrefix } from "../../shared/source-paths.ts";
import { loadError } from "../core/state/errors.ts";
import { inputLog } from "../inputs/log.ts";
import { builtin } from "../node/builtins.ts";
import { builtinNamed, builtinNameFor } from "./builtin-for.ts";
import type { CodeStore } from "./code-store.ts";
import { defaultPaths, refreshStampsFor, resolveFilename } from "./require-resolve.ts";

/** The `module` of CommonJS. */
export interface CommonModule {
  id: string;
  path: string;
  exports: unknown;
  filename: string;
  loaded: boolean;
  children: CommonModule[];
  paths: string[];
  parent?: CommonModule | null;
  require(request: string): unknown;
  load(filename: string): void;
  _compile(source: string, filename: string): unknown;
}

type Parent = CommonModule | null | undefined;
type Handler = (module: CommonModule, filename: string) => void;

/** What `node:module` exports, as far as the loader needs it. */
export interface ModuleClass {
  new (id?: string, parent?: Parent): CommonModule;
  prototype: CommonModule;
  _cache: Record<string, CommonModule>;
  _extensions: Record<string, Handler>;
  _load(request: string, parent?: Parent, isMain?: boolean): unknown;
  _resolveFilename(
    request: string,
    parent?: Parent,
    isMain?: boolean,
    options?: { paths?: string[] },
  ): string;
  _nodeModulePaths(folder: string): string[];
  _resolveLookupPaths(request: string, parent: CommonModule): string[] | null;
}

/** What the class needs of the file's loader. */
export interface RequireHost {
  readonly store: CodeStore;
  /** Runs a file, or that source in its name, as `module`. */
  run(module: CommonModule, filename: string, source?: string): unknown;
  /** Gives the exports of a module that is in the cache. An ES module there may not have run yet. */
  exportsOf(module: CommonModule): unknown;
  syncBuiltins(): void;
  readonly mocks: {
    find(specifier: string, from: string, target: () => Target): { load(): { exports: unknown } } | undefined;
    recordLoad(id: string, from: string): void;
    vite?: object;
  };
}

const parents = new WeakMap<object, Parent>();

function requireString(name: string, value: unknown): void {
  if (typeof value !== "string")
    throw loadError(`The "${name}" argument must be of type string`, "ERR_INVALID_ARG_TYPE");
  if (value === "")
    throw loadError(`The argument '${name}' must be a non-empty string`, "ERR_INVALID_ARG_VALUE");
}

/** The handler of the longest suffix that has one. */
function handlerFor(filename: string, handlers: Record<string, Handler>): Handler | undefined {
  let dot = filename.lastIndexOf("/") + 1;
  for (dot = filename.indexOf(".", dot + 1); dot >= 0; dot = filename.indexOf(".", dot + 1)) {
    const handler = handlers[filename.slice(dot)];
    if (handler) return handler;
  }
  return handlers[".js"];
}

/** CommonJS, for one test file. */
export class CommonJs {
  readonly Module: ModuleClass;
  main: CommonModule | undefined;
  readonly #loader: RequireHost;
  /** What a request from a folder has led to. As in Node, that holds while the module is in the cache. */
  readonly #resolved = new Map<string, string>();
  readonly #builtins = new Map<string, unknown>();
  readonly #defaults: Pick<ModuleClass, "_load" | "_resolveFilename" | "_extensions"> &
    Pick<CommonModule, "require" | "_compile">;
  #isComplete = false;
  /** The folders of NODE_PATH, as the file has last had them read. */
  #nodePath: string[] = [];
  // `Module._load` may be hooked, and a hook passes on no further argument. So these hold for its next call.
  #nextLoadSkipsMock = false;
  #nextLoadIsResolved = false;

  constructor(loader: RequireHost) {
    this.#loader = loader;
    this.Module = this.#newClass();
    const { _load, _resolveFilename, _extensions, prototype } = this.Module;
    const { require, _compile } = prototype;
    this.#defaults = { _load, _resolveFilename, _extensions: { ..._extensions }, require, _compile };
  }

  /** A module that has not run. */
  newModule(filename: string, parent?: Parent): CommonModule {
    const module = new this.Module(filename, parent);
    module.filename = filename;
    module.paths = this.Module._nodeModulePaths(module.path);
    return module;
  }

  /** Whether a test has hooked what `module` requires. With `orHandlers`, a hook on `require.extensions` counts too. */
  isHooked(module: CommonModule, orHandlers: boolean): boolean {
    const { _extensions } = this.Module;
    const own = this.#defaults;
    if (this.#isResolvingHooked() || module.require !== own.require) return true;
    return (
      orHandlers && Object.keys(_extensions).some((suffix) => _extensions[suffix] !== own._extensions[suffix])
    );
  }

  /** A built-in module, by its `node:` name. */
  builtin(id: string): unknown {
    if (id === "node:module") return this.#completeClass();
    return this.#builtins.get(id) ?? this.#builtins.set(id, builtinNamed(id)).get(id);
  }

  /** The `require` of a module. */
  requireOf(module: CommonModule): NodeJS.Require {
    const { Module } = this;
    const require = (id: string): unknown => module.require(id);
    const resolve = (request: string, options?: { paths?: string[] }): string => {
      requireString("request", request);
      return Module._resolveFilename(request, module, false, options);
    };
    resolve.paths = (request: string): string[] | null =>
      this.#completeClass()._resolveLookupPaths(request, module);
    const fields = { resolve, main: this.main, extensions: Module._extensions, cache: Module._cache };
    return Object.assign(require, fields) as unknown as NodeJS.Require;
  }

  /** Loads a module past any mock of it. */
  loadActual(request: string, parent: Parent): unknown {
    this.#nextLoadSkipsMock = true;
    try {
      return this.Module._load(request, parent, false);
    } finally {
      this.#nextLoadSkipsMock = false;
    }
  }

  /** The same for the file that an import has led to. Unless a hook is to see it, that is not resolved again. */
  loadResolved(path: string, parent: Parent): unknown {
    this.#nextLoadIsResolved = !this.#isResolvingHooked();
    refreshStampsFor(path);
    return this.loadActual(path, parent);
  }

  #isResolvingHooked(): boolean {
    const { _load, _resolveFilename } = this.Module;
    return _load !== this.#defaults._load || _resolveFilename !== this.#defaults._resolveFilename;
  }

  #newClass(): ModuleClass {
    const Module = function Module(this: CommonModule, id = "", parent?: Parent): void {
      Object.assign(this, {
        id,
        path: dirname(id),
        exports: {},
        filename: null,
        loaded: false,
        children: [],
      });
      parents.set(this, parent);
      parent?.children?.push(this);
    } as unknown as ModuleClass;
    const loader = this.#loader;
    Object.assign(Module.prototype, {
      load(this: CommonModule, filename: string): void {
        this.filename = filename;
        this.paths = Module._nodeModulePaths(dirname(filename));
        handlerFor(filename, Module._extensions)?.(this, filename);
        this.loaded = true;
      },
      require(this: CommonModule, id: string): unknown {
        requireString("id", id);
        return Module._load(id, this, false);
      },
      _compile(this: CommonModule, source: string, filename: string): unknown {
        return loader.run(this, filename, source);
      },
    });
    Object.defineProperties(Module.prototype, {
      parent: {
        get() {
          return parents.get(this);
        },
        set(parent: Parent) {
          parents.set(this, parent);
        },
      },
      // Code can reach the class through any module.
      constructor: { get: () => this.#completeClass(), configurable: true },
      isPreloading: { value: false },
    });
    const runFile: Handler = (module, filename) => void loader.run(module, filename);
    const handlers = {
      ".js": (module, filename) => this.#runScript(module, filename),
      ".json": runFile,
      ".node": runFile,
    } satisfies Record<string, Handler>;
    return Object.assign(Module, {
      _cache: Object.create(null),
      _extensions: Object.assign(Object.create(null), handlers),
      _nodeModulePaths: defaultPaths,
      _load: (request: string, parent?: Parent, isMain = false) => this.#load(request, parent, isMain),
      _resolveFilename: (request: string, parent?: Parent, _?: boolean, options?: { paths?: string[] }) =>
        this.#nodePath.length > 0
          ? this.#resolveWithNodePath(request, parent, options)
          : resolveFilename(loader.store, request, parent, Module._extensions, options),
      // Node's own would change the search for all later files.
      _initPaths: () => {
        this.#nodePath = (process.env.NODE_PATH ?? "").split(":").filter(Boolean);
      },
    });
  }

  #resolveWithNodePath(
    request: string,
    parent: Parent | undefined,
    options: { paths?: string[] } | undefined,
  ): string {
    const find = (name: string): string =>
      resolveFilename(this.#loader.store, name, parent, this.Module._extensions, options);
    try {
      return find(request);
    } catch (error) {
      const isMissingPackage =
        (error as { code?: string }).code === "MODULE_NOT_FOUND" && !/^[./]/.test(request);
      for (const folder of isMissingPackage ? this.#nodePath : []) {
        try {
          return find(resolvePath(folder, request));
        } catch {
          // The next folder may have it.
        }
      }
      throw error;
    }
  }

  /** The class with all else that `node:module` has. Most files never look at that. */
  #completeClass(): ModuleClass {
    const { Module } = this;
    if (this.#isComplete) return Module;
    this.#isComplete = true;
    const createRequire = (from: string | URL): NodeJS.Require => {
      const path = String(from).startsWith("file:") ? fileURLToPath(from) : from;
      if (typeof path !== "string" || !isAbsolute(path))
        throw loadError(
          `The argument 'filename' must be a file URL or an absolute path. Received '${from}'`,
          "ERR_INVALID_ARG_VALUE",
        );
      return this.requireOf(this.newModule(path.endsWith("/") ? join(path, "noop.js") : path));
    };
    Object.assign(Module, {
      Module,
      createRequire,
      syncBuiltinESMExports: () => this.#loader.syncBuiltins(),
    });
    for (const [key, descriptor] of Object.entries(
      Object.getOwnPropertyDescriptors(builtin("node:module")),
    )) {
      if (Object.hasOwn(Module, key)) continue;
      // A hook on the wrapper is state of this class alone.
      const own = /^wrap(per)?$/.test(key)
        ? { value: descriptor.get?.call(undefined) ?? descriptor.value, writable: true, configurable: true }
        : descriptor;
      Object.defineProperty(Module, key, own);
    }
    return Module;
  }

  #runScript(module: CommonModule, filename: string): void {
    if (module._compile === this.#defaults._compile) {
      this.#loader.run(module, filename);
      return;
    }
    inputLog()?.read("content", filename);
    module._compile(readFileSync(filename, "utf8"), filename);
  }

  #load(request: string, parent: Parent, isMain: boolean): unknown {
    const { Module } = this;
    const { mocks, store } = this.#loader;
    const from = parent?.filename ?? "";
    const mayBeMocked = from !== "" && !this.#nextLoadSkipsMock;
    const isResolved = this.#nextLoadIsResolved;
    this.#nextLoadSkipsMock = false;
    this.#nextLoadIsResolved = false;
    // Vitest mocks only imports.
    const mock =
      mayBeMocked && !mocks.vite && mocks.find(request, from, () => store.target(request, from, "require"));
    if (mock) return mock.load().exports;
    if (request.startsWith("node:")) {
      mocks.recordLoad(request, from);
      return this.builtin(builtinNameFor(request, from));
    }
    const key = `${parent?.path}\0${request}`;
    const known = parent ? this.#resolved.get(key) : undefined;
    let filename = request;
    if (!isResolved)
      filename = known && Module._cache[known] ? known : Module._resolveFilename(request, parent, isMain);
    const cached = Module._cache[filename];
    mocks.recordLoad(filename.startsWith("/") ? filename : `node:${filename}`, from);
    if (parent) this.#resolved.set(key, filename);
    if (cached) {
      if (parent?.children && !parent.children.includes(cached)) parent.children.push(cached);
      return this.#loader.exportsOf(cached);
    }
    if (isBuiltin(filename)) return this.builtin(builtinNameFor(withNodePrefix(filename), from));
    const module = new Module(filename, parent);
    if (isMain) this.setMain(module);
    Module._cache[filename] = module;
    let hasLoaded = false;
    try {
      module.load(filename);
      hasLoaded = true;
    } finally {
      // A second require tries again.
      if (!hasLoaded) {
        delete Module._cache[filename];
        if (parent?.children?.includes(module)) parent.children.splice(parent.children.indexOf(module), 1);
      }
    }
    return module.exports;
  }

  /** Makes a module the main one, or none. */
  setMain(module: CommonModule | undefined): void {
    this.main = module;
    Reflect.set(process, "mainModule", module);
    if (module) module.id = ".";
  }
}

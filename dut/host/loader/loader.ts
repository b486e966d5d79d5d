// dut's module loader. Node can neither run an ES module twice nor drop one, so each test file gets a `Loader`
// of its own, which runs every module anew. An import goes through these parts:
//
//   code-store.ts      gets the module's code, as a function, from the driver or a pack; it outlives the file
//   registry.ts        finds the file's one instance of the module: a `SourceModule` or a `ForeignModule`
//   exports.ts         links it: binds each imported name to the export that it means
//   evaluate.ts        runs the linked graph, in the order of the ECMAScript specification
//   module-context.ts  is what the running code calls for `import()` and `import.meta`
//
// A `require` goes through commonjs.ts instead, which calls back here to run a file. Both ways first ask
// module-mocks.ts whether a mock stands in.

import { basename, dirname, relative } from "node:path";
import type { Compiled, StaticImport, Target } from "../../protocol/code.ts";
import { forgetStamps } from "../../shared/disk/stamps.ts";
import { isDutFile, isSourcePath } from "../../shared/source-paths.ts";
import { currentFile } from "../core/state/current.ts";
import { loadError } from "../core/state/errors.ts";
import { inputLog } from "../inputs/log.ts";
import { builtinNameFor } from "./builtin-for.ts";
import type { Code, CodeStore, Scope } from "./code-store.ts";
import { CommonJs, type CommonModule, type RequireHost } from "./commonjs.ts";
import { evaluate, unevaluated } from "./evaluate.ts";
import { bindAllWhenKnown, bindImports, bindNames, namespace } from "./exports.ts";
import { ForeignModule, type View } from "./foreign-module.ts";
import { type ContextHost, ModuleContext } from "./module-context.ts";
import { type MockHost, ModuleMocks } from "./module-mocks.ts";
import { isNative, Registry } from "./registry.ts";
import { whileLoading } from "./require-resolve.ts";
import { exportLazily } from "./required-exports.ts";
import { type ModuleRecord, SourceModule, viewOf } from "./source-module.ts";
import { importTarget } from "./vite-imports.ts";

/** The placeholder for an import that its module loads only after its hoisted mocks. */
const DEFERRED = new ForeignModule({ load: () => ({ exports: undefined }), isBuiltin: true }, "node");

/** Loads modules for one test file. Nothing that it evaluates is seen by the next. */
export class Loader implements RequireHost, MockHost, ContextHost {
  readonly store: CodeStore;
  readonly commonJs: CommonJs;
  readonly mocks: ModuleMocks;
  /** The counters of coverage, by the key of each compiled module. */
  readonly hits = new Map<string, Float64Array>();
  /** The main module, if that is an ES module. */
  main: SourceModule | undefined;
  readonly #registry: Registry;
  /** An async generator takes some microtasks to reach its `yield`; only then does it resume at once. */
  #asyncStart: Promise<unknown> | undefined;
  readonly #markDirty: (reason: string) => void;
  #hasWarnedOfHook = false;

  /** `markDirty` is called for code that goes to Node's own loader, and so outlives the file. */
  constructor(store: CodeStore, markDirty: (reason: string) => void) {
    this.store = store;
    this.commonJs = new CommonJs(this);
    this.#registry = new Registry(store, this.commonJs);
    this.mocks = new ModuleMocks(this, this.#registry);
    this.#markDirty = markDirty;
    this.commonJs.setMain(undefined);
  }

  /** Runs a file as the main module, and gives its exports. */
  async runMain(path: string, source?: string): Promise<{ exports: unknown }> {
    const code = this.store.code(path, source);
    if (code.compiled.format !== "esm") {
      const common = this.commonJs.newModule(path, null);
      this.commonJs.setMain(common);
      this.commonJs.Module._cache[path] = common;
      this.run(common, path, source);
      return Object.assign(common, { loaded: true });
    }
    const module = this.#registry.source(path, "", code);
    this.main = module;
    this.commonJs.setMain(module.common);
    await this.#linkAndEvaluate(module);
    return module.common ?? { exports: namespace(module) };
  }

  /** `import()`. */
  async import(
    specifier: string,
    from: string,
    view: View,
    importer?: CommonModule,
    isActual = false,
  ): Promise<unknown> {
    // As in Node, the importer goes on before the imported module runs.
    await undefined;
    forgetStamps();
    const target = importTarget(this.store, this.mocks.vite, specifier, from);
    const module = isActual
      ? this.#registry.find(target, view)
      : this.#find(specifier, from, target, view, importer);
    // Node reads a new module from the disk meanwhile.
    if (module instanceof SourceModule && module.status === "new") await new Promise(setImmediate);
    await this.#linkAndEvaluate(module);
    return namespace(module);
  }

  /** Loads an import that waited for its module's mocks. */
  async loadDeferred(importer: SourceModule, index: number): Promise<ModuleRecord> {
    const module = this.#dependency(importer, index);
    await this.#linkAndEvaluate(module);
    importer.dependencies[index] = module;
    bindNames(importer, index, true);
    return module;
  }

  /** The same, for a module that has no top-level await. */
  loadDeferredSync(importer: SourceModule, index: number): ModuleRecord {
    const module = this.#dependency(importer, index);
    if (module instanceof SourceModule) this.#evaluateNow(module);
    else module.evaluate();
    importer.dependencies[index] = module;
    bindNames(importer, index, true);
    return module;
  }

  /** Runs a file, or that source in its name, for `require`. */
  run(common: CommonModule, path: string, source?: string): unknown {
    if (isNative(path)) {
      if (path.endsWith(".node")) this.#markDirty(`it loaded the native addon ${basename(path)}`);
      common.exports = (require.cache[path] as CommonModule | undefined)?.exports ?? require(path);
      return undefined;
    }
    const code = this.store.code(path, source);
    const { compiled } = code;
    if (compiled.format === "json") common.exports = JSON.parse(compiled.code);
    else if (compiled.format === "esm") {
      const module = this.#registry.source(path, "", code, common);
      if (module.status !== "new") exportLazily(common, module);
      this.#evaluateNow(module);
    } else {
      this.#distrustEvalImport(path, code);
      const scope: Scope = {
        exports: common.exports,
        require: this.commonJs.requireOf(common),
        module: common,
        __filename: path,
        __dirname: dirname(path),
        __dut: code.usesContext ? new ModuleContext(this, path, compiled) : undefined,
      };
      return whileLoading(compiled.isOwn, () => code.run(common.exports, scope));
    }
    return undefined;
  }

  /** The exports of an entry of `require.cache`. An ES module that is only linked runs first. */
  exportsOf(common: CommonModule): unknown {
    const module = this.#registry.sourceOf(common);
    if (module) this.#evaluateNow(module);
    return common.exports;
  }

  /** Updates the named imports of all built-in modules, which are copies. */
  syncBuiltins(): void {
    for (const module of this.#registry.foreignModules) if (module.isBuiltin) module.copyAll();
  }

  /** Updates the named imports of one property that has changed. */
  updateImports(owner: object, key: string | symbol): void {
    for (const module of this.#registry.foreignModules) module.follow(owner, key);
  }

  /** A module's counters, if it has any. */
  hitsOf({ key, sites }: Compiled): Float64Array | undefined {
    if (sites && !this.hits.has(key)) this.hits.set(key, new Float64Array(sites.counters));
    return this.hits.get(key);
  }

  #distrustEvalImport(path: string, { compiled }: Code): void {
    // The reuse check sees whether Node's loader is really used, but nothing sees what that reads.
    if (compiled.hidesImport) inputLog()?.markNotReusable(`${basename(path)} may call import() through eval`);
  }

  #dependency(module: SourceModule, index: number): ModuleRecord {
    const { compiled, targets } = module.code;
    const { specifier } = compiled.imports[index] as StaticImport;
    const importer = compiled.isOwn ? module.common : undefined;
    const target = importTarget(this.store, this.mocks.vite, specifier, module.path, targets[index]);
    return this.#find(specifier, module.path, target, viewOf(module), importer);
  }

  #find(specifier: string, from: string, target: Target, view: View, importer?: CommonModule): ModuleRecord {
    const mock = this.mocks.find(specifier, from, () => target);
    if (mock) return this.mocks.recordOf(mock);
    const id = "id" in target ? target.id : undefined;
    if (id) this.mocks.recordLoad(id, from);
    // To a compiler, such an import is a `require`, and so the hooks of CommonJS have a say in it.
    const isRequired =
      view !== "node" && importer && this.commonJs.isHooked(importer, true) && !isDutFile(id ?? "");
    const hasTopLevelAwait = (): boolean =>
      id?.startsWith("/") === true &&
      !isNative(id) &&
      isSourcePath(id) &&
      this.store.code(id).compiled.isAsync;
    if (!isRequired && id?.startsWith("node:"))
      return this.#registry.find({ id: builtinNameFor(id, from) }, view);
    if (!isRequired || hasTopLevelAwait()) return this.#registry.find(target, view, importer);
    return this.#registry.foreign(
      { load: () => this.#registry.holderOf(importer.require(specifier), id) },
      view,
    );
  }

  async #linkAndEvaluate(module: ModuleRecord): Promise<void> {
    if (module instanceof SourceModule) this.#link(module);
    await this.#asyncStart;
    if (this.mocks.hasAny)
      for (const part of unevaluated(module)) if (part instanceof ForeignModule) await part.prepare();
    await evaluate(module);
  }

  #evaluateNow(module: SourceModule): void {
    this.#link(module);
    const waits = (part: ModuleRecord): boolean => part instanceof SourceModule && part.code.compiled.isAsync;
    if (module.status !== "evaluated" && unevaluated(module).some(waits)) {
      const message = `require() cannot load ${module.path}, which waits for a top-level await. Use import`;
      throw loadError(message, "ERR_REQUIRE_ASYNC_MODULE");
    }
    evaluate(module)?.catch(() => {});
  }

  // A graph links whole or not at all, so a second try finds no half-made module.
  #link(root: SourceModule): void {
    if (root.status !== "new") return;
    const graph = new Set([root]);
    try {
      for (const module of graph) {
        module.dependencies = module.code.compiled.imports.map(({ isDeferred }, index) => {
          const dependency = isDeferred ? DEFERRED : this.#dependency(module, index);
          if (dependency instanceof SourceModule && dependency.status === "new") graph.add(dependency);
          return dependency;
        });
      }
      for (const module of graph) this.#instantiate(module);
      for (const module of [...graph].reverse()) bindImports(module);
    } catch (error) {
      for (const module of graph) this.#registry.forget(module);
      throw error;
    }
    for (const module of graph) {
      module.status = "linked";
      if (module.bindsAllExports) bindAllWhenKnown(module);
    }
  }

  #instantiate(module: SourceModule): void {
    const { path, code, common } = module;
    const { compiled } = code;
    this.#distrustEvalImport(path, code);
    const scope: Scope = { __dut: new ModuleContext(this, path, compiled, module) };
    if (code.usesCommonJs) {
      const require = this.commonJs.requireOf(common ?? this.commonJs.newModule(path));
      Object.assign(scope, { require, __filename: path, __dirname: dirname(path) });
      Object.assign(scope, { module: common, exports: common?.exports });
    }
    if (common && compiled.isOwn && !compiled.declaredEsm && !this.commonJs.isHooked(common, false))
      module.beforeImport = (dependency) => this.#warnOfLateHook(module, dependency);
    if (common && !compiled.assignsExports) exportLazily(common, module);
    const generator = code.run(undefined, scope) as () => Iterator<unknown>;
    module.body = generator();
    const started = module.body.next();
    if (compiled.isAsync) this.#asyncStart = started as unknown as Promise<unknown>;
  }

  #warnOfLateHook({ path, common }: SourceModule, { status }: ModuleRecord): void {
    if (
      this.#hasWarnedOfHook ||
      status !== "linked" ||
      !this.commonJs.isHooked(common as CommonModule, false)
    )
      return;
    this.#hasWarnedOfHook = true;
    const file = currentFile();
    file.warn(
      `a hook on require was set after the imports of ${relative(file.options.root, path)} were linked`,
      "so it does not see them. Load that code with import() or require(), or use // dut-loader: node",
    );
  }
}

import { basename, dirname, relative } from "node:path";
import type { Compiled, StaticImport, Target } from "../../protocol/code.ts";
import { forgetStamps } from "../../shared/disk/stamps.ts";
import { DIST } from "../../shared/paths.ts";
import { currentFile } from "../core/state/current.ts";
import { loadError } from "../core/state/errors.ts";
import { inputLog } from "../inputs/log.ts";
import { builtinNameFor } from "./builtin-for.ts";
import type { Code, CodeStore } from "./code-store.ts";
import { CommonJs, type CommonModule, type Runner } from "./commonjs.ts";
import { evaluate, unevaluated } from "./evaluate.ts";
import { bindImports, bindNames, namespace, showWhole } from "./exports.ts";
import { ForeignModule, type View } from "./foreign-module.ts";
import { ModuleContext } from "./module-context.ts";
import { ModuleMocks } from "./module-mocks.ts";
import { isNative, Registry } from "./registry.ts";
import { whileLoading } from "./require-resolve.ts";
import { exportLazily } from "./required-exports.ts";
import { type ModuleRecord, SourceModule, viewOf } from "./source-module.ts";

/** Stands among the dependencies of a module for an import that it loads later. */
const NOT_YET = new ForeignModule({ load: () => ({ exports: undefined }), isBuiltin: true }, "node");

/** Loads modules for one test file. Nothing that it evaluates is seen by the next. */
export class Loader implements Runner {
  readonly store: CodeStore;
  readonly commonJs: CommonJs;
  readonly mocks: ModuleMocks;
  /** The counters of coverage, by the key of each compiled module. */
  readonly hits = new Map<string, Float64Array>();
  /** The main module, if that is an ES module. */
  main: SourceModule | undefined;
  readonly #registry: Registry;
  /** An async generator takes some microtasks to reach its `yield`; only then does it resume at once. */
  #starting: Promise<unknown> | undefined;
  readonly #markDirty: (reason: string) => void;
  #hasWarnedOfHook = false;

  /** `markDirty` hears of code that goes to Node's own loader, and so outlives the file. */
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
    const target = this.store.target(specifier, from, "import");
    const module = isActual
      ? this.#registry.find(target, view)
      : this.#find(specifier, from, target, view, importer);
    // Node reads a new module from the disk meanwhile.
    if (module instanceof SourceModule && module.status === "new") await new Promise(setImmediate);
    await this.#linkAndEvaluate(module);
    return namespace(module);
  }

  /** Loads an import that waited for its module's mocks. */
  async load(importer: SourceModule, index: number): Promise<ModuleRecord> {
    const module = this.#dependency(importer, index);
    await this.#linkAndEvaluate(module);
    importer.dependencies[index] = module;
    bindNames(importer, index, true);
    return module;
  }

  /** The same, where nothing can wait. */
  loadNow(importer: SourceModule, index: number): ModuleRecord {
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
    const { compiled, run } = code;
    if (compiled.format === "json") common.exports = JSON.parse(compiled.code);
    else if (compiled.format === "esm") {
      const module = this.#registry.source(path, "", code, common);
      if (module.status !== "new") exportLazily(common, module);
      this.#evaluateNow(module);
    } else {
      this.#noteHiddenImport(path, code);
      const scope = [common.exports, this.commonJs.requireOf(common), common, path, dirname(path)];
      if (run?.length === 6) scope.push(new ModuleContext(this, path, compiled));
      return whileLoading(compiled.isOwn, () => run?.apply(common.exports, scope));
    }
    return undefined;
  }

  /** The exports of an entry of `require.cache`. An ES module that is only linked runs first. */
  exportsOf(common: CommonModule): unknown {
    const module = this.#registry.sourceOf(common);
    if (module) this.#evaluateNow(module);
    return common.exports;
  }

  /** Has the named imports of built-in modules follow their modules. */
  syncBuiltins(): void {
    for (const module of this.#registry.foreigners) if (module.isBuiltin) module.copyAll();
  }

  /** Has the named imports of one property follow it. */
  updateImports(owner: object, key: string | symbol): void {
    for (const module of this.#registry.foreigners) module.follow(owner, key);
  }

  /** A module's counters, if it has any. */
  hitsOf({ key, sites }: Compiled): Float64Array | undefined {
    if (sites && !this.hits.has(key)) this.hits.set(key, new Float64Array(sites.counters));
    return this.hits.get(key);
  }

  #noteHiddenImport(path: string, { compiled }: Code): void {
    // The reuse check sees whether Node's loader is really used, but nothing sees what that reads.
    if (compiled.hidesImport) inputLog()?.markNotReusable(`${basename(path)} may call import() through eval`);
  }

  #dependency(module: SourceModule, index: number): ModuleRecord {
    const { compiled, targets } = module.code;
    const { specifier } = compiled.imports[index] as StaticImport;
    const importer = compiled.isOwn ? module.common : undefined;
    return this.#find(specifier, module.path, targets[index] as Target, viewOf(module), importer);
  }

  #find(specifier: string, from: string, target: Target, view: View, importer?: CommonModule): ModuleRecord {
    const mock = this.mocks.find(specifier, from, () => target);
    if (mock) return this.mocks.recordOf(mock);
    const id = "id" in target ? target.id : undefined;
    if (id) this.mocks.noteLoad(id, from);
    // To a compiler, such an import is a `require`, and so the hooks of CommonJS have a say in it.
    const isRequired =
      view !== "node" && importer && this.commonJs.isHooked(importer, true) && !id?.startsWith(DIST);
    const waits = (): boolean =>
      id?.startsWith("/") === true &&
      !isNative(id) &&
      /\.[cm]?[jt]sx?$/.test(id) &&
      this.store.code(id).compiled.isAsync;
    if (!isRequired && id?.startsWith("node:"))
      return this.#registry.find({ id: builtinNameFor(id, from) }, view);
    if (!isRequired || waits()) return this.#registry.find(target, view, importer);
    return this.#registry.foreign(
      { load: () => this.#registry.holderOf(importer.require(specifier), id) },
      view,
    );
  }

  async #linkAndEvaluate(module: ModuleRecord): Promise<void> {
    if (module instanceof SourceModule) this.#link(module);
    await this.#starting;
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
          const dependency = isDeferred ? NOT_YET : this.#dependency(module, index);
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
      if (module.isShownWhole) showWhole(module);
    }
  }

  #instantiate(module: SourceModule): void {
    const { path, code, common } = module;
    const { compiled, run } = code;
    this.#noteHiddenImport(path, code);
    const scope: unknown[] = [new ModuleContext(this, path, compiled, module)];
    if (code.namesCommonJs) {
      const requirer = common ?? this.commonJs.newModule(path);
      scope.push(this.commonJs.requireOf(requirer), path, dirname(path), common, common?.exports);
    }
    if (common && compiled.isOwn && !compiled.declaredEsm && !this.commonJs.isHooked(common, false))
      module.beforeImport = (dependency) => this.#warnOfLateHook(module, dependency);
    if (common && !compiled.assignsExports) exportLazily(common, module);
    const generator = run?.(...scope) as () => Iterator<unknown>;
    module.body = generator();
    const started = module.body.next();
    if (compiled.isAsync) this.#starting = started as unknown as Promise<unknown>;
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
    file.remark(
      `warning: a hook on require was set after the imports of ${relative(file.options.root, path)} were linked, so it does not see them. ` +
        "Load that code with import() or require(), or use // dut-loader: node",
    );
  }
}

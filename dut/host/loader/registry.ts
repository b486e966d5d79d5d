// Which module an import means, within one test file.
import { join } from "node:path";
import type { Target } from "../../protocol/code.ts";
import { digest } from "../../shared/disk/digest.ts";
import { DIST } from "../../shared/paths.ts";
import { currentFile } from "../core/state/current.ts";
import { type Code, type CodeStore, orThrow } from "./code-store.ts";
import type { CommonJs, CommonModule } from "./commonjs.ts";
import { readDataUrl } from "./data-url.ts";
import { ForeignModule, type View } from "./foreign-module.ts";
import { type ModuleRecord, SourceModule } from "./source-module.ts";

const CORE = join(DIST, "core.js");

/** Whether Node loads this file, and not dut: an addon, or the checks, which all test files share with their host. */
export function isNative(path: string): boolean {
  return path === CORE || path.endsWith(".node");
}

/** The modules of one test file. */
export class Registry {
  readonly foreignModules: ForeignModule[] = [];
  /** The modules that Node would never drop, by URL. The others are in `require.cache`, where a test can delete them. */
  readonly #permanent = new Map<string, ModuleRecord>();
  readonly #sources = new WeakMap<CommonModule, SourceModule>();
  readonly #store: CodeStore;
  readonly #commonJs: CommonJs;

  constructor(store: CodeStore, commonJs: CommonJs) {
    this.#store = store;
    this.#commonJs = commonJs;
  }

  /** The module that a target names, as `importer` sees it. */
  find(target: Target, view: View, importer?: CommonModule): ModuleRecord {
    const { id, query = "" } = orThrow(target);
    if (id.startsWith("node:")) return this.#builtin(id, view === "tsc" ? view : "node");
    if (id.startsWith("data:")) return this.#permanent.get(id) ?? this.#keepForGood(id, this.#fromUrl(id));
    const cached = query === "" ? this.#commonJs.Module._cache[id] : undefined;
    const known = (cached && this.#sources.get(cached)) ?? this.#permanent.get(id + query);
    if (known) return known;
    const key = `${view} ${id}${query}`;
    const seen = this.#permanent.get(key) as ForeignModule | undefined;
    if (seen && (view === "node" || seen.status === "linked" || seen.module === cached)) return seen;
    // What a test has put in the cache needs no file.
    const code = isNative(id) || (cached && !cached.filename) ? undefined : this.#store.code(id);
    if (code?.compiled.format === "esm" && !code.compiled.assignsExports && !cached)
      return this.source(id, query, code, undefined, importer);
    const parent = view === "node" ? undefined : importer;
    const load = (): { exports: unknown } => this.holderOf(this.#commonJs.loadResolved(id, parent), id);
    const isCommonJs = code?.compiled.format === "cjs";
    const detect = isCommonJs
      ? () => this.#detectExports(id, new Set())
      : code?.compiled.format === "json"
        ? () => []
        : undefined;
    return this.#keepForGood(key, this.foreign({ load, detect, isCommonJs }, view));
  }

  /** The ES module with this code. `common` is the `module` under which `require` is loading it. */
  source(
    path: string,
    suffix: string,
    code: Code,
    common?: CommonModule,
    parent?: CommonModule,
  ): SourceModule {
    const { declaredEsm } = code.compiled;
    const isPermanent = declaredEsm || suffix !== "";
    const known = isPermanent ? this.#permanent.get(path + suffix) : undefined;
    const module = known instanceof SourceModule ? known : new SourceModule(path, suffix, code);
    if (isPermanent) this.#keepForGood(path + suffix, module);
    if (declaredEsm && !common) return module;
    module.common = common ?? this.#commonJs.newModule(path, parent);
    this.#sources.set(module.common, module);
    if (!isPermanent && !common) this.#commonJs.Module._cache[path] = module.common;
    return module;
  }

  /** The ES module behind an entry of `require.cache`. */
  sourceOf(common: CommonModule): SourceModule | undefined {
    return this.#sources.get(common);
  }

  /** A module that no other importer shares. */
  foreign(...args: ConstructorParameters<typeof ForeignModule>): ForeignModule {
    const module = new ForeignModule(...args);
    this.foreignModules.push(module);
    return module;
  }

  /** The `module` that has these exports, or else something in its place. */
  holderOf(exports: unknown, path = ""): { exports: unknown } {
    const cached = this.#commonJs.Module._cache[path];
    return cached && cached.exports === exports ? cached : { exports };
  }

  /** Drops a module that could not be linked. */
  forget({ path, suffix, common }: SourceModule): void {
    const cache = this.#commonJs.Module._cache;
    this.#permanent.delete(path + suffix);
    if (common && cache[path] === common) delete cache[path];
  }

  /** Forgets some modules. A key holds the module's path, perhaps with a view and a query. */
  drop(isUnwanted: (key: string) => boolean): void {
    const cache = this.#commonJs.Module._cache;
    for (const key of Object.keys(cache)) if (isUnwanted(key)) delete cache[key];
    for (const key of this.#permanent.keys()) if (isUnwanted(key)) this.#permanent.delete(key);
  }

  /** Returns a function that brings back the present set of modules. It leaves dut's own alone. */
  save(): () => void {
    const cache = this.#commonJs.Module._cache;
    const [cached, kept] = [{ ...cache }, [...this.#permanent]];
    return () => {
      this.drop((key) => !key.includes(`${DIST}/`));
      Object.assign(cache, cached);
      for (const [key, module] of kept) this.#permanent.set(key, module);
    };
  }

  #keepForGood<T extends ModuleRecord>(key: string, module: T): T {
    this.#permanent.set(key, module);
    return module;
  }

  #builtin(id: string, view: View): ModuleRecord {
    const key = view === "node" ? id : `${id} ${view}`;
    const load = (): { exports: unknown } => ({ exports: this.#commonJs.builtin(id) });
    return this.#permanent.get(key) ?? this.#keepForGood(key, this.foreign({ load, isBuiltin: true }, view));
  }

  #fromUrl(url: string): ModuleRecord {
    const { text, suffix } = readDataUrl(url);
    if (suffix === ".json")
      return this.foreign({ load: () => ({ exports: JSON.parse(text) }), detect: () => [] }, "node");
    // Under this name it is compiled as a package's module is: as it stands.
    const path = join(currentFile().options.root, "node_modules", `[data ${digest(url)}]${suffix}`);
    return new SourceModule(path, url, this.#store.code(path, text));
  }

  /** The names that Node finds in CommonJS, and in what that passes on. */
  #detectExports(path: string, seen: Set<string>): string[] {
    if (seen.has(path) || !/^\/.*(?<!\.json|\.node)$/.test(path)) return [];
    seen.add(path);
    try {
      const { exports = [], reexports = [] } = this.#store.code(path).compiled.detected ?? {};
      const targets = reexports.map((specifier) => this.#store.target(specifier, path, "require"));
      return [
        ...exports,
        ...targets.flatMap((target) => ("id" in target ? this.#detectExports(target.id, seen) : [])),
      ];
    } catch {
      // It fails when it is required.
      return [];
    }
  }
}

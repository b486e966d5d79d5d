import { dirname } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { Compiled, UnawaitedCall } from "../../protocol/code.ts";
import { realPath, statOf } from "../../shared/disk/files.ts";
import { forgetStamps } from "../../shared/disk/stamps.ts";
import { NODE_MAJOR, NODE_MINOR } from "../../shared/node-version.ts";
import { isInPackage, isTypeScript } from "../../shared/source-paths.ts";
import { Recording } from "../core/checks/expression.ts";
import { currentFile } from "../core/state/current.ts";
import { mustEndIn } from "../core/state/must-end.ts";
import { Probe } from "../core/state/probe.ts";
import { isReference } from "../core/values/contents.ts";
import { inputLog } from "../inputs/log.ts";
import { type CodeStore, lineOffset, orThrow } from "./code-store.ts";
import type { CommonModule } from "./commonjs.ts";
import { allBindings, namespace } from "./exports.ts";
import type { View } from "./foreign-module.ts";
import type { Bindings } from "./namespace.ts";
import type { ModuleRecord, SourceModule } from "./source-module.ts";

/** Older Nodes lack `import.meta.main`. There it works, and is not listed. */
const LISTS_MAIN =
  NODE_MAJOR > 24 || (NODE_MAJOR === 24 && NODE_MINOR >= 2) || (NODE_MAJOR === 22 && NODE_MINOR >= 18);

/** Refuses a second argument of `import()` that the language refuses. Attributes have no other effect. */
function requireImportOptions(options: unknown): void {
  if (options === undefined) return;
  if (!isReference(options)) throw new TypeError("The second argument of import() must be an object");
  const attributes = (options as { with?: unknown }).with;
  if (attributes === undefined) return;
  if (!isReference(attributes)) throw new TypeError("The 'with' option must be an object");
  if (Object.values(attributes as object).some((value) => typeof value !== "string"))
    throw new TypeError("Import attribute values must be strings");
}

function probeFor(key: string, hits: Float64Array): Probe {
  const { probes } = currentFile();
  return probes.get(key) ?? (probes.set(key, new Probe(hits)).get(key) as Probe);
}

/** What a module's code needs of the file's loader. */
export interface ContextHost {
  readonly store: CodeStore;
  readonly main: SourceModule | undefined;
  readonly mocks: { metaEnv?: object; vite?: object };
  hitsOf(compiled: Compiled): Float64Array | undefined;
  import(specifier: string, from: string, view: View, importer?: CommonModule): Promise<unknown>;
  loadDeferred(importer: SourceModule, index: number): Promise<ModuleRecord>;
  loadDeferredSync(importer: SourceModule, index: number): ModuleRecord;
}

/** What compiled code knows as `__dut`. The passes in driver/compile write the calls of its methods. */
export class ModuleContext {
  readonly Recording: typeof Recording = Recording;
  /** The counters of coverage. */
  readonly hits: Float64Array | undefined;
  /** Gets the operands of comparisons, under dut_fuzz. */
  readonly probe: Probe | undefined;
  /** The bindings of each static import. */
  readonly imports: Bindings[] | undefined;
  readonly #loader: ContextHost;
  readonly #path: string;
  readonly #compiled: Compiled;
  /** None for CommonJS. */
  readonly #module: SourceModule | undefined;
  #meta: object | undefined;

  constructor(loader: ContextHost, path: string, compiled: Compiled, module?: SourceModule) {
    this.#loader = loader;
    this.#path = path;
    this.#compiled = compiled;
    this.#module = module;
    this.hits = loader.hitsOf(compiled);
    this.probe = this.hits && probeFor(compiled.key, this.hits);
    this.imports = module?.dependencies.map(({ bindings }) => bindings);
  }

  /** Takes the getters of the module's exports. */
  publish(getters: (() => unknown)[]): void {
    (this.#module as SourceModule).getters = getters;
  }

  /** The namespace of a static import. */
  namespace(index: number): Bindings {
    return namespace(this.#module?.dependencies[index] as ModuleRecord);
  }

  /** The same for code that only reads from it, which is faster without a proxy. */
  members(index: number): Bindings {
    return allBindings(this.#module?.dependencies[index] as ModuleRecord);
  }

  /** Stands for `import()`. */
  async import(specifier: unknown, options?: unknown): Promise<unknown> {
    const text = `${specifier}`;
    requireImportOptions(options);
    const { isOwn, declaredEsm, format } = this.#compiled;
    const isCompiled =
      isOwn &&
      (!declaredEsm || this.#loader.mocks.vite !== undefined) &&
      (format === "esm" || isTypeScript(this.#path));
    return this.#loader.import(text, this.#path, isCompiled ? "unwrapped" : "node", this.#module?.common);
  }

  /** Loads an import that waited for the statements that the compiler has put before the imports. */
  load(index: number): Promise<ModuleRecord> {
    return this.#loader.loadDeferred(this.#module as SourceModule, index);
  }

  /** The same, in a module that awaits nothing. */
  loadNow(index: number): ModuleRecord {
    return this.#loader.loadDeferredSync(this.#module as SourceModule, index);
  }

  /** Announces a call that nothing awaits. `lines` are the first and last of each function that it may call. */
  unawaited({
    name,
    lines,
    mustEnd,
  }: Pick<UnawaitedCall, "name" | "mustEnd"> & { lines: [number, number][] }): <T>(promise: T) => T {
    const contains = (site: NodeJS.CallSite): boolean => {
      const line = (site.getLineNumber() ?? 0) - 1 - lineOffset();
      return (
        site.getFileName() === this.#path && lines.some(([first, last]) => line >= first && line <= last)
      );
    };
    return currentFile().unawaited.begin({ name, contains, mustEnd: mustEndIn(this.#path, mustEnd) });
  }

  /** Stands for `import.meta`. */
  get meta(): object {
    if (this.#meta) return this.#meta;
    const { path, suffix } = this.#module as SourceModule;
    const isFile = !suffix.startsWith("data:");
    const url = isFile ? pathToFileURL(path).href + suffix : suffix;
    const resolve = (specifier: unknown, parent?: string | URL): string =>
      this.#resolve(`${specifier}`, parent ?? url);
    this.#meta = Object.assign(Object.create(null), isFile && { dirname: dirname(path), filename: path });
    const { metaEnv: env } = this.#loader.mocks;
    if (env && !isInPackage(path)) Object.assign(this.#meta as object, { env });
    const main = {
      value: this.#module === this.#loader.main,
      enumerable: LISTS_MAIN,
      writable: true,
      configurable: true,
    };
    return Object.assign(Object.defineProperty(this.#meta as object, "main", main), { resolve, url });
  }

  #resolve(specifier: string, parent: string | URL): string {
    const from = String(parent).startsWith("file:") ? fileURLToPath(parent) : this.#path;
    forgetStamps();
    const target = this.#loader.store.target(specifier, from, "import");
    if (!/^(\.{0,2}\/|\.\.?$|file:)/.test(specifier)) {
      if (URL.canParse(specifier)) return new URL(specifier).href;
      if ("problem" in target && target.problem.path) return pathToFileURL(target.problem.path).href;
      const { id, query = "" } = orThrow(target);
      return id.startsWith("/") ? pathToFileURL(id).href + query : id;
    }
    // A relative specifier is only joined, unless it names a TypeScript source as TypeScript would.
    const url = new URL(specifier, parent);
    const path = fileURLToPath(url);
    inputLog()?.read("presence", path);
    const stats = statOf(path);
    const isSource =
      "id" in target && isTypeScript(target.id) && isTypeScript(this.#path) && !stats?.isDirectory();
    if (!isSource && !stats?.isFile()) return url.href;
    return pathToFileURL(isSource ? target.id : realPath(path)).href + url.search + url.hash;
  }
}

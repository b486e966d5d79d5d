// Finds the binding behind an imported name, as the ECMAScript specification's ResolveExport does. Only
// the names that are asked for get into a module's bindings, since most exports are never imported.

import { isBuiltin } from "node:module";
import { relative } from "node:path";
import type { StaticImport } from "../../protocol/code.ts";
import { writtenPosition } from "../../protocol/positions.ts";
import { isTypeScript } from "../../shared/source-paths.ts";
import { currentFile } from "../core/state/current.ts";
import { loadError } from "../core/state/errors.ts";
import { COMMON_MODULES } from "../core/state/marks.ts";
import { ForeignModule } from "./foreign-module.ts";
import { type Bindings, bind, type Manner, namespaceOf, tagAsModule } from "./namespace.ts";
import { type ModuleRecord, SourceModule } from "./source-module.ts";
import { doubtOfVite } from "./vite-imports.ts";

/** The way from an exported name to its value. */
interface Route {
  module: ModuleRecord;
  name: string;
  next?: Route;
  /** The module that holds the value, and which of its values that is. */
  owner: ModuleRecord;
  local: string | number;
  /** Set on a name of CommonJS that Node would not see. It yields to any other. */
  isWeak?: boolean;
}

const AMBIGUOUS = Symbol("ambiguous");

class Search {
  /** Whether CommonJS that has not run may yet have the name. */
  isUndecided = false;
  /** Called with each module that lacks the name. */
  readonly #onMiss: ((module: ModuleRecord, name: string) => void) | undefined;
  #seen: Map<SourceModule, string[]> | undefined;

  constructor(onMiss?: (module: ModuleRecord, name: string) => void) {
    this.#onMiss = onMiss;
  }

  resolve(module: ModuleRecord, name: string): Route | undefined | typeof AMBIGUOUS {
    if (module instanceof ForeignModule) {
      this.isUndecided ||= module.status !== "evaluated";
      this.#onMiss?.(module, name);
      return module.provides(name)
        ? { module, name, owner: module, local: name, isWeak: !module.declares(name) }
        : undefined;
    }
    const { exports, stars } = module.code;
    const source = exports.get(name);
    if (typeof source === "number") return { module, name, owner: module, local: source };
    this.#onMiss?.(module, name);
    if (!source && (name === "default" || stars.length === 0)) return undefined;
    this.#seen ??= new Map();
    const seen = this.#seen.get(module) ?? [];
    if (seen.includes(name)) return undefined;
    this.#seen.set(module, [...seen, name]);
    const next = source
      ? this.resolve(module.dependencies[source[0]] as ModuleRecord, source[1])
      : this.#inStars(module, name);
    return typeof next === "object"
      ? { module, name, next, owner: next.owner, local: next.local, isWeak: next.isWeak }
      : next;
  }

  #inStars(module: SourceModule, name: string): Route | undefined | typeof AMBIGUOUS {
    let found: Route | undefined;
    for (const index of module.code.stars) {
      const route = this.resolve(module.dependencies[index] as ModuleRecord, name);
      if (route === AMBIGUOUS) return route;
      if (!route || (found && route.isWeak)) continue;
      if (!found || found.isWeak) found = route;
      else if (route.owner !== found.owner || route.local !== found.local) return AMBIGUOUS;
    }
    return found;
  }
}

function starsOf({ dependencies, code }: SourceModule): ModuleRecord[] {
  return code.stars.map((index) => dependencies[index] as ModuleRecord);
}

// Each module reads from the next, so that a mock anywhere on the way reaches the importer.
function bindRoute({ module, name, next, local, isWeak }: Route): void {
  if (!(module instanceof SourceModule) || name in module.bindings) return;
  if (!next) {
    bind(module.bindings, name, module.getters[local as number] as () => unknown);
    return;
  }
  bindRoute(next);
  const [{ bindings }, key] = [next.module, next.name];
  const isListed =
    !isWeak || module.code.exports.has(name) || Reflect.getOwnPropertyDescriptor(bindings, key)?.enumerable;
  bind(module.bindings, name, () => bindings[key], isListed);
}

/** A module and all that `export *` leads to from it. */
function starClosure(root: SourceModule): Set<ModuleRecord> {
  const closure = new Set<ModuleRecord>([root]);
  for (const module of closure)
    if (module instanceof SourceModule) for (const dependency of starsOf(module)) closure.add(dependency);
  return closure;
}

/** Puts every export of a module into its bindings. Says whether that was all there will be. */
function bindAll(root: SourceModule): boolean {
  let isComplete = true;
  for (const module of starClosure(root)) {
    const isForeign = module instanceof ForeignModule;
    if (isForeign) module.bindAllExports();
    if (isForeign && module.status !== "evaluated") isComplete = false;
    for (const name of isForeign ? Object.getOwnPropertyNames(module.bindings) : module.code.exports.keys()) {
      if (name in root.bindings) continue;
      const search = new Search();
      const route = search.resolve(root, name);
      if (typeof route === "object") bindRoute(route);
      else if (search.isUndecided) isComplete = false;
    }
  }
  return isComplete;
}

/** Binds all exports of a linked module: now, or once the CommonJS behind an `export *` has run. */
export function bindAllWhenKnown(module: SourceModule): void {
  if (!bindAll(module)) module.lateSteps.push(() => bindAll(module));
}

/** A module's bindings, with every export. Before the module is linked, they are filled then. */
export function allBindings(module: ModuleRecord): Bindings {
  tagAsModule(module.bindings);
  if (module instanceof ForeignModule) module.bindAllExports();
  else if (!module.bindsAllExports) {
    module.bindsAllExports = true;
    if (module.status !== "new") bindAllWhenKnown(module);
  }
  return module.bindings;
}

/** Vite makes the namespaces of the project's modules and of mocks. The others are Node's own. */
function underVite(module: ModuleRecord): Manner {
  if (module instanceof SourceModule && module.code.compiled.isOwn)
    return { order: [...module.code.exports.keys()] };
  if (module instanceof ForeignModule && module.isMock) return {};
  return { onReplace: () => doubtOfVite("it replaces an export of a package or a built-in module") };
}

/** A module's namespace object. */
export function namespace(module: ModuleRecord): Bindings {
  if (module.namespace) return module.namespace;
  const isComplete = (): boolean =>
    module instanceof SourceModule &&
    [...starClosure(module)].every((part) => part instanceof SourceModule) &&
    bindAll(module);
  module.namespace = namespaceOf(
    allBindings(module),
    isComplete,
    currentFile().modules?.vite && underVite(module),
  );
  if (module instanceof ForeignModule) COMMON_MODULES.set(module.namespace, module);
  return module.namespace;
}

function mayBeType(source: ModuleRecord, wanted: string): boolean {
  let isPossible = false;
  new Search((module, name) => {
    // JavaScript may have declarations beside it.
    const types = module instanceof SourceModule ? module.code.compiled.typeNames : undefined;
    isPossible ||= !types || types.includes(name) || types.includes("*");
  }).resolve(source, wanted);
  return isPossible;
}

function importError(importer: SourceModule, item: StaticImport, what: string): Error {
  const position = writtenPosition(importer.code.compiled, item.position);
  const at = [relative(currentFile().options.root, importer.path), ...position].join(":");
  return loadError(`The requested module '${item.specifier}' ${what}`, "ERR_MISSING_EXPORT", at);
}

/** A package's `const enum` exists only in its types, from which tsc copies the values. */
function adviceFor({ path }: SourceModule, { specifier }: StaticImport, name: string): string {
  const mayBeEnum =
    isTypeScript(path) && /^[A-Z]/.test(name) && !/^[./]/.test(specifier) && !isBuiltin(specifier);
  return mayBeEnum
    ? ". If that is a const enum, it exists only in the package's types: write its value, or test what tsc has compiled"
    : "";
}

/** Whether a name that is imported, and never read, need not be exported. */
function mayLackUnused(importer: SourceModule, source: ModuleRecord, name: string): boolean {
  // Vite looks for a name only when it is read.
  if (currentFile().modules?.vite && importer.code.compiled.isOwn) return true;
  // esbuild sees one file at a time, so it keeps the re-export of a type. Nobody can import that as a value.
  return isTypeScript(importer.path) && mayBeType(source, name);
}

function bindImport(importer: SourceModule, index: number, name: string, isLate: boolean): void {
  const source = importer.dependencies[index] as ModuleRecord;
  const item = importer.code.compiled.imports[index] as StaticImport;
  const search = new Search();
  const route = search.resolve(source, name);
  if (route === AMBIGUOUS)
    throw importError(importer, item, `contains conflicting star exports for name '${name}'`);
  if (
    source instanceof ForeignModule &&
    !source.isBuiltin &&
    !importer.code.compiled.isOwn &&
    !source.declares(name)
  )
    doubtOfVite(`Node would not find the export ${name} of ${item.specifier}`);
  if (route) bindRoute(route);
  else if (search.isUndecided && !isLate)
    importer.lateSteps.unshift(() => bindImport(importer, index, name, true));
  else if (item.used.includes(name) || !mayLackUnused(importer, source, name)) {
    if (source instanceof ForeignModule && source.isPartlyLoaded()) source.bindLive(name);
    else
      throw importError(
        importer,
        item,
        `does not provide an export named '${name}'${adviceFor(importer, item, name)}`,
      );
  }
}

/** Binds each name that a module imports or re-exports. Refuses one that is not exported: it would be `undefined`, and could pass a check. */
export function bindImports(importer: SourceModule): void {
  for (const [index, { isDeferred }] of importer.code.compiled.imports.entries())
    if (!isDeferred) bindNames(importer, index, false);
}

/** The same for one import. `hasRun` says that what it leads to has been evaluated. */
export function bindNames(importer: SourceModule, index: number, hasRun: boolean): void {
  const { bindings } = importer.dependencies[index] as ModuleRecord;
  for (const name of importer.code.compiled.imports[index]?.names ?? [])
    if (!(name in bindings)) bindImport(importer, index, name, hasRun);
}

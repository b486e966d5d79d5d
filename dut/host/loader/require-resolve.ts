// Where a `require` leads. The driver answers that; here are the ways in which running code changes its answer:
// `module.paths`, the option `paths`, and `require.extensions`.
import { isBuiltin, Module } from "node:module";
import { dirname, join, resolve } from "node:path";
import type { Target } from "../../protocol/code.ts";
import { forgetStamps } from "../../shared/disk/stamps.ts";
import { isDutFile } from "../../shared/source-paths.ts";
import { loadError } from "../core/state/errors.ts";
import { type CodeStore, orThrow } from "./code-store.ts";

interface Requirer {
  id?: string;
  path?: string;
  filename?: string | null;
  paths?: string[];
  parent?: Requirer | null;
}

const { _nodeModulePaths: nodeModulePaths } = Module as unknown as {
  _nodeModulePaths(folder: string): string[];
};
const knownPaths = new Map<string, string[]>();
let packageLoads = 0;

function pathsOf(folder: string): string[] {
  if (!folder.startsWith("/")) return nodeModulePaths(folder);
  return knownPaths.get(folder) ?? (knownPaths.set(folder, nodeModulePaths(folder)).get(folder) as string[]);
}

/** The folders in which a module in this folder looks for packages. */
export function defaultPaths(folder: string): string[] {
  return pathsOf(folder).slice();
}

/** Runs the top level of a module. While that of a package runs, the disk is taken to be at rest. */
export function whileLoading<T>(isOwn: boolean, run: () => T): T {
  const outer = packageLoads;
  packageLoads = isOwn ? 0 : outer + 1;
  try {
    return run();
  } finally {
    packageLoads = outer;
  }
}

/** Forgets what the disk looked like, since the test may have just written the file that it requires. */
export function refreshStampsFor(request: string): void {
  if (packageLoads === 0 && !isDutFile(request)) forgetStamps();
}

function hasUsualPaths({ filename, path, paths }: Requirer): boolean {
  const usual = path !== undefined && filename?.startsWith(path) ? knownPaths.get(path) : undefined;
  if (!usual || paths?.length !== usual.length) return false;
  for (let index = 0; index < usual.length; index++) if (paths[index] !== usual[index]) return false;
  return true;
}

/** The places to resolve from, in order. A folder that code has added to `module.paths` holds packages itself. */
function attempts(
  request: string,
  parent: Requirer | null | undefined,
  starts: unknown,
): [specifier: string, from: string][] {
  if (Array.isArray(starts)) return starts.map((folder) => [request, resolve(folder, "[require]")]);
  if (starts !== undefined)
    throw loadError("The property 'options.paths' is invalid", "ERR_INVALID_ARG_VALUE");
  const from = parent?.filename ? resolve(parent.filename) : resolve("[require]");
  const usual = pathsOf(dirname(from));
  const { paths = usual } = parent ?? {};
  if (/^(\.\.?(\/|$)|[/#])/.test(request)) return [[request, from]];
  const firstUsual = paths.findIndex((folder) => usual.includes(folder));
  const inAdded = (folders: string[]): [string, string][] =>
    folders
      .filter((folder) => !usual.includes(folder))
      .map((folder) =>
        folder.endsWith("/node_modules")
          ? [request, resolve(folder, "../[require]")]
          : [join(resolve(folder), request), from],
      );
  const split = firstUsual < 0 ? paths.length : firstUsual;
  return [...inAdded(paths.slice(0, split)), [request, from], ...inAdded(paths.slice(split))];
}

function notFound(request: string, parent: Requirer | null | undefined): Error {
  const requireStack: string[] = [];
  for (let module = parent; module && requireStack.length < 100; module = module.parent)
    requireStack.push(module.filename ?? module.id ?? "");
  const stack = requireStack.length > 0 ? `\nRequire stack:\n- ${requireStack.join("\n- ")}` : "";
  return Object.assign(loadError(`Cannot find module '${request}'${stack}`, "MODULE_NOT_FOUND"), {
    requireStack,
  });
}

/** Node's `Module._resolveFilename`. The keys of `handlers` are suffixes to try. */
export function resolveFilename(
  store: CodeStore,
  request: string,
  parent: Requirer | null | undefined,
  handlers: object,
  options?: { paths?: unknown },
): string {
  if (isBuiltin(request)) return request;
  refreshStampsFor(request);
  const isUsual = parent?.filename && options?.paths === undefined && hasUsualPaths(parent);
  const found = isUsual ? store.target(request, parent.filename as string, "require") : undefined;
  if (found && "id" in found) return found.id;
  let first: Target | undefined;
  const added = Object.keys(handlers).filter((suffix) => !/^\.(js|json|node)$/.test(suffix));
  for (const [specifier, from] of attempts(request, parent, options?.paths)) {
    for (const ending of ["", ...added, ...added.map((suffix) => `/index${suffix}`)]) {
      const target = store.target(specifier + ending, from, "require");
      if ("id" in target) return target.id;
      first ??= target;
    }
  }
  if (first && "problem" in first && !first.problem.message.startsWith(`Cannot find module '${request}'`))
    orThrow(first);
  throw notFound(request, parent);
}

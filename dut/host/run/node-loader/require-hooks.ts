// Hooks on Node's `require`. They lead TypeScript to tsx, and give test code the node:assert that counts.
import { Module } from "node:module";
import { withNodePrefix } from "../../../shared/source-paths.ts";
import { countingAssert, countsAssertions } from "../../core/cases/assertions.ts";
import { isForTsx, OWN_MANIFEST, OWN_SPECIFIER } from "./files.ts";

type Parent = { filename?: string | null } | null | undefined;
type Handler = (module: Module, path: string) => unknown;

const internals = Module as unknown as {
  _resolveFilename(request: string, parent: Parent, ...rest: unknown[]): string;
  _load(request: string, parent: Parent, ...rest: unknown[]): unknown;
  _extensions: Record<string, Handler> & { ".js": Handler };
};

/** Lets tsx set its hooks, and takes them off Node again. */
function takeFromTsx(): { resolve: typeof internals._resolveFilename; compile: Handler } {
  const { _resolveFilename: own, _extensions: extensions } = internals;
  const before = Object.getOwnPropertyDescriptors(extensions);
  (require("tsx/cjs/api") as typeof import("tsx/cjs/api")).register();
  const hooks = { resolve: internals._resolveFilename, compile: extensions[".js"] };
  for (const suffix of Object.getOwnPropertyNames(extensions)) delete extensions[suffix];
  Object.defineProperties(extensions, before);
  internals._resolveFilename = own;
  return hooks;
}

/** Sets the hooks. `onLoad` sees each module before it runs. */
export function hookRequire(onLoad: (module: Module, path: string) => void): void {
  const tsx = takeFromTsx();
  const { _load: load, _resolveFilename: resolve, _extensions: extensions } = internals;
  const dut = Object.assign(new Module(OWN_MANIFEST), { filename: OWN_MANIFEST, paths: [] });
  internals._resolveFilename = function (request, parent, ...rest) {
    if (OWN_SPECIFIER.test(request)) return resolve.call(this, request, dut);
    return (isForTsx(parent?.filename) ? tsx.resolve : resolve).call(this, request, parent, ...rest);
  };
  internals._load = function (request, parent, ...rest) {
    const exports = load.call(this, request, parent, ...rest);
    const isCounted = parent?.filename && countsAssertions(withNodePrefix(request), parent.filename);
    return isCounted ? countingAssert(require("node:assert"), exports) : exports;
  };
  // A suffix that Node does not know goes to the handler of .js.
  for (const [suffix, handle] of Object.entries(extensions)) {
    extensions[suffix] = function (this: unknown, module, path, ...rest) {
      onLoad(module, path);
      return (isForTsx(path) ? tsx.compile : handle).call(this, module, path, ...rest);
    };
  }
}

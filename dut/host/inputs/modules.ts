// Node's own loader reads files where dut cannot see it, so a file that turns to it always runs.
import { Module } from "node:module";
import { isDutFile } from "../../shared/source-paths.ts";
import { distrustOthers } from "./unknown.ts";

/** What of `node:module` looks at no file, or does so through dut's loader. */
const HARMLESS = [
  ...["Module", "SourceMap", "createRequire", "isBuiltin", "syncBuiltinESMExports", "stripTypeScriptTypes"],
  ...["findSourceMap", "getSourceMapsSupport", "setSourceMapsSupport"],
  ...["enableCompileCache", "flushCompileCache", "getCompileCacheDir"],
  ...["wrap", "wrapper", "_debug", "_initPaths", "_nodeModulePaths", "_resolveLookupPaths"],
];

/** The same for a module's methods. `require` ends in `Module._load`. */
const HARMLESS_METHODS = ["constructor", "isPreloading", "parent", "require"];

type Internals = { _extensions: object; _load(...args: unknown[]): unknown };

/** Watches `Module`, which every CommonJS file can reach without an import. */
export function logModuleUse(): void {
  const internals = Module as unknown as Internals;
  let ownLoads = 0;
  const isOwnLoad = (): boolean => ownLoads > 0;
  distrustOthers(Module, "Module", HARMLESS, isOwnLoad);
  distrustOthers(Module.prototype, "module", HARMLESS_METHODS, isOwnLoad);
  distrustOthers(internals._extensions, "require.extensions", [], isOwnLoad);
  // dut itself loads its parts, and built-in modules, through Node.
  internals._load = new Proxy(internals._load, {
    apply(target, self, args) {
      const step = isDutFile((args[1] as Partial<Module> | undefined)?.filename ?? "") ? 1 : 0;
      ownLoads += step;
      try {
        return Reflect.apply(target, self, args);
      } finally {
        ownLoads -= step;
      }
    },
  });
}

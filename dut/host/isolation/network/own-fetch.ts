// As the code of fetch loads, it binds globals such as AbortSignal for good. A file that has replaced one,
// as jsdom's users do, can neither use what an earlier file has loaded nor load it for the next.
import { compileFunction } from "node:vm";
import { builtin } from "../../node/builtins.ts";
import { sourceOf } from "../../node/sources.ts";

/** Node's name for the code of fetch. */
export const UNDICI = "internal/deps/undici/undici";

/** `fetch` and its classes, by their names. */
export type FetchExports = Record<string, unknown>;

let compiled: ReturnType<typeof compileFunction> | undefined;

/** Evaluates Node's code of fetch once more. Like a package's, all that this makes ends with the file. */
export function loadOwnFetch(): FetchExports {
  const parameters = ["exports", "require", "module", "process"];
  compiled ??= compileFunction(sourceOf(UNDICI) ?? "", parameters, { filename: "node:internal/deps/undici" });
  const module = { exports: {} };
  compiled(module.exports, builtin, module, process);
  return module.exports;
}

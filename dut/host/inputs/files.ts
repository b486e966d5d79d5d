import { dirname } from "node:path";
import { intercept } from "../node/intercept.ts";
import { EFFECTS, HARMLESS, HARMLESS_METHODS, SCRATCH_MAKERS, toPath } from "./effects.ts";
import { inputLog } from "./log.ts";
import { distrustOthers } from "./unknown.ts";

type Functions = Record<string, unknown>;

// A result comes as a value, as a promise or to a callback.
function onFsResult(fs: Functions, name: string, listener: (result: unknown) => void): void {
  if (typeof fs[name] !== "function") return;
  const note = <T>(result: T): T => {
    if (result) listener(result);
    return result;
  };
  fs[name] = new Proxy(fs[name], {
    apply(target, self, args: unknown[]) {
      const hooked = args.map((given) =>
        typeof given === "function" ? (error: unknown, value: unknown) => given(error, note(value)) : given,
      );
      const result: unknown = Reflect.apply(target, self, hooked);
      return result instanceof Promise ? result.then(note) : note(result);
    },
  });
}

function watchScratch(fs: Functions, name: string): void {
  intercept(fs, name, ([prefix]) => {
    const log = inputLog();
    const path = log && toPath(log, typeof prefix === "string" ? `${prefix}X` : prefix);
    if (path)
      log.read(
        "presence",
        typeof prefix === "string" || !String(prefix).endsWith("/") ? dirname(path) : path,
      );
  });
  onFsResult(fs, name, (made) => {
    const log = inputLog();
    const path = log && toPath(log, (made as { path?: unknown }).path ?? made);
    if (!path) return;
    // A folder that is left behind anywhere else may be found by a later file.
    const { tmpdir } = require("node:os") as typeof import("node:os");
    if (dirname(path) !== tmpdir()) log.create(path);
    log.scratch(path);
  });
}

const statsOpenFile = (): void => inputLog()?.readOpened();

/** Patches `fs`, or `fs/promises`, to log the paths that it is given. Streams go through `fs.open`. */
export function logFileUse(fs: Functions): void {
  distrustOthers(fs, "fs", [...Object.keys(EFFECTS), ...SCRATCH_MAKERS, ...HARMLESS, "fstat"]);
  for (const suffix of ["", "Sync"]) {
    for (const [stem, effect] of Object.entries(EFFECTS)) {
      const name = stem + suffix;
      // Node 20 has getters for some functions, and the first look puts the function in their place.
      if (!fs[name]) continue;
      const listener = ([first, second, third]: unknown[]): void => {
        const log = inputLog();
        const path = log && toPath(log, first);
        if (path) effect(log, path, second, third);
      };
      if (stem === "realpath") intercept(fs, `${name}.native`, listener);
      intercept(fs, name, listener);
    }
    for (const stem of SCRATCH_MAKERS) watchScratch(fs, stem + suffix);
    intercept(fs, `fstat${suffix}`, statsOpenFile);
  }
}

/** The same for `fs/promises` and its handles. Only a handle leads to FileHandle.prototype. */
export function logPromisedFileUse(promises: Functions): void {
  logFileUse(promises);
  let isWired = false;
  onFsResult(promises, "open", (handle) => {
    if (isWired) return;
    isWired = true;
    const methods = Object.getPrototypeOf(handle);
    distrustOthers(methods, "FileHandle", [...HARMLESS_METHODS, "stat"]);
    intercept(methods, "stat", statsOpenFile);
  });
}

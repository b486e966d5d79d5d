// What one thread of a host keeps from file to file, and what it makes anew for each.

import { join } from "node:path";
import { isMainThread } from "node:worker_threads";
import type { Job } from "../../protocol/job.ts";
import type { Note } from "../../protocol/wire.ts";
import { statOf } from "../../shared/disk/files.ts";
import { forgetStamps } from "../../shared/disk/stamps.ts";
import { IS_KNOWN_NODE, NODE_MAJOR } from "../../shared/node-version.ts";
import { REPLAYING } from "../core/checks/signal-replay.ts";
import { setCurrentFile } from "../core/state/current.ts";
import type { TestFile } from "../core/state/test-file.ts";
import { InputLog, inputLog, setInputLog } from "../inputs/log.ts";
import { CodeStore } from "../loader/code-store.ts";
import { Loader } from "../loader/loader.ts";
import { tell } from "../node/driver-link.ts";

export const store: CodeStore = new CodeStore();
let loader: Loader;
let retireHost: ((reason: string) => void) | undefined;

/** Says that the running file has done something that dut cannot follow. Neither its host nor its result is reused. */
export function markDirty(reason: string): void {
  retireHost?.(reason);
  inputLog()?.markNotReusable(reason);
}

/** The loader of the running file. */
export function currentLoader(): Loader {
  return loader;
}

/** Makes `file` the running one, with modules and a log of its own. `retire` is called for code that will outlive it. */
export function begin(file: TestFile, mainModule: string, retire?: (reason: string) => void): InputLog {
  const log = new InputLog((inputs) => tell(file, { type: "inputs", inputs }), REPLAYING || !isMainThread);
  file.log = log;
  setCurrentFile(file);
  setInputLog(log);
  process.argv[1] = mainModule;
  forgetStamps();
  retireHost = retire;
  loader = new Loader(store, markDirty);
  if (!IS_KNOWN_NODE) log.markNotReusable(`dut does not know Node ${NODE_MAJOR}`);
  if (file.options.loader === "node") return log;
  file.updateImports = (owner, key) => loader.updateImports(owner, key);
  file.modules = loader.mocks;
  return log;
}

/** The running file's counters of coverage, for the driver. */
export function coverageNotes(): Note[] {
  return [...loader.hits].map(([key, hits]) => ({ type: "hits", key, hits: [...hits] }));
}

/** Runs DUT_LD_LIBS and then the file's top level. */
export async function loadFile(file: TestFile, { options, libraries }: Job): Promise<{ exports: unknown }> {
  for (const library of libraries) {
    const path = join(options.root, library);
    inputLog()?.read("presence", path);
    const specifier = statOf(path)?.isFile() ? path : library;
    const exports = await loader.import(specifier, join(options.root, "[DUT_LD_LIBS]"), "node");
    await file.onLibrary?.(exports);
  }
  return loader.runMain(options.path);
}

/** Throws an error where nothing catches it, as one in a main module is under Node. */
export function raise(error: unknown): void {
  process.nextTick(() => {
    throw error;
  });
}

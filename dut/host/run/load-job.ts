import { join } from "node:path";
import type { Job } from "../../protocol/job.ts";
import { DIST } from "../../shared/paths.ts";
import type { TestFile } from "../core/state/test-file.ts";
import { waitForDebugger } from "../loader/debugger.ts";
import { tell } from "../node/driver-link.ts";
import { tellOfPreloadedHooks } from "./hooks/notice.ts";
import { asLoadError } from "./node-loader/load-errors.ts";
import { runWithNode } from "./node-loader/run.ts";
import { watchUnawaitedCalls } from "./node-loader/unawaited.ts";
import { currentLoader, loadFile, store } from "./thread.ts";

const GLOBALS = join(DIST, "globals.js");
const ADAPTERS = ["vitest.js", "jest.js"].map((name) => join(DIST, name));

function importedAdapter(path: string): string | undefined {
  try {
    const { targets } = store.code(path);
    return ADAPTERS.find((adapter) => targets.some((target) => "id" in target && target.id === adapter));
  } catch {
    // The file fails in its turn.
    return undefined;
  }
}

/** An adapter may have to read its framework's config, and run set-up files, before the file loads. */
async function prepareAdapter(entry: string, path: string): Promise<void> {
  const adapter = (await currentLoader().import(entry, path, "node")) as { default: { PREPARE?(): unknown } };
  await adapter.default.PREPARE?.();
}

/** Sets DUT_GLOBALS, runs DUT_LD_LIBS and then the file's top level, under the loader that the job asks for. */
export function loadJob(file: TestFile, job: Job): Promise<{ exports: unknown }> {
  const { loader, inspect, root, path, globals } = job.options;
  if (inspect)
    waitForDebugger((url) =>
      tell(file, { type: "notice", text: `${job.file} waits for a debugger on ${url}` }),
    );
  if (loader === "dut") {
    tellOfPreloadedHooks(file);
    const adapter = globals === "0" ? importedAdapter(path) : GLOBALS;
    return adapter ? prepareAdapter(adapter, path).then(() => loadFile(file, job)) : loadFile(file, job);
  }
  const stopWatching = watchUnawaitedCalls(file);
  return runWithNode(root, path, globals === "0" ? job.libraries : [GLOBALS, ...job.libraries])
    .catch((error: unknown) => {
      throw asLoadError(error, file) ?? error;
    })
    .finally(stopWatching);
}

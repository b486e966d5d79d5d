import { join } from "node:path";
import type { Job } from "../../protocol/job.ts";
import type { CoreSettings } from "../../protocol/runners.ts";
import { DIST } from "../../shared/paths.ts";
import type { Modules } from "../core/state/modules.ts";
import type { TestFile } from "../core/state/test-file.ts";
import { waitForDebugger } from "../loader/debugger.ts";
import { tell } from "../node/driver-link.ts";
import { tellOfPreloadedHooks } from "./hooks/notice.ts";
import { asLoadError } from "./node-loader/load-errors.ts";
import { runWithNode } from "./node-loader/run.ts";
import { watchUnawaitedCalls } from "./node-loader/unawaited.ts";
import { currentLoader, loadFile } from "./thread.ts";

/** What each folder of adapter/ exports. */
interface Adapter {
  runFile(
    file: TestFile,
    modules: Modules,
    settings: CoreSettings,
    loadMain: () => Promise<{ exports: unknown }>,
  ): Promise<{ exports: unknown }>;
}

async function loadWithCore(file: TestFile, job: Job, core: CoreSettings): Promise<{ exports: unknown }> {
  const loader = currentLoader();
  Object.assign(process.env, core.variables);
  const path = join(DIST, `${core.name}.js`);
  // With the test file as its importer, each file would have to ask the driver where it is.
  const adapter = (await loader.import(path, path, "node")) as { default: Adapter };
  return adapter.default.runFile(file, loader.mocks, core, () => loadFile(file, job));
}

/** Runs DUT_LD_LIBS and then the file's top level, under the loader that the job asks for. */
export function loadJob(file: TestFile, job: Job): Promise<{ exports: unknown }> {
  const { loader, inspect, root, path, core, folder } = job.options;
  if (folder) {
    process.chdir(folder);
    process.env.PWD = folder;
  }
  if (inspect)
    waitForDebugger((url) =>
      tell(file, { type: "notice", text: `${job.file} waits for a debugger on ${url}` }),
    );
  if (loader === "dut") {
    tellOfPreloadedHooks(file);
    return core ? loadWithCore(file, job, core) : loadFile(file, job);
  }
  const stopWatching = watchUnawaitedCalls(file);
  return runWithNode(root, path, job.libraries)
    .catch((error: unknown) => {
      throw asLoadError(error, file) ?? error;
    })
    .finally(stopWatching);
}

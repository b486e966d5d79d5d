import { isBuiltin } from "node:module";
import { IS_KNOWN_NODE } from "../../shared/node-version.ts";
import { withNodePrefix } from "../../shared/source-paths.ts";
import { logFiles, logOtherInputs } from "../inputs/watch.ts";
import { mapStackTraces } from "../loader/stack-traces.ts";
import { adaptBuiltin } from "../node/builtins.ts";
import { watchUnaccounted } from "../node/unaccounted.ts";
import { adaptChildProcesses } from "./children.ts";
import { currentLoader, markDirty, store } from "./thread.ts";
import { adaptWorkers } from "./workers.ts";

/** Leads Node's other ways of loading code through the host, once for the life of a thread. */
export function adaptNode(): void {
  mapStackTraces(store);
  adaptBuiltin("node:worker_threads", adaptWorkers);
  adaptBuiltin("node:child_process", adaptChildProcesses);
  if ("getBuiltinModule" in process) {
    const getBuiltinModule = (id: string): unknown =>
      isBuiltin(id) ? currentLoader().commonJs.builtin(withNodePrefix(id)) : undefined;
    Object.assign(process, { getBuiltinModule });
  }
  // The loader asks for this feature, so that import() works inside eval.
  process.emitWarning = new Proxy(process.emitWarning, {
    apply: (target, self, args) =>
      String(args[0]).includes("vm.USE_MAIN_CONTEXT_DEFAULT_LOADER")
        ? undefined
        : Reflect.apply(target, self, args),
  });
  // On a Node that dut does not know, no host and no result is reused, so no more need be watched.
  if (IS_KNOWN_NODE) {
    watchUnaccounted(markDirty);
    logOtherInputs();
  }
  logFiles();
}

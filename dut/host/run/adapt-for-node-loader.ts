import { syncBuiltinESMExports } from "node:module";
import { logFileUse, logPromisedFileUse } from "../inputs/files.ts";
import { adaptChildProcesses } from "./children.ts";
import { adaptWorkers } from "./workers.ts";

/** The little that a host changes in Node when Node's own loader runs the file. */
export function adaptForNodeLoader(): void {
  adaptChildProcesses(require("node:child_process"));
  const threads = require("node:worker_threads") as typeof import("node:worker_threads");
  const { Worker } = threads;
  adaptWorkers(threads);
  // tsx compiles in a thread of esbuild's, which is none of the test's.
  threads.Worker = new Proxy(threads.Worker, {
    construct: (adapted, args, newTarget) =>
      Reflect.construct(/\/esbuild\/lib\/main\.js$/.test(args[0]) ? Worker : adapted, args, newTarget),
  });
  // A shard's result names the data that it rests on.
  logFileUse(require("node:fs"));
  logPromisedFileUse(require("node:fs/promises"));
  syncBuiltinESMExports();
}

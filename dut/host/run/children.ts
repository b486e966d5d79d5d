import type { ChildProcess, ForkOptions } from "node:child_process";
import { resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { isTypeScript } from "../../shared/source-paths.ts";
import { currentFile } from "../core/state/current.ts";
import { tell } from "../node/driver-link.ts";
import { around } from "../node/wrap.ts";
import { scriptSource } from "./script-source.ts";
import { wrapChildren } from "./wrap-children.ts";

const pathOf = (place: string | URL): string => (place instanceof URL ? fileURLToPath(place) : String(place));

/** Tells the driver of children that leave the file's process group, wraps built programs, and lets `fork` run TypeScript. */
export function adaptChildProcesses(children: typeof import("node:child_process")): void {
  wrapChildren(children);
  around(children.ChildProcess.prototype, "spawn", (call, child: ChildProcess, [options]) => {
    const result = call();
    if ((options as { detached?: boolean }).detached && child.pid !== undefined)
      tell(currentFile(), { type: "group", pid: child.pid });
    return result;
  });

  const { fork } = children;
  children.fork = (script: string | URL, second?: readonly string[] | ForkOptions, third?: ForkOptions) => {
    const [args, options] = Array.isArray(second) ? [second, third] : [[], (second as ForkOptions) ?? third];
    const named = resolve(pathOf(options?.cwd ?? ""), pathOf(script));
    const path = scriptSource(named);
    // Whoever names a TypeScript file and gives flags has chosen how to run it.
    if (!isTypeScript(path) || (path === named && options?.execArgv)) return fork(script, args, options);
    const tsx = pathToFileURL(require.resolve("tsx")).href;
    const execArgv = [...(options?.execArgv ?? process.execArgv), "--import", tsx];
    return fork(path, args, { ...options, execArgv });
  };
}

import type { ForkOptions } from "node:child_process";
import { resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { currentFile } from "../core/state/current.ts";
import { tell } from "../node/driver-link.ts";
import { scriptSource } from "./script-source.ts";
import { ShellShortcut, type Spawn } from "./shell-shortcut.ts";

const pathOf = (place: string | URL): string => (place instanceof URL ? fileURLToPath(place) : String(place));

/** Tells the driver of children that leave the file's process group, spares plain commands their shell, and lets `fork` run TypeScript. */
export function adaptChildProcesses(children: typeof import("node:child_process")): void {
  const prototype = children.ChildProcess.prototype as unknown as { spawn: Spawn };
  const { spawn } = prototype;
  const shortcut = new ShellShortcut(children.spawnSync);
  prototype.spawn = function (options) {
    const result = shortcut.start(this, options, spawn);
    const file = currentFile();
    if (options.detached && this.pid !== undefined) tell(file, { type: "group", pid: this.pid });
    return result;
  };

  const { fork } = children;
  children.fork = (script: string | URL, second?: readonly string[] | ForkOptions, third?: ForkOptions) => {
    const [args, options] = Array.isArray(second) ? [second, third] : [[], (second as ForkOptions) ?? third];
    const named = resolve(pathOf(options?.cwd ?? ""), pathOf(script));
    const path = scriptSource(named);
    // Whoever names a TypeScript file and gives flags has chosen how to run it.
    if (!/\.[cm]?tsx?$/.test(path) || (path === named && options?.execArgv))
      return fork(script, args, options);
    const tsx = pathToFileURL(require.resolve("tsx")).href;
    const execArgv = [...(options?.execArgv ?? process.execArgv), "--import", tsx];
    return fork(path, args, { ...options, execArgv });
  };
}

// Node gives a child sockets for pipes. A bash that no other bash has started takes that for a remote
// login, and reads ~/.bashrc. So a command would do one thing in a terminal, and another under cron or Docker.
import type { SpawnOptions } from "node:child_process";
import type { Options } from "zx/core";

/** Keeps the bash of `$` from reading the user's start-up file. */
export function skipStartupFile($: Options): void {
  const without =
    (start: (...args: never[]) => unknown) =>
    (...given: [string, string[]?, SpawnOptions?]): unknown => {
      const [script, args, options] = given;
      const { shell, env = process.env } = options ?? {};
      const wouldRead = String(shell).endsWith("/bash") && args?.length === 0 && !(Number(env.SHLVL) >= 1);
      const call = wouldRead ? [shell, ["--norc", "-c", script], { ...options, shell: false }] : given;
      return Reflect.apply(start, undefined, call);
    };
  Object.assign($, { spawn: without($.spawn), spawnSync: without($.spawnSync) });
}

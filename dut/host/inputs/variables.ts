import { adaptBuiltin } from "../node/builtins.ts";
import { intercept } from "../node/intercept.ts";
import { inputLog } from "./log.ts";

/** Node's own `process.env`. A look at it is not logged. */
export const REAL_ENVIRONMENT: NodeJS.ProcessEnv = process.env;

/** Replaces `process.env` with a proxy that logs the variables that are read. */
export function logVariables(): void {
  const read = (name: string | symbol): string | symbol => {
    if (typeof name === "string") inputLog()?.variable(name);
    return name;
  };
  const logged = new Proxy(REAL_ENVIRONMENT, {
    get: (target, name) => Reflect.get(target, read(name)),
    has: (target, name) => Reflect.has(target, read(name)),
    getOwnPropertyDescriptor: (target, name) => Reflect.getOwnPropertyDescriptor(target, read(name)),
    ownKeys(target) {
      read("*");
      return Reflect.ownKeys(target);
    },
    set: (target, name, value) => Reflect.set(target, name, value),
  });
  process.env = logged;
  // Node can clone its own environment, but no proxy.
  intercept(globalThis, "structuredClone", (args) => {
    if (args[0] === logged) args[0] = { ...logged };
  });
  // zx hands the whole environment to each program, and Node copies it faster without the proxy.
  adaptBuiltin("node:child_process", (children: object) => {
    for (const name of ["spawn", "spawnSync"]) {
      intercept(children, name, (args) => {
        const options = args[2] as { env?: unknown } | undefined;
        if (options?.env !== logged || !Object.hasOwn(options, "env")) return;
        read("*");
        args[2] = { ...options, env: REAL_ENVIRONMENT };
      });
    }
  });
}

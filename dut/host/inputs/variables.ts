import { types } from "node:util";
import { MessagePort } from "node:worker_threads";
import { adaptBuiltin } from "../node/builtins.ts";
import { intercept } from "../node/intercept.ts";
import { wrap } from "../node/wrap.ts";
import { inputLog } from "./log.ts";

/** Node's own `process.env`. A look at it is not logged. */
export const REAL_ENVIRONMENT: NodeJS.ProcessEnv = process.env;

/** A value like this one, which has a plain copy wherever that has `proxy`. */
function withCopyOf(proxy: object, value: unknown, copies = new Map<unknown, unknown>()): unknown {
  if (value === proxy) return { ...proxy };
  if (copies.has(value)) return copies.get(value);
  const inner = (part: unknown): unknown => withCopyOf(proxy, part, copies);
  if (types.isMap(value)) return new Map([...value].map(([key, part]) => [key, inner(part)]));
  const isPlain =
    Array.isArray(value) ||
    (typeof value === "object" &&
      value !== null &&
      !types.isProxy(value) &&
      [null, Object.prototype].includes(Object.getPrototypeOf(value)));
  if (!isPlain) return value;
  const copy = Array.isArray(value) ? [] : {};
  copies.set(value, copy);
  return Object.assign(
    copy,
    Object.fromEntries(Object.entries(value).map(([key, part]) => [key, inner(part)])),
  );
}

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
  // Node can clone its own environment, but no proxy. A worker gets its data by postMessage too.
  const cloning: ProxyHandler<(...args: unknown[]) => unknown> = {
    apply(clone, self, args) {
      try {
        return Reflect.apply(clone, self, args);
      } catch (error) {
        if (!/could not be cloned/.test((error as Error)?.message)) throw error;
        return Reflect.apply(clone, self, args.with(0, withCopyOf(logged, args[0])));
      }
    },
  };
  wrap(globalThis, "structuredClone", cloning);
  wrap(MessagePort.prototype, "postMessage", cloning);
  adaptBuiltin("node:v8", (v8: typeof import("node:v8")) =>
    wrap(v8.Serializer.prototype, "writeValue", {
      apply: (write, self, [value]) => Reflect.apply(write, self, [value === logged ? { ...logged } : value]),
    }),
  );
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

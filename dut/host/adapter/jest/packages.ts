// Jest's own packages. As under Jest, a test neither shares them nor mocks what they load.
import { currentFile } from "../../core/state/current.ts";
import { notInHost } from "../common/failure.ts";
import { settings } from "./config.ts";

const modules = currentFile().modules ?? notInHost("Jest under DUT_LOADER=node");
const ownModules: NodeJS.Require["cache"] = {};
const loaded = new Map<string, unknown>();

/** `require` as the file at `from` has it. */
export function requireFrom(from: string): NodeJS.Require {
  return (require("node:module") as typeof import("node:module")).createRequire(from);
}

/** Runs `work` among modules that the test does not see, and without its mocks. It gets the `require` of jest-circus. */
export function apart<T>(work: (require: NodeJS.Require) => T): T {
  const own = requireFrom(settings.circus);
  const fs = require("node:fs") as typeof import("node:fs");
  const [{ close, closeSync }, { cwd, chdir }] = [fs, process];
  const restore = modules.reset({ packages: true, mocks: false });
  Object.assign(own.cache, ownModules);
  try {
    return modules.withoutMocks(() => work(own));
  } finally {
    Object.assign(ownModules, own.cache);
    restore();
    // graceful-fs has patched these, which would cost the host as soon as Node loads more of itself.
    Object.assign(fs, { close, closeSync });
    Object.assign(process, { cwd, chdir });
  }
}

/** One of the packages of Jest's runtime, loaded when it is first needed. */
export function runtimePackage<T>(name: string): T {
  // pnpm shows a package only to those that depend on it.
  if (!loaded.has(name))
    loaded.set(
      name,
      apart((own) => requireFrom(own.resolve("jest-runtime"))(name)),
    );
  return loaded.get(name) as T;
}

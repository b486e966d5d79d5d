// Node runs this before the user's --require and --import, so that the host can learn which hooks those set.
import { Module } from "node:module";
import { join } from "node:path";
import { preloadFlags, readNodeFlags, requireFlag } from "../../../shared/node-flags.ts";
import { DIST } from "../../../shared/paths.ts";
import { intercept } from "../../node/intercept.ts";

const { _extensions: extensions } = Module as unknown as { _extensions: object };

function commonHooks(): Map<string, unknown> {
  const of = (label: string, owner: object, keys: string[]): [string, unknown][] =>
    keys.map((key) => [label + key, Reflect.get(owner, key)]);
  return new Map([
    ...of("Module.", Module, ["_load", "_resolveFilename", "_findPath", "_nodeModulePaths"]),
    ...of("module.", Module.prototype, ["require", "load", "_compile"]),
    ...of("require.extensions ", extensions, Object.getOwnPropertyNames(extensions)),
  ]);
}

const before = commonHooks();
const called = new Set<string>();

// A DUT_WRAP that is written for Node must pass the variable on as it is.
if (process.argv[1] === join(DIST, "start-host.js")) {
  // Children of the test must get NODE_OPTIONS as the user set it.
  const own = requireFlag(join(DIST, "watch-preloads.js"));
  const { NODE_OPTIONS: given = "" } = process.env;
  if (given === own) delete process.env.NODE_OPTIONS;
  else if (given.startsWith(`${own} `)) process.env.NODE_OPTIONS = given.slice(own.length + 1);
  for (const name of ["register", "registerHooks"])
    intercept(Module, name, () => called.add(`module.${name}`));
}

/** The ways in which Node's loader has been hooked so far. */
export function hooksSoFar(): string[] {
  if (process.versions.pnp) return ["Yarn Plug'n'Play"];
  const preloads = preloadFlags(readNodeFlags(process.env.NODE_OPTIONS, process.execArgv));
  const replaced = [...commonHooks()].filter(([name, hook]) => before.get(name) !== hook);
  return [
    ...(preloads.some(({ name }) => name.endsWith("loader")) ? ["--loader"] : []),
    ...called,
    ...new Set(replaced.map(([name]) => name.replace(/ .*/, ""))),
  ];
}

// Mocha's globals under dut. Mocha has no assertions of its own, so a suite brings them.
import { join, resolve } from "node:path";
import { isThenable } from "../../core/checks/arguments.ts";
import { currentFile } from "../../core/state/current.ts";
import { notSupported } from "../common/failure.ts";
import { hook, INTERFACES, options } from "./declare.ts";
import { COMPILERS } from "./options.ts";

const file = currentFile();
const { root, path, setup } = file.options;
const from = join(root, "package.json");
const modules = file.modules ?? notSupported("A Mocha suite under DUT_LOADER=node");

/** What DUT_GLOBALS makes global. */
export const GLOBALS: object =
  INTERFACES[options.ui ?? "bdd"] ?? notSupported(`Mocha's interface ${options.ui}`);

/** Takes the root hooks that a module exports. */
function takePlugins(exports: unknown): void {
  const { mochaHooks, mochaGlobalSetup, mochaGlobalTeardown } = (exports ?? {}) as Record<string, unknown>;
  if ((mochaGlobalSetup || mochaGlobalTeardown) && setup === "")
    notSupported(mochaGlobalSetup ? "mochaGlobalSetup" : "mochaGlobalTeardown", "Use DUT_SETUP");
  const hooks = typeof mochaHooks === "function" ? mochaHooks() : mochaHooks;
  if (isThenable(hooks)) notSupported("An asynchronous mochaHooks", "Export the hooks as an object");
  for (const kind of ["beforeAll", "beforeEach", "afterEach", "afterAll"] as const)
    for (const work of [hooks?.[kind] ?? []].flat()) hook(kind)(work);
}

/** As for Mocha, a name is a path if there is such a file, and else a package. */
function locate(name: string): string {
  return modules.resolve(resolve(root, name), from) ?? name;
}

/** Loads what the options name, before the test file. */
export async function PREPARE(): Promise<void> {
  // The `describe` that the package exports works only under Mocha's own command.
  const names = { ...INTERFACES.tdd, ...INTERFACES.bdd };
  modules.mock("mocha", path, () => names, {
    read: (_, name) =>
      name === "default" ? names : (names[name] ?? notSupported(`${name} of the package mocha`)),
    reachesPackages: false,
  });
  file.onLibrary = takePlugins;
  for (const name of options.require ?? [])
    if (!COMPILERS.test(name)) takePlugins(await modules.importActual(locate(name), from));
  for (const name of options.file ?? [])
    if (resolve(root, name) !== path) await modules.importActual(resolve(root, name), from);
}

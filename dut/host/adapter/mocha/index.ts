// Runs one file with Mocha as a library. dut's loader loads the file, and what the options name.
import { createRequire } from "node:module";
import { join, resolve } from "node:path";
import type { Foreign, MochaSettings, RanTest } from "../../../protocol/runners.ts";
import { DIST } from "../../../shared/paths.ts";
import type { Modules } from "../../core/state/modules.ts";
import type { TestFile } from "../../core/state/test-file.ts";
import { failureOf, notInHost } from "../common/failure.ts";
import { endIfHeldOpen } from "../common/held-open.ts";
import { Results } from "../common/results.ts";
import { follow, original, pathOf, prune, testsIn, unreached } from "./tests.ts";

/** A reporter for Mocha that gives the results to dut. */
function reporterFor(file: TestFile): { reporter: unknown; close(): void } {
  const ran = new Map<Foreign, RanTest>();
  const results = new Results<Foreign>(file, ({ task }) => ran.get(task) as RanTest);
  function reporter(runner: Foreign): void {
    // Mocha takes out what stands beside a .only just before it starts.
    const declared = testsIn(runner.suite);
    runner.on("start", () => {
      for (const test of [...declared, ...testsIn(runner.suite)]) ran.set(test, unreached(pathOf(test)));
      const wanted = results.choose([...ran].map(([task, { path }]) => ({ task, path })));
      prune(runner.suite, (test) => wanted.has(test));
    });
    follow(runner, {
      resultOf: (test) => ran.get(original(test)),
      failureOf,
      fail: (_, failure) => results.fail(failure),
    });
    runner.on("test", (test: Foreign) => results.start(original(test)));
    runner.on("test end", () => results.finish());
    for (const event of ["test end", "fail"]) runner.on(event, () => results.isHalted && runner.abort());
  }
  return { reporter, close: () => results.close() };
}

/** Mocha's command turns a rejection that nobody handles into an exception. */
function raise(reason: unknown): never {
  throw reason;
}

/** Runs the file that `loadMain` loads, and gives its exports. */
export async function runFile(
  file: TestFile,
  modules: Modules,
  { folder = join(DIST, "mocha-core.js"), options, importsDut }: MochaSettings,
  loadMain: () => Promise<{ exports: unknown }>,
): Promise<{ exports: unknown }> {
  const { root, folder: home = root, path, setup, inspect } = file.options;
  const from = join(home, "package.json");
  const loaded = createRequire(from)(folder);
  const Mocha = typeof loaded === "function" ? loaded : loaded.default;
  const { reporter, close } = reporterFor(file);
  const mocha = new Mocha({
    forbidOnly: false,
    ...options,
    reporter,
    fullTrace: true,
    ...(inspect && { timeout: 0 }),
  });
  // Whichever Mocha the project has, its `describe` is to be that of this one.
  modules.mock("mocha", path, () => Mocha, {
    read: (_, name) => (name === "default" ? Mocha : Mocha[name]),
    reachesPackages: true,
  });
  const takePlugins = async (exports: Foreign): Promise<void> => {
    const { mochaHooks, mochaGlobalSetup, mochaGlobalTeardown } = exports ?? {};
    if ((mochaGlobalSetup || mochaGlobalTeardown) && setup === "")
      notInHost("A global fixture without DUT_SETUP");
    if (mochaHooks) mocha.rootHooks(typeof mochaHooks === "function" ? await mochaHooks() : mochaHooks);
  };
  file.onLibrary = takePlugins;
  mocha.suite.emit("pre-require", globalThis, path, mocha);
  // As for Mocha, a name is a path if there is such a file, and else a package.
  for (const name of options.require ?? [])
    await takePlugins(await modules.importActual(modules.resolve(resolve(home, name), from) ?? name, from));
  for (const name of options.file ?? [])
    if (resolve(home, name) !== path) await modules.importActual(resolve(home, name), from);
  const main = await loadMain();
  mocha.suite.emit("require", main.exports, path, mocha);

  process.on("unhandledRejection", raise);
  const failures = await new Promise<number>((resolve) => mocha.run(resolve));
  process.off("unhandledRejection", raise);
  mocha.dispose();
  close();
  if (failures > 0 && file.failures === 0 && !file.notes.isSkipped)
    file.record({ status: "fail", name: "Mocha has failed the file" }, true);
  if (file.checks === 0 && !importsDut && !file.notes.isPartial)
    file.record({ status: "skip", name: "the file", reason: "it has no test" });
  // Mocha's own count of failures takes the place of any exit code.
  if (process.exitCode !== undefined) process.exitCode = undefined;
  if (options.exit) await endIfHeldOpen();
  return main;
}

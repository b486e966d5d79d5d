// Runs a file with the project's own jest-circus and `expect`. dut supplies what Jest's runtime would: the modules
// (its loader), their mocks (modules.ts) and the object `jest` (object.ts). This module is also `@jest/globals`.
import { join } from "node:path";
import type { Foreign, JestSettings } from "../../../protocol/runners.ts";
import type { Modules } from "../../core/state/modules.ts";
import type { TestFile } from "../../core/state/test-file.ts";
import { endIfHeldOpen, hasPendingWork } from "../common/held-open.ts";
import { Circus } from "./circus.ts";
import { config } from "./config.ts";
import { mockPackages, resetModules } from "./modules.ts";
import { hookNames } from "./name-mapper.ts";
import { jestObject } from "./object.ts";
import { apart, requireFrom } from "./packages.ts";
import { deferSnapshots, saveSnapshots } from "./snapshots.ts";
import { sweep } from "./spies.ts";
import { useFakeTimers, useRealTimers } from "./timers.ts";

export let jest: unknown, expect: unknown, describe: unknown, fdescribe: unknown, xdescribe: unknown;
export let test: unknown, it: unknown, fit: unknown, xit: unknown, xtest: unknown;
export let beforeAll: unknown, beforeEach: Foreign, afterEach: unknown, afterAll: unknown;

function setGlobalsForRuntime(names: Foreign): void {
  ({ expect, describe, fdescribe, xdescribe, test, it, fit, xit, xtest } = names);
  ({ beforeAll, beforeEach, afterEach, afterAll } = names);
}

function resetForTest(): void {
  if (config.resetModules) resetModules();
  if (config.clearMocks) sweep("clearAllMocks");
  if (config.resetMocks) sweep("resetAllMocks");
  if (config.resetMocks && config.fakeTimers?.enableGlobally && config.fakeTimers.legacyFakeTimers)
    useFakeTimers();
  if (config.restoreMocks) sweep("restoreAllMocks");
}

async function runSetups(modules: Modules, paths: string[]): Promise<void> {
  for (const path of paths) {
    const { default: work } = (await modules.importActual(path, path)) as { default?: unknown };
    if (typeof work === "function") await work();
  }
}

/** Runs the file that `loadMain` loads, and gives its exports. If the host is in doubt, it leaves the file to Jest. */
export async function runFile(
  file: TestFile,
  modules: Modules,
  settings: JestSettings,
  loadMain: () => Promise<{ exports: unknown }>,
): Promise<{ exports: unknown }> {
  const { path: testPath, update, inspect } = file.options;
  const circus = new Circus(file);
  process.env.NODE_ENV ??= "test";
  process.env.JEST_WORKER_ID ??= "1";
  modules.readsAsBabel = true;
  // While graceful-fs has its patches in place, Node must not load more of itself.
  require("node:assert");
  const core = apart((require) => {
    deferSnapshots(require);
    return require(settings.circus);
  });
  jest = jestObject(() => {
    circus.mayRetry = true;
  });
  Object.assign(globalThis, config.globals, { jest });
  hookNames();
  mockPackages();
  const given = {
    testPath,
    config: { ...config, injectGlobals: true, prettierPath: null },
    globalConfig: {
      ...settings.globalConfig,
      // A snapshot that a run writes for itself would pass whatever the value is.
      updateSnapshot: update ? "all" : "none",
      ...(inspect && { testTimeout: 2 ** 30 }),
    },
  };
  await core.initialize({
    ...given,
    environment: { global: globalThis, handleTestEvent: circus.handle.bind(circus) },
    runtime: { enterTestCode() {}, leaveTestCode() {} },
    localRequire: requireFrom(join(config.rootDir, "package.json")),
    parentProcess: process,
    setGlobalsForRuntime,
  });
  let main: { exports: unknown } = { exports: undefined };
  try {
    await runSetups(modules, config.setupFiles);
    if (config.fakeTimers?.enableGlobally) useFakeTimers();
    beforeEach(resetForTest);
    await runSetups(modules, config.setupFilesAfterEnv);
    main = await loadMain();
  } catch (error) {
    if (settings.isForced) throw error;
    file.notes.declined = `it failed as it loaded: ${(error as Error | undefined)?.message}`;
    file.footer = { exit: true };
    return main;
  }
  const { numFailingTests, testExecError, testResults } =
    await core.runAndTransformResultsToJestFormat(given);
  useRealTimers();
  saveSnapshots();
  circus.close();
  const isEmpty = testResults.length === 0 && !settings.importsDut;
  if ((numFailingTests > 0 || testExecError || isEmpty) && file.failures === 0 && !file.notes.isSkipped)
    file.record(
      { status: "fail", name: isEmpty ? "a file of Jest must have a test" : "Jest has failed the file" },
      true,
    );
  // Under Jest a test has a copy of `process`, whose exit code means nothing.
  if (process.exitCode !== undefined) process.exitCode = undefined;
  // Jest lets such work run, and fails if it prints or throws.
  if (!settings.isForced && file.failures === 0 && hasPendingWork())
    file.notes.declined = "it leaves a timer that has yet to fire";
  await endIfHeldOpen();
  return main;
}

// Runs a file with the core of the project's own Vitest: its `startTests`, its test runner and its `vi`. dut supplies
// only what Vitest's worker would: the state (worker.ts), the modules (its loader) and their mocks (mocker.ts).
import { createRequire } from "node:module";
import { join } from "node:path";
import type { Details } from "../../../protocol/events.ts";
import type { Foreign, VitestSettings } from "../../../protocol/runners.ts";
import { isCi } from "../../../shared/ci.ts";
import { textOf } from "../../../shared/text/decode.ts";
import { CheckFailure, FileSkipped, loadFailure } from "../../core/state/errors.ts";
import type { Modules } from "../../core/state/modules.ts";
import type { TestFile } from "../../core/state/test-file.ts";
import { ownPlaceOf } from "../common/failure.ts";
import { endIfHeldOpen } from "../common/held-open.ts";
import { Results } from "../common/results.ts";
import { mockerFor } from "./mocker.ts";
import { messageOf, OBSOLETE_SNAPSHOTS, ranTestOf, suiteErrorsIn, testsIn, valuesOf } from "./tasks.ts";
import { actAsWorker, hide, noteTimers, openEnvironment, provideState } from "./worker.ts";

/** Calls `work` after a method of Vitest's test runner, which need not exist. */
function after(runner: Foreign, method: string, work: (...args: Foreign[]) => unknown): void {
  const original = runner[method];
  runner[method] = async (...args: unknown[]) => {
    await original?.apply(runner, args);
    work(...args);
  };
}

function failureOf(error: Foreign): Details {
  return { message: messageOf(error), ...ownPlaceOf(error), ...valuesOf(error) };
}

/** Has Vitest skip the tests that are not wanted, and each suite that is left without a test, and so its hooks. */
function skipAllBut(wanted: Set<Foreign>, suite: Foreign): void {
  const idle = (): boolean => suite.tasks.every(({ mode }: Foreign) => mode === "skip" || mode === "todo");
  const wasIdle = idle();
  for (const task of suite.tasks) {
    if (task.tasks) skipAllBut(wanted, task);
    else if (!wanted.has(task)) task.mode = "skip";
  }
  if (idle() && !wasIdle) suite.mode = "skip";
}

/** Reports the tests that are left, and what went wrong outside the tests. */
function close(file: TestFile, results: Results<Foreign>, root: Foreign): void {
  results.close();
  // Vitest refuses obsolete snapshots only under CI. After a halt, those of the other tests look obsolete.
  const errors = suiteErrorsIn(root).filter(
    ({ error }) => (isCi() && !results.isHalted) || !OBSOLETE_SNAPSHOTS.test(error.message),
  );
  for (const { prefix, error } of errors) results.fail(failureOf(error), prefix);
  if (testsIn(root).length === 0 && file.checks === 0 && !file.options.core?.importsDut)
    file.record({ status: "skip", name: "the file", reason: "it has no test" });
}

/** Loads the parts of Vitest, and puts its globals in place. Gives them, and what takes the environment away. */
async function startCore(
  file: TestFile,
  modules: Modules,
  settings: VitestSettings,
  state: Foreign,
): Promise<Foreign> {
  const home = join(settings.folder, "package.json");
  const load = (name: string): Promise<Foreign> => modules.importActual(`./dist/${name}`, home);
  // From version 4.1 on, these are exports of runtime.js, which also loads all of Vite's module runner.
  const loadExport = async (name: string, formerEntry: string): Promise<Foreign> => {
    const entry = modules.resolve("./dist/runtime.js", home) ?? join(settings.folder, "dist", formerEntry);
    const [, inner = name, chunk = entry] =
      new RegExp(`(\\w+) as ${name}\\b.* from '(.+)'`).exec(textOf(entry)) ?? [];
    return ((await modules.importActual(chunk, entry)) as Foreign)[inner];
  };
  const closeEnvironment = await openEnvironment(state, settings, textOf(file.options.path), () =>
    loadExport("builtinEnvironments", "environments.js"),
  );
  const [api, core] = await noteTimers(state.timers, async () => [
    await load("index.js"),
    await load("browser.js"),
  ]);
  const { config } = state;
  const require = createRequire(home);
  const mockObject = (value: object, type: string): Foreign =>
    require("@vitest/mocker").mockObject({ globalConstructors: globalThis, ...core.SpyModule, type }, value);
  hide("__vitest_mocker__", mockerFor(modules, config.root, mockObject));
  hide("__vitest_index__", api);
  await core.setupCommonEnv(config);
  Object.assign(api.chai.config, config.chaiConfig);
  api.expect.setState({ environment: state.environment.name });
  const importer = {
    import: (path: string) => modules.importActual(path, file.options.path),
    executeId: (path: string) => importer.import(path),
  };
  const diffOptions = await core.loadDiffConfig(config, importer);
  Object.assign(config, { diffOptions, _diffOptions: diffOptions });
  await core.loadSnapshotSerializers(config, importer);
  const VitestSnapshotEnvironment = await loadExport("VitestSnapshotEnvironment", "snapshot.js");
  config.snapshotOptions.snapshotEnvironment = new VitestSnapshotEnvironment();
  const runner = new (api.TestRunner ?? (await load("runners.js")).VitestTestRunner)(config);
  runner.__setTraces?.({ $: (...args: Foreign[]) => args.at(-1)({ setAttribute() {}, setAttributes() {} }) });
  return { api, core, runner, closeEnvironment };
}

/** Runs the file that `loadMain` loads, and gives its exports. If the host is in doubt, it leaves the file to Vitest. */
export async function runFile(
  file: TestFile,
  modules: Modules,
  settings: VitestSettings,
  loadMain: () => Promise<{ exports: unknown }>,
): Promise<{ exports: unknown }> {
  const { path } = file.options;
  const results = new Results<Foreign>(file, ({ task, path }) => ranTestOf(task, path, failureOf));
  const isOver = ({ result }: Foreign): boolean => /^(pass|fail|skip)$/.test(result?.state);
  let main: { exports: unknown } = { exports: undefined };
  let loadError: unknown;
  let isCollected = false;
  const doubt = (reason: string): void => {
    if (!settings.isForced) file.notes.declined ??= reason;
  };
  modules.vite = { ...settings, doubt };
  const state = provideState(file, modules, settings);
  let stopActing = (): void => {};
  try {
    const { api, core, runner, closeEnvironment } = await startCore(file, modules, settings, state);
    stopActing = actAsWorker(file, createRequire(path), (error, kind) => {
      if (!isCollected) doubt(`${kind}: ${error}`);
      if (!file.notes.declined) results.fail(failureOf(core.processError(error)), `${kind}: `);
    });
    runner.importFile = async (wanted: string, kind: string): Promise<void> => {
      try {
        if (kind === "setup") await modules.importActual(wanted, path);
        else main = await loadMain();
        // A file may take only `vi` or `expect` from Vitest, and its tests from dut.
        if (kind !== "setup" && settings.importsDut) state.config.passWithNoTests = true;
      } catch (error) {
        loadError ??= error;
        throw error;
      }
    };
    after(runner, "onCollected", ([root]) => {
      const [first] = suiteErrorsIn(root);
      if (first) doubt(`it failed as it loaded: ${first.error.message}`);
      isCollected = true;
      if (file.notes.declined) root.mode = "skip";
      else skipAllBut(results.choose(testsIn(root)), root);
    });
    const { onBeforeRunTask } = runner;
    runner.onBeforeRunTask = (task: Foreign): unknown => {
      results.finish(isOver);
      if (!task.concurrent) results.start(task);
      if (results.isHalted) runner.cancel("test-failure");
      return onBeforeRunTask.call(runner, task);
    };
    after(runner, "onAfterRunSuite", () => results.finish(isOver));
    Object.assign(runner, {
      onTestAnnotate: async (_: unknown, annotation: unknown) => annotation,
      onTestArtifactRecord: async (_: unknown, artifact: unknown) => artifact,
    });
    const [root] = await core.startTests([settings.major < 3 ? path : { filepath: path }], runner);
    api.vi.restoreAllMocks();
    for (const cleanup of state.cleanups) await cleanup();
    // A rejection that nobody handles is only announced once this turn of the loop is over.
    await new Promise((resolve) => setImmediate(resolve));
    await closeEnvironment();
    const isDuts =
      loadFailure(loadError) || loadError instanceof FileSkipped || loadError instanceof CheckFailure;
    if (!file.notes.declined && isDuts) throw loadError;
    if (!file.notes.declined) close(file, results, root);
  } catch (error) {
    doubt(`Vitest's core did not start: ${(error as Error)?.message}`);
    if (!file.notes.declined) throw error;
  } finally {
    stopActing();
    // One that Vitest has left would cost the host.
    for (const timer of state.timers) clearTimeout(timer);
  }
  await endIfHeldOpen();
  return main;
}

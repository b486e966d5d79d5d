// What a worker of Vitest's sets up around a file: its state, the environment and the globals.
// These are private interfaces, so only the tested versions come here unless the user insists.
import { Console } from "node:console";
import { basename, dirname, isAbsolute, join, resolve } from "node:path";
import { Writable } from "node:stream";
import { runInThisContext } from "node:vm";
import { type Foreign, revivingPatterns, type VitestSettings } from "../../../protocol/runners.ts";
import type { Modules } from "../../core/state/modules.ts";
import type { TestFile } from "../../core/state/test-file.ts";

/** These three are booleans in `import.meta.env`, and "1" or "" in the environment. */
const isSwitch = (name: string | symbol): boolean => name === "DEV" || name === "PROD" || name === "SSR";

/** Defines a global as Vitest does: out of sight of `Object.keys`. */
export function hide(name: string, value: unknown): void {
  Object.defineProperty(globalThis, name, { value, configurable: true, writable: true });
}

function metaEnvOf(env: NodeJS.ProcessEnv): Record<string, unknown> {
  return new Proxy(env, {
    get: (_, name) => (isSwitch(name) ? Boolean(env[name as string]) : Reflect.get(env, name)),
    set: (_, name, value) => Reflect.set(env, name, isSwitch(name) ? (value ? "1" : "") : value),
  });
}

/** The worker's state, which all of Vitest's modules look for in a global. */
export function provideState(file: TestFile, modules: Modules, settings: VitestSettings): Foreign {
  const { path, update } = file.options;
  const config = JSON.parse(settings.config, revivingPatterns);
  // A snapshot that a run writes for itself would pass whatever the value is.
  config.snapshotOptions.updateSnapshot = update ? "all" : "none";
  config.bail = 0;
  if (file.options.globals !== "0") config.globals = true;
  process.env.NODE_ENV ??= "test";
  Object.assign(process.env, {
    TEST: "true",
    VITEST: "true",
    VITEST_MODE: "RUN",
    VITEST_POOL_ID: "1",
    VITEST_WORKER_ID: "1",
  });
  modules.metaEnv = Object.assign(metaEnvOf(process.env), config.env);
  const answers: Foreign = {
    resolveSnapshotPath: (test: string) => join(dirname(test), "__snapshots__", `${basename(test)}.snap`),
    resolveSnapshotRawPath: (test: string, name: string) =>
      isAbsolute(name) ? name : resolve(dirname(test), name),
  };
  // `vi.resetModules` goes through Vitest's own list of modules, and `vi.dynamicImportSettled` looks into it.
  const list = {
    forEach: () => modules.reset({ packages: false, mocks: false }),
    values: () => [],
    [Symbol.iterator]: () => [].values(),
  };
  const state = {
    ctx: { pool: config.pool, projectName: config.name, config, files: [{ filepath: path }] },
    config,
    filepath: path,
    providedContext: settings.provided,
    metaEnv: modules.metaEnv,
    environment: undefined,
    moduleCache: list,
    evaluatedModules: { idToModuleMap: list },
    resolvingModules: new Set(),
    moduleExecutionInfo: new Map(),
    durations: { environment: 0, prepare: 0 },
    rpc: new Proxy(answers, {
      get:
        (_, name) =>
        async (...args: unknown[]) =>
          answers[name]?.(...args),
    }),
    timers: [],
    cleanups: [] as (() => unknown)[],
    onCleanup: (cleanup: () => unknown): unknown => state.cleanups.push(cleanup),
    onCancel: () => () => {},
    onFilterStackTrace: (stack: string) => stack,
  };
  hide("__vitest_worker__", state);
  if (config.serializedDefines) runInThisContext(`(() => {\n${config.serializedDefines}})()`);
  return state;
}

/** Vitest keeps the `setTimeout` that it finds as it loads. Each timer that it starts with that goes into `timers`. */
export async function noteTimers<T>(timers: NodeJS.Timeout[], load: () => Promise<T>): Promise<T> {
  const { setTimeout } = globalThis;
  const noting = (...args: Parameters<typeof setTimeout>): unknown =>
    timers[timers.push(setTimeout(...args)) - 1];
  Object.assign(globalThis, { setTimeout: noting });
  try {
    return await load();
  } finally {
    Object.assign(globalThis, { setTimeout });
  }
}

/** Sets up jsdom or the like, as the file's comment or the configuration asks. Gives what takes it away. */
export async function openEnvironment(
  state: Foreign,
  { environment: usual }: VitestSettings,
  source: string,
  loadEnvironments: () => Promise<Foreign>,
): Promise<() => unknown> {
  const name = /@(?:vitest|jest)-environment\s+([\w-]+)\b/.exec(source)?.[1] ?? usual;
  const own = /@(?:vitest|jest)-environment-options\s+(\{.*\})/.exec(source)?.[1];
  const options = own
    ? { [name === "happy-dom" ? "happyDOM" : name]: JSON.parse(own) }
    : state.config.environmentOptions;
  hide("__vitest_environment__", name);
  state.environment = { name, viteEnvironment: "ssr", transformMode: "ssr" };
  process.env.SSR = name === "node" ? "1" : "";
  if (name === "node") return () => {};
  state.environment = (await loadEnvironments())[name];
  if (!state.environment) throw new Error(`a host has no environment ${name}. Set DUT_RUNNER=own`);
  const { teardown } = await state.environment.setup(globalThis, options ?? {});
  return () => teardown(globalThis);
}

/** Gives the file what it would find in a worker. The result puts back what must not outlast the tests. */
export function actAsWorker(
  file: TestFile,
  require: NodeJS.Require,
  onUnhandled: (error: unknown, kind: string) => void,
): () => void {
  const { exit } = process;
  process.exit = (status = process.exitCode || 0) => {
    throw new Error(`process.exit unexpectedly called with "${status}"`);
  };
  // Vitest's console does not go through process.stdout, which a test may spy on.
  const stream = new Writable({
    decodeStrings: false,
    write: (text, _, done) => done(void file.print(String(text))),
  });
  globalThis.console = Object.assign(new Console({ stdout: stream, stderr: stream }), { Console });
  const lazily = (name: string): PropertyDescriptor => ({ get: () => require(`node:${name}`) });
  const required = {
    util: lazily("util"),
    timers: lazily("timers"),
    timersPromises: lazily("timers/promises"),
  };
  hide(
    "__vitest_required__",
    Object.defineProperties(
      { syncBuiltinESMExports: () => require("node:module").syncBuiltinESMExports() },
      required,
    ),
  );
  const listeners = Object.entries({
    uncaughtException: "Uncaught Exception",
    unhandledRejection: "Unhandled Rejection",
  }).map(([event, kind]) => {
    // A test that has a listener of its own handles the error by itself.
    const listener = (error: unknown): unknown =>
      process.listenerCount(event) > 1 || onUnhandled(error, kind);
    process.on(event, listener);
    return [event, listener] as const;
  });
  // The line to Vitest keeps a worker alive, so there a timer fires even after `unref`.
  const line = setInterval(() => {}, 2 ** 30);
  return () => {
    clearInterval(line);
    process.exit = exit;
    if (process.exitCode !== undefined) process.exitCode = undefined;
    for (const [event, listener] of listeners) process.off(event, listener);
  };
}

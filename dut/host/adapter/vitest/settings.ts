// What dut makes of each setting of a vitest.config: it follows it, has no use for it, or refuses it.
import { isCi } from "../../../shared/ci.ts";
import { currentFile } from "../../core/state/current.ts";
import { takeSettings } from "../common/settings.ts";
import type { Foreign } from "./packages.ts";

/** The settings under `test` that dut follows, as they stand now. */
export const settings: Record<string, Foreign> = {
  testTimeout: 5000,
  hookTimeout: 10_000,
  retry: 0,
  allowOnly: !isCi(),
  globals: false,
  clearMocks: false,
  mockReset: false,
  restoreMocks: false,
  unstubEnvs: false,
  unstubGlobals: false,
  fakeTimers: {},
  snapshotFormat: {},
  snapshotSerializers: [],
  chaiConfig: {},
  expect: {},
  env: {},
  environment: "node",
  environmentOptions: {},
  setupFiles: [],
};

const words = (text: string): Set<string> => new Set(text.trim().split(/\s+/));

/** These choose the files, or say how to build, schedule and report. All that is up to make and dut. */
const OF_THE_RUNNER = words(`
  include exclude dir name root watch watchExclude forceRerunTriggers passWithNoTests bail cache coverage benchmark
  reporters outputFile silent hideSkippedTests onConsoleLog onStackTrace printConsoleTrace disableConsoleIntercept
  diff slowTestThreshold logHeapUsage includeTaskLocation ui open api pool poolOptions isolate threads maxWorkers
  minWorkers maxConcurrency fileParallelism teardownTimeout css`);
const OF_THE_BUILD = words(`
  root base build server preview publicDir cacheDir logLevel clearScreen optimizeDeps css appType worker`);

const PATHS = "Give the same names as paths in tsconfig.json";
const ADVICE: Record<string, string> = {
  alias: PATHS,
  "resolve.alias": PATHS,
  "resolve.conditions": "Give them as --conditions in DUT_LD_FLAGS",
  define: "Give them as --define in DUT_CC_FLAGS",
  esbuild: "Give its options in DUT_CC_FLAGS or tsconfig.json",
  globalSetup: "Name the module in DUT_SETUP",
  execArgv: "Give them in DUT_LD_FLAGS",
  poolOptions: "Give its execArgv in DUT_LD_FLAGS",
  typecheck: "Check the types with make dut_types",
  sequence: "For a random order there is DUT_ORDER",
};

function isUnset(value: unknown): boolean {
  if (Array.isArray(value)) return value.flat(9).every(isUnset);
  return !value || (typeof value === "object" && Object.keys(value).length === 0);
}

function changesVerdicts(key: string, value: Foreign): boolean {
  if (isUnset(value)) return false;
  if (key === "typecheck" || key === "browser") return Boolean(value.enabled);
  if (key === "poolOptions") return Object.values<Foreign>(value).some((pool) => !isUnset(pool?.execArgv));
  // A project that is a folder has a config of its own, which is the nearest one for its tests.
  if (key === "projects") return value.some((project: unknown) => typeof project !== "string");
  // Module mocks reach the packages that are inlined.
  if (key === "server" || key === "deps") return !isUnset((value.deps ?? value).inline);
  if (key === "globalSetup") return currentFile().options.setup === "";
  if (key === "resolve.tsconfigPaths") return false;
  return !OF_THE_RUNNER.has(key);
}

/** Takes over the settings of a config, and refuses those that dut would have to ignore. */
export function adopt(config: Foreign, name: string): void {
  const { resolve = {}, test = {}, ...top } = config;
  const all = Object.fromEntries([
    ...Object.entries(test),
    ...Object.entries(top).filter(([key]) => !OF_THE_BUILD.has(key)),
    ...Object.entries(resolve).map(([key, value]) => [`resolve.${key}`, value]),
  ]);
  const isRead = (key: string, value: unknown): boolean => key in settings || !changesVerdicts(key, value);
  for (const [key, value] of Object.entries(takeSettings(name, all, isRead, ADVICE)))
    if (key in settings && value !== undefined) settings[key] = value;
}

import { statSync } from "node:fs";
import { splitWords } from "../text/words.ts";
import { withoutCFlags } from "./c-flags.ts";
import {
  asAmount,
  asCount,
  asFlags,
  asPercent,
  asPositive,
  asReport,
  asRounds,
  asShard,
  asSuffix,
  asSwitch,
  asText,
  oneOf,
} from "./parsers.ts";
import { asRunners, isRunnerVariable, RUNNERS } from "./runners.ts";

export interface Setting<T> {
  /** The make variable. Its flag follows from it: DUT_TESTS_DIR is --tests-dir. */
  variable: `DUT_${string}`;
  help: string;
  /** The default, as a user would write it. */
  fallback: string | (() => string);
  /** A default that no plain text stands for, in words. */
  fallbackInWords?: string;
  /** Turns text into a value, or throws what is wanted instead. */
  parse(text: string): T;
  /** Whether it may change a file's result, so that dut_changed runs every file when it changes. */
  isInput: boolean;
  /** Whether all shards of a run, and dut_merge, must agree on it. */
  isShardCondition: boolean;
  /** Whether the command that runs one file again repeats it. */
  isInRerun: boolean;
  /** Whether a running file gets it among its options. */
  reachesFiles: boolean;
}

type Traits = Partial<Omit<Setting<unknown>, "variable" | "help" | "parse">>;

function setting<T, const Own extends Traits = Record<never, never>>(
  variable: `DUT_${string}`,
  help: string,
  parse: (text: string) => T,
  traits?: Own,
): Setting<T> & NoInfer<Own> {
  const usual = {
    fallback: "",
    isInput: true,
    isShardCondition: false,
    isInRerun: true,
    reachesFiles: false,
  };
  return { variable, help, parse, ...usual, ...(traits as Own) };
}

function newSeed(): string {
  return String(Math.floor(Math.random() * 1e9));
}

function defaultTestsDir(): string {
  return statSync("dut_tests", { throwIfNoEntry: false })?.isDirectory() ? "dut_tests" : "tests";
}

function defaultSources(): string {
  return statSync("src", { throwIfNoEntry: false })?.isDirectory() ? "src" : "";
}

function defaultReport(): string {
  return (require("node:tty") as typeof import("node:tty")).isatty(1) ? "pretty" : "tap";
}

/** Every setting. Defaults, validation, flags, dut_info and dut_help all come from here. */
export const SETTINGS = {
  testsDir: setting("DUT_TESTS_DIR", "The folder of the tests", asText, {
    fallback: defaultTestsDir,
    fallbackInWords: "dut_tests if that exists, else tests",
  }),
  tests: setting("DUT_TESTS", "The tests, as paths, patterns and folders; ! leaves out", splitWords, {
    isInput: false,
  }),
  byStatus: setting("DUT_BY_STATUS", "Tests that print no TAP: status 0 passes, 77 skips", splitWords, {
    isShardCondition: true,
  }),
  runners: setting(RUNNERS, "The command for tests with a suffix, as in DUT_RUN.lua=./lua", asRunners, {
    isShardCondition: true,
    isInRerun: false,
  }),
  inFolder: setting("DUT_IN_FOLDER", "Programs that run in their own folder", splitWords, {
    isShardCondition: true,
  }),
  packages: setting(
    "DUT_PACKAGES",
    "Folders that are the working folder of the tests below them",
    splitWords,
    {
      isShardCondition: true,
    },
  ),
  buildDir: setting("DUT_BUILD_DIR", "The folder for compiled files and results", asText, {
    fallback: ".dut",
  }),
  objs: setting(
    "DUT_OBJS",
    "What make builds before the tests",
    (text) => (text.match(/(?:\\ |\S)+/g) ?? []).map((name) => name.replaceAll("\\ ", " ")),
    { reachesFiles: true },
  ),
  srcSuf: setting(
    "DUT_SRC_SUF",
    "The suffixes of tests in TypeScript and JavaScript",
    (text) => text.split(/\s+/).map(asSuffix),
    {
      fallback: ".ts .mts .cts .tsx .js .mjs .cjs .jsx",
    },
  ),
  objSuf: setting("DUT_OBJ_SUF", "The suffix of compiled files", asSuffix, { fallback: ".js" }),
  ccFlags: setting("DUT_CC_FLAGS", "esbuild flags, such as --define:DEBUG=true", withoutCFlags(asFlags), {
    isShardCondition: true,
  }),
  ldFlags: setting("DUT_LD_FLAGS", "Node flags for test files", withoutCFlags(asFlags), {
    isShardCondition: true,
  }),
  ldLibs: setting(
    "DUT_LD_LIBS",
    "Modules loaded before each file: paths or packages",
    withoutCFlags(splitWords),
    {
      isShardCondition: true,
    },
  ),
  globals: setting(
    "DUT_GLOBALS",
    "1, vitest, jest or mocha: describe, it and the like are globals",
    oneOf("0", "1", "vitest", "jest", "mocha"),
    { fallback: "0", isShardCondition: true, reachesFiles: true },
  ),
  runner: setting(
    "DUT_RUNNER",
    "Who runs the files of Vitest, Jest and Mocha: own (that runner), dut or auto",
    oneOf("auto", "own", "dut"),
    {
      fallback: "auto",
      isShardCondition: true,
    },
  ),
  runnerFlags: setting("DUT_RUNNER_FLAGS", "Flags for that runner, such as --config", splitWords, {
    isShardCondition: true,
  }),
  ignoredConfig: setting("DUT_IGNORE_CONFIG", "Settings of a framework's config to pass over", splitWords, {
    isShardCondition: true,
  }),
  node: setting("DUT_NODE", "The Node to use", asText, { fallback: "node" }),
  epsilon: setting("DUT_EPSILON", "The relative tolerance of float checks", asAmount, {
    fallback: "1e-5",
    isShardCondition: true,
    reachesFiles: true,
  }),
  only: setting(
    "DUT_ONLY",
    "Files to run: numbers, ranges, parts of names, path:line; ! leaves out",
    asText,
    {
      isInput: false,
    },
  ),
  tags: setting("DUT_TAGS", "Files and cases to run, by their tags; ! leaves out", asText, {
    isInput: false,
    isShardCondition: true,
  }),
  report: setting("DUT_REPORT", "The report: pretty, tap, gnu, json, or a module's path", asReport, {
    fallback: defaultReport,
    fallbackInWords: "pretty on a terminal, else tap",
    isInput: false,
    isInRerun: false,
  }),
  verbose: setting("DUT_VERBOSE", "1: show all output as it comes", asSwitch, {
    fallback: "0",
    isInput: false,
  }),
  strict: setting("DUT_STRICT", "1: warnings, skips, TEST.only and flaky files fail the run", asSwitch, {
    fallback: "0",
    isShardCondition: true,
    reachesFiles: true,
  }),
  timeout: setting("DUT_TIMEOUT", "Seconds for one file; 0 for no limit", asAmount, {
    fallback: "60",
    isShardCondition: true,
  }),
  isolate: setting(
    "DUT_ISOLATE",
    "auto, or process: a new process for every file",
    oneOf("auto", "process"),
    { fallback: "auto" },
  ),
  loader: setting("DUT_LOADER", "dut, or node: Node's own module loader", oneOf("dut", "node"), {
    fallback: "dut",
    isShardCondition: true,
    reachesFiles: true,
  }),
  explain: setting(
    "DUT_EXPLAIN",
    "1: say why a file gets a new process, goes to its own runner, or is not reused",
    asSwitch,
    {
      fallback: "0",
      isInput: false,
    },
  ),
  order: setting(
    "DUT_ORDER",
    "The order of files: strict, needs (side by side) or random",
    oneOf("strict", "needs", "random"),
    {
      fallback: "strict",
      isInput: false,
      reachesFiles: true,
    },
  ),
  seed: setting("DUT_SEED", "The seed of everything random", asCount, {
    fallback: newSeed,
    fallbackInWords: "a new one for each run",
    isInput: false,
    reachesFiles: true,
  }),
  repeat: setting("DUT_REPEAT", "Runs of the suite; -1: until one fails", asRounds, {
    fallback: "1",
    isInput: false,
    isInRerun: false,
  }),
  retry: setting("DUT_RETRY", "More tries for a file that fails; if one passes, it is flaky", asCount, {
    fallback: "0",
    isInput: false,
    isInRerun: false,
  }),
  shard: setting("DUT_SHARD", "The part of the files to run, such as 2/4", asShard, {
    isInput: false,
    isInRerun: false,
  }),
  shardDir: setting("DUT_SHARD_DIR", "The folder of shard results", asText, {
    fallbackInWords: "dut-shards in DUT_BUILD_DIR",
    isInput: false,
    isInRerun: false,
  }),
  shardTimes: setting(
    "DUT_SHARD_TIMES",
    "The JUnit file of an earlier run, by which shards get equal work",
    asText,
    {
      isInput: false,
      isInRerun: false,
    },
  ),
  junit: setting("DUT_JUNIT", "Where to write JUnit XML", asText, { isInput: false, isInRerun: false }),
  html: setting("DUT_HTML", "Where to write a page that shows the run", asText, {
    isInput: false,
    isInRerun: false,
  }),
  coverageMin: setting("DUT_COVERAGE_MIN", "The least percentage of lines and of branches", asPercent, {
    fallback: "0",
    isInput: false,
    isInRerun: false,
  }),
  coverageSrc: setting(
    "DUT_COVERAGE_SRC",
    "Sources that count even if never loaded; ! leaves out",
    splitWords,
    { fallback: defaultSources, fallbackInWords: "src, if that exists", isInput: false },
  ),
  wrap: setting("DUT_WRAP", "A command put before each test process", splitWords, { isShardCondition: true }),
  wrapObjs: setting(
    "DUT_WRAP_OBJS",
    "A command put before each program of DUT_OBJS, such as valgrind",
    splitWords,
    {
      isShardCondition: true,
      reachesFiles: true,
    },
  ),
  inspect: setting("DUT_INSPECT", "1: wait for a debugger, with time-outs off", asSwitch, {
    fallback: "0",
    reachesFiles: true,
  }),
  setup: setting("DUT_SETUP", "A module whose setup and teardown run around the whole run", asText, {
    isShardCondition: true,
    reachesFiles: true,
  }),
  cases: setting(
    "DUT_CASE",
    "Cases to run or list: starts of names, with * for any text, or numbers; ! leaves out",
    asText,
    { isShardCondition: true, reachesFiles: true },
  ),
  slow: setting("DUT_SLOW", "A case that takes more milliseconds fails; 0 for no limit", asAmount, {
    isShardCondition: true,
    fallback: "0",
    reachesFiles: true,
  }),
  update: setting("DUT_UPDATE", "1: write golden files and snapshots", asSwitch, {
    isShardCondition: true,
    fallback: "0",
    isInput: false,
    isInRerun: false,
    reachesFiles: true,
  }),
  fuzzTime: setting("DUT_FUZZ_TIME", "Seconds that dut_fuzz gives each FUZZ", asPositive, {
    fallback: "10",
    isInput: false,
  }),
  fuzzTimeout: setting("DUT_FUZZ_TIMEOUT", "Seconds for one input of dut_fuzz; 0 for no limit", asAmount, {
    fallback: "5",
    isInput: false,
  }),
  name: setting("DUT_NAME", "The name of the file that dut_new makes", asText, { isInput: false }),
};

export type Settings = { [Key in keyof typeof SETTINGS]: ReturnType<(typeof SETTINGS)[Key]["parse"]> };

/** The settings that a running file gets. */
export type FileSettings = {
  [Key in keyof Settings as (typeof SETTINGS)[Key] extends { reachesFiles: true }
    ? Key
    : never]: Settings[Key];
};

/** The settings whose rows have some trait, each with its value. */
export function settingsWhere(
  settings: Settings,
  hasTrait: (row: Setting<unknown>) => boolean,
): { key: string; variable: string; value: unknown }[] {
  return Object.entries<Setting<unknown>>(SETTINGS)
    .filter(([, row]) => hasTrait(row))
    .map(([key, { variable }]) => ({ key, variable, value: settings[key as keyof Settings] }));
}

/** The names of all variables. */
export const VARIABLES: string[] = Object.values(SETTINGS).map(({ variable }) => variable);

/** Whether a variable is a setting, or a member of DUT_RUN.SUFFIX. */
export const isSettingVariable = (name: string): boolean =>
  VARIABLES.includes(name) || isRunnerVariable(name);

/** The command-line flag for a variable. */
export function flagOf(variable: string): string {
  return variable.replace(/^DUT_(\w+)/, (_, name: string) => `--${name.toLowerCase().replaceAll("_", "-")}`);
}

/** A setting's default, for people. It is empty if there is none. */
export function defaultOf({ fallback, fallbackInWords }: Setting<unknown>): string {
  return fallbackInWords ?? (typeof fallback === "string" ? fallback : "");
}

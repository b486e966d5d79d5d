// The project's Jest configuration. Each setting is honoured, has no bearing on a verdict, or is refused.
import { readFileSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { statOf } from "../../../shared/disk/files.ts";
import { isThenable } from "../../core/checks/arguments.ts";
import { currentFile } from "../../core/state/current.ts";
import { notSupported } from "../common/failure.ts";
import { requireFrom } from "../common/packages.ts";
import { takeSettings } from "../common/settings.ts";
import { apart } from "./packages.ts";

/** The settings that dut honours. */
export interface Config {
  rootDir: string;
  roots?: string[];
  testTimeout?: number;
  clearMocks?: boolean;
  resetMocks?: boolean;
  restoreMocks?: boolean;
  resetModules?: boolean;
  setupFiles?: string[];
  setupFilesAfterEnv?: string[];
  snapshotSerializers?: string[];
  snapshotFormat?: object;
  fakeTimers?: { enableGlobally?: boolean; legacyFakeTimers?: boolean };
  globals?: object;
  moduleNameMapper?: Record<string, string | string[]>;
}
type Settings = Record<string, unknown>;

const FILES = ["js", "ts", "mjs", "mts", "cjs", "cts", "json"].map((suffix) => `jest.config.${suffix}`);
const HONOURED =
  /^(rootDir|roots|testTimeout|(clear|reset|restore)Mocks|resetModules|setupFiles(AfterEnv)?|snapshot(Serializers|Format)|fakeTimers|globals|moduleNameMapper|preset)$/;
/** These choose files, or shape reports and the use of the machine, for which dut has variables of its own. */
const WITHOUT_BEARING =
  /^(test(Match|Regex|PathIgnorePatterns|Sequencer|ResultsProcessor|LocationInResults)|(collectC|forceC|c)overage.*|watch.*|notify.*|cache.*|max(Workers|Concurrency)|worker.*|(transform|modulePath)IgnorePatterns|moduleFileExtensions|extensionsToTreatAsEsm|reporters|verbose|silent|bail|ci|displayName|id|prettierPath|slowTestThreshold|errorOnDeprecated|injectGlobals|forceExit|detectOpenHandles|openHandlesTimeout|passWithNoTests|noStackTrace|showSeed|\$schema)$/;
const COMPILERS =
  /(^|\/)(ts-jest|babel-jest|@swc\/jest|@swc-node\/jest|esbuild-jest|jest-esbuild|@sucrase\/jest-plugin)(\/|$)/;
const NODE = /(^|\/)(jest-environment-)?node(\/build\/index\.js)?$/;

/** For some settings, the values that ask for what dut does anyway. */
const AS_DUT_DOES: Record<string, (value: never) => boolean> = {
  testEnvironment: (name: string) => NODE.test(name),
  testRunner: (name: string) => name.includes("jest-circus"),
  globalSetup: () => setup !== "",
  globalTeardown: () => setup !== "",
  timers: (kind: string) => kind === "real",
  moduleDirectories: (names: string[]) => names.every((name) => name === "node_modules"),
  transform: (table: Settings) =>
    Object.values(table).every((entry) => COMPILERS.test(`${[entry].flat()[0]}`)),
};
const INSTEAD: Record<string, string> = {
  globalSetup: "Use DUT_SETUP",
  globalTeardown: "Use DUT_SETUP",
  projects: "Name the tests of all projects in DUT_TESTS",
  randomize: "Use DUT_ORDER=random",
  modulePaths: "Use paths in tsconfig.json",
  moduleDirectories: "Use paths in tsconfig.json",
  transform: "dut compiles JavaScript and TypeScript itself, and nothing else",
  testEnvironment: "Tests run in Node's own environment",
};

const { root, path, ignoredConfig, setup } = currentFile().options;

function load(specifier: string, from: string): Settings {
  const exports = apart(() => requireFrom(from)(specifier));
  const value = exports?.default ?? exports;
  const settings = typeof value === "function" ? value() : value;
  if (isThenable(settings)) notSupported(`the asynchronous configuration in ${relative(root, specifier)}`);
  return settings;
}

/** The configuration nearest to the test file, up to the folder where make runs. */
function find(folder: string): { source: string; settings: Settings } | undefined {
  const file = FILES.map((name) => join(folder, name)).find((candidate) => statOf(candidate));
  if (file) return { source: file, settings: load(file, path) };
  const manifest = join(folder, "package.json");
  const settings = statOf(manifest) && JSON.parse(readFileSync(manifest, "utf8")).jest;
  if (typeof settings === "string") {
    const source = resolve(folder, settings);
    return { source, settings: load(source, path) };
  }
  if (settings) return { source: manifest, settings };
  return folder === root || folder === dirname(folder) ? undefined : find(dirname(folder));
}

function withPreset(settings: Settings, rootDir: string): Settings {
  const name = (settings.preset as string | undefined)?.replace("<rootDir>", rootDir);
  // These only choose a compiler, and would load all of TypeScript to say so.
  if (!name || ignoredConfig.includes("preset") || /^ts-jest(\/|$)/.test(name)) return settings;
  const preset = load(
    /\.(c?js|json)$/.test(name) ? name : `${name}/jest-preset`,
    join(rootDir, "package.json"),
  );
  const merged = { ...preset, ...settings };
  for (const key of ["setupFiles", "setupFilesAfterEnv"])
    merged[key] = [preset[key] ?? [], settings[key] ?? []].flat();
  for (const key of ["moduleNameMapper", "transform", "globals"])
    merged[key] = Object.assign({}, settings[key], preset[key], settings[key]);
  return merged;
}

/** The environment that the comment at the top of the test file asks for. */
function environmentOfFile(): string | undefined {
  if (ignoredConfig.includes("testEnvironment")) return undefined;
  const [comment = ""] = /^\s*\/\*[\s\S]*?\*\//.exec(readFileSync(path, "utf8")) ?? [];
  const [, name] = /@jest-environment[ \t]+([^\s*]+)/.exec(comment) ?? [];
  if (name && !NODE.test(name)) notSupported(`@jest-environment ${name}`, INSTEAD.testEnvironment);
  if (comment.includes("@jest-environment-options")) notSupported("@jest-environment-options");
  return name;
}

function isUnset(value: unknown): boolean {
  return !value || (typeof value === "object" && Object.keys(value).length === 0);
}

function read(): Config {
  const testEnvironment = environmentOfFile();
  const found = find(dirname(path));
  if (!found) return { rootDir: root };
  const rootDir = resolve(dirname(found.source), (found.settings.rootDir as string | undefined) ?? "");
  const settings = { ...withPreset(found.settings, rootDir), ...(testEnvironment && { testEnvironment }) };
  const isRead = (key: string, value: unknown): boolean =>
    HONOURED.test(key) ||
    WITHOUT_BEARING.test(key) ||
    isUnset(value) ||
    AS_DUT_DOES[key]?.(value as never) === true;
  return { ...takeSettings(relative(root, found.source), settings, isRead, INSTEAD), rootDir };
}

// A configuration may read these too.
process.env.NODE_ENV ??= "test";
process.env.JEST_WORKER_ID ??= "1";

export const config: Config = read();

/** A path or a specifier of the configuration, with `<rootDir>` filled in. */
export function expandRoot(text: string): string {
  return text.startsWith("<rootDir>") ? join(config.rootDir, text.slice("<rootDir>".length)) : text;
}

/** Loads a module that the configuration names. */
export function loadConfigured(specifier: string): unknown {
  return requireFrom(join(config.rootDir, "package.json"))(expandRoot(specifier));
}

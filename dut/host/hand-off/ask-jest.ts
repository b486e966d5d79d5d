// What Jest's configuration says of some files. A setting counts as given if it differs from Jest's own default.
import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, dirname, join, resolve } from "node:path";
import picomatch from "picomatch";
import type { ConfigAnswer, ConfigQuestion, FileConfig } from "../../protocol/hand-off.ts";
import type { Foreign, JestSettings } from "../../protocol/runners.ts";
import { statOf } from "../../shared/disk/files.ts";
import { isWithin } from "../../shared/disk/project.ts";
import { words } from "./words.ts";

/** The settings that a host honours just as Jest does. */
const HONOURED = words(
  "rootDir roots testTimeout clearMocks resetMocks restoreMocks maxConcurrency waitForUnhandledRejections",
);

/** Those that it honours with dut's own loader, in the realm of Node. */
const UNSURE = words(`
  resetModules setupFiles setupFilesAfterEnv snapshotSerializers snapshotFormat fakeTimers globals moduleNameMapper preset transform
  transformIgnorePatterns modulePathIgnorePatterns moduleFileExtensions extensionsToTreatAsEsm injectGlobals errorOnDeprecated
  collectCoverage testResultsProcessor`);

/** These choose files, or shape reports and the use of the machine, for which dut has variables of its own. */
const WITHOUT_BEARING =
  /^(test(Match|Regex|PathIgnorePatterns|Sequencer|LocationInResults|FailureExitCode)|(collectC|forceC|c)overage.+|watch.*|notify.*|cache.*|maxWorkers|worker.*|runInBand|reporters|verbose|silent|bail|ci|updateSnapshot|displayName|id|cwd|projects|seed|prettierPath|slowTestThreshold|forceExit|detectOpenHandles|openHandlesTimeout|passWithNoTests|noStackTrace|showSeed|expand)$/;

const COMPILERS =
  /(^|\/)(ts-jest|babel-jest|@swc\/jest|@swc-node\/jest|esbuild-jest|jest-esbuild|@sucrase\/jest-plugin)(\/|$)/;
const onlyCompiles = (transformers: unknown[]): boolean =>
  transformers.every((entry) => COMPILERS.test(`${[entry].flat()[0]}`));

const require = createRequire(import.meta.url);

/** What `jest --showConfig` prints. Jest ends the process after that, and would run the tests if `exit` returned. */
async function showConfig(folder: string, flags: string[]): Promise<Foreign> {
  const { exit, stdout, stderr } = process;
  const printed: string[] = [];
  const write = (text: unknown, ...rest: Foreign[]): boolean => {
    printed.push(String(text));
    rest.find((last) => typeof last === "function")?.();
    return true;
  };
  for (const stream of [stdout, stderr]) Object.assign(stream, { write });
  process.exit = () => {
    throw new Error("Jest has ended");
  };
  await require(folder)
    .run([...flags, "--showConfig"])
    .catch(() => {});
  for (const stream of [stdout, stderr]) Reflect.deleteProperty(stream, "write");
  Object.assign(process, { exit }).removeAllListeners("exit");
  const shown = printed.find((text) => /^\{\s+"configs"/.test(text));
  if (!shown) throw printed.join("");
  return JSON.parse(shown);
}

/** The configuration as a flag, without DUT_IGNORE_CONFIG and without what only names a compiler. */
async function reducedConfig(file: string, ignored: string[]): Promise<string> {
  const loaded = require("tsx/cjs/api").require(file, file);
  const found = basename(file) === "package.json" ? loaded.jest : (loaded.default ?? loaded);
  if (typeof found === "string") return reducedConfig(resolve(dirname(file), found), ignored);
  const config = { ...(await (typeof found === "function" ? found() : found)) };
  if (/^ts-jest(\/|$)/.test(config.preset)) delete config.preset;
  if (onlyCompiles(Object.values(config.transform ?? {}))) delete config.transform;
  for (const key of ignored) delete config[key];
  return `--config=${JSON.stringify({ ...config, rootDir: resolve(dirname(file), config.rootDir ?? "") })}`;
}

/** Whether Babel has a configuration for a file. */
function hasBabelConfig(file: string, rootDir: string): boolean {
  for (let folder = dirname(file); isWithin(folder, rootDir) && folder !== "/"; folder = dirname(folder)) {
    if (readdirSync(folder).some((name) => /^(\.babelrc|babel\.config\.)/.test(name))) return true;
    const manifest = join(folder, "package.json");
    if (statOf(manifest) && "babel" in JSON.parse(readFileSync(manifest, "utf8"))) return true;
  }
  return false;
}

/** The settings that differ from the defaults, and have a bearing. */
function givenIn(config: Foreign, plain: Foreign): string[] {
  const isDifferent = (key: string): boolean => JSON.stringify(config[key]) !== JSON.stringify(plain[key]);
  return Object.keys(config).filter(
    (key) => isDifferent(key) && !HONOURED.has(key) && !WITHOUT_BEARING.test(key),
  );
}

function configOf(file: string, { configs, globalConfig }: Foreign, plain: Foreign): FileConfig {
  const projects: Foreign[] = configs;
  const matches = (patterns: string[]): boolean => patterns.some((pattern) => new RegExp(pattern).test(file));
  const isGlobbed = (globs: string[]): boolean =>
    globs.reduce(
      (isIn, glob) =>
        /^!(?!\()/.test(glob)
          ? isIn && picomatch.isMatch(file, glob, { dot: true })
          : isIn || picomatch.isMatch(file, glob, { dot: true }),
      false,
    );
  const around = projects.filter(({ roots }) => roots.some((root: string) => isWithin(file, root)));
  const willing = around.filter(
    (own) => !matches(own.testPathIgnorePatterns) && !matches(own.modulePathIgnorePatterns),
  );
  const owners = willing.filter(
    ({ testMatch, testRegex }) => isGlobbed(testMatch) || matches([testRegex || []].flat()),
  );
  const project = owners[0] ?? willing[0] ?? projects[0];
  const [, transformer, options = {}] =
    project.transform.find(([pattern]: string[]) => matches([pattern ?? ""])) ?? [];
  const isIdleBabel =
    /\/babel-jest\//.test(transformer) &&
    Object.keys(options).length === 0 &&
    !hasBabelConfig(file, project.rootDir);
  const given = [
    ...new Set([...givenIn(project, plain.configs[0]), ...givenIn(globalConfig, plain.globalConfig)]),
  ];
  const isUnsure = (key: string): boolean =>
    UNSURE.has(key) &&
    (key !== "transform" || onlyCompiles(project.transform.map(([, name]: string[]) => name)));
  const { moduleNameMapper, modulePaths, moduleDirectories, resolver } = project;
  return {
    project: projects.indexOf(project),
    isUnknown: owners.length === 0,
    excludedBy: around.length > 0 && willing.length === 0 ? "testPathIgnorePatterns" : undefined,
    unread: [
      ...given.filter((key) => !isUnsure(key)),
      ...(owners.length > 1 ? ["several projects for one file"] : []),
    ],
    unsure: given.filter(isUnsure),
    compilesNothing: transformer === undefined || isIdleBabel,
    resolvesNames: Boolean(
      moduleNameMapper.length > 0 || modulePaths?.length || moduleDirectories.length > 1 || resolver,
    ),
  };
}

/** Asks Jest. */
export async function askJest({
  folder,
  flags,
  configFile,
  ignored,
  files,
}: ConfigQuestion): Promise<ConfigAnswer> {
  // Its command does the same before it reads a configuration.
  process.env.NODE_ENV ??= "test";
  const own = flags.filter((flag) => flag !== `--config=${configFile}`);
  const reducible = own.some((flag) => /^(-c|--config)(=|$)/.test(flag)) ? undefined : configFile;
  // A suite that was set up for dut need not have the compiler that its configuration names, or is written for.
  const whole =
    reducible && ignored.length > 0
      ? undefined
      : await showConfig(folder, flags).catch((error) => (reducible ? undefined : Promise.reject(error)));
  const shown =
    whole ?? (await showConfig(folder, [...own, await reducedConfig(String(reducible), ignored)]));
  const plain = await showConfig(folder, [
    `--config=${JSON.stringify({ rootDir: shown.globalConfig.rootDir })}`,
  ]);
  const circus = ["jestAdapterInit.js", "build/legacy-code-todo-rewrite/jestAdapterInit.js"]
    .map((name) => join(dirname(plain.configs[0].testRunner), name))
    .find(statOf);
  const settingsOf = (config: Foreign): JestSettings[] =>
    circus
      ? [{ name: "jest", circus, config, globalConfig: { ...shown.globalConfig, seed: undefined } }]
      : [];
  return {
    files: Object.fromEntries(files.map((file) => [file, configOf(file, shown, plain)])),
    projects: shown.configs.flatMap(settingsOf),
    needsDut: !whole,
    read: [],
  };
}

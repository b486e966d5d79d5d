// What Vitest's configuration says of some files. A setting counts as given if it differs from Vitest's own
// default, which a second Vitest without a configuration shows.
import { join, relative } from "node:path";
import { pathToFileURL } from "node:url";
import picomatch from "picomatch";
import type { ConfigAnswer, ConfigQuestion, FileConfig } from "../../protocol/hand-off.ts";
import { type Foreign, type VitestSettings, withPatterns } from "../../protocol/runners.ts";
import { isWithin } from "../../shared/disk/project.ts";
import { words } from "./words.ts";

/** The settings that a host honours. Most of them, Vitest's own core reads there. */
const HONOURED = words(`
  alias defines viteDefine serializedDefines env globals environmentOptions setupFiles testTimeout hookTimeout retry allowOnly clearMocks
  mockReset restoreMocks unstubEnvs unstubGlobals fakeTimers snapshotFormat snapshotOptions snapshotSerializers chaiConfig expect
  diff maxConcurrency passWithNoTests provide tags strictTags include exclude dir projects workspace`);

/** Those that only say where things are, or shape reports and the use of the machine. */
const WITHOUT_BEARING = words(`
  -- cliOptions providedOptions resolvedProjects root name color config configFile reporters reporter outputFile silent hideSkippedTests slowTestThreshold logHeapUsage
  includeTaskLocation printConsoleTrace onStackTrace watch run forceRerunTriggers watchTriggerPatterns cache attachmentsDir
  maxWorkers minWorkers fileParallelism teardownTimeout benchmark css ui open api bail`);

/** Settings that matter only in some of their forms. */
const MATTERS: Record<string, (value: Foreign) => boolean> = {
  coverage: ({ enabled }) => enabled,
  typecheck: ({ enabled }) => enabled,
  browser: ({ enabled }) => enabled,
  environment: (name) => !["node", "jsdom", "happy-dom"].includes(name),
  sequence: ({ shuffle }) => Boolean(shuffle),
};

const OF_VITE =
  "esbuild oxc json assetsInclude ssr.noExternal ssr.external ssr.resolve resolve.conditions resolve.mainFields resolve.extensions resolve.dedupe resolve.preserveSymlinks".split(
    " ",
  );
const PATHS_PLUGIN = "vite-tsconfig-paths";

/** A value as text, without what only tells where its project is. */
function textOf(value: unknown, root: string): string {
  const seen = new Set<unknown>();
  const text = JSON.stringify(value, (_, part) => {
    if (typeof part === "function" || part instanceof RegExp) return String(part);
    if (typeof part !== "object" || part === null) return part;
    if (seen.has(part)) return undefined;
    seen.add(part);
    return part;
  });
  return (text ?? "").replaceAll(root, "");
}

const viteOf = (project: Foreign): Foreign => (project.vite ?? project.server).config;
const pluginsOf = (project: Foreign): string[] => viteOf(project).plugins.map(({ name }: Foreign) => name);

/** The settings of a project that a host does not honour. */
function unreadIn(project: Foreign, plain: Foreign, global: Foreign): string[] {
  const differs = (read: (owner: Foreign) => unknown): boolean =>
    textOf(read(project), project.config.root) !== textOf(read(plain), plain.config.root);
  // Version 3 derives these two from other settings.
  for (const { config } of [project, plain])
    Object.assign(config.server?.deps ?? {}, { inlineFiles: [], cacheDir: "" });
  const own = Object.keys({ ...plain.config, ...project.config }).filter((key) => {
    // A key of one letter is the short form of a flag.
    if (key.length === 1 || HONOURED.has(key) || WITHOUT_BEARING.has(key)) return false;
    return MATTERS[key] ? MATTERS[key](project.config[key] ?? {}) : differs(({ config }) => config[key]);
  });
  const ofRoot = ["coverage", "sequence"].filter((key) => MATTERS[key]?.(global[key]));
  const hooksOfRoot = [
    "globalSetup",
    "onConsoleLog",
    "onUnhandledError",
    "dangerouslyIgnoreUnhandledErrors",
  ].filter((key) => [global[key] || []].flat().length > 0);
  const plugins = pluginsOf(project).filter(
    (name) => !pluginsOf(plain).includes(name) && !/^vitest\b/.test(name) && name !== PATHS_PLUGIN,
  );
  const ofVite = OF_VITE.filter((path) =>
    differs((owner) => path.split(".").reduce((part, key) => part?.[key], viteOf(owner))),
  );
  const aliases = viteOf(project).resolve.alias.filter(({ customResolver }: Foreign) => customResolver);
  return [
    ...new Set([
      ...own,
      ...ofRoot,
      ...hooksOfRoot,
      ...(plugins.length > 0 ? ["plugins"] : []),
      ...ofVite,
      ...(aliases.length > 0 ? ["alias"] : []),
    ]),
  ];
}

/** Vitest makes globals of the names in `define` that stand for JSON. Vite writes the others into the code. */
function hasOddDefine(project: Foreign, plain: Foreign): boolean {
  const usual = viteOf(plain).define ?? {};
  return (
    Object.keys(viteOf(project).define ?? {}).some((name) => !(name in usual)) ||
    Object.values(project.config.defines ?? {}).includes(undefined)
  );
}

function settingsOf(project: Foreign, folder: string, major: number): VitestSettings {
  const config = project.serializedConfig ?? project.getSerializableConfig();
  const { alias, tsconfigPaths } = viteOf(project).resolve;
  return {
    ...{ name: "vitest", folder, major },
    config: JSON.stringify({ ...config, sequence: { ...config.sequence, seed: undefined } }, withPatterns),
    provided: project.getProvidedContext(),
    environment: project.config.environment,
    setupFiles: project.config.setupFiles,
    alias: alias.map(({ find, replacement }: Foreign) => ({
      find: find.source ?? find,
      flags: find.flags,
      replacement,
    })),
    usesPaths: tsconfigPaths === true || pluginsOf(project).includes(PATHS_PLUGIN),
  };
}

/** Asks Vitest. */
export async function askVitest({ folder, major, flags, files }: ConfigQuestion): Promise<ConfigAnswer> {
  // Its command does the same before it reads a configuration.
  Object.assign(process.env, { TEST: "true", VITEST: "true", NODE_ENV: process.env.NODE_ENV ?? "test" });
  const { createVitest, parseCLI } = await import(pathToFileURL(join(folder, "dist/node.js")).href);
  const create = (options: object): Promise<Foreign> => createVitest("test", { ...options, watch: false });
  const { options } = parseCLI(["vitest", "run", ...flags]);
  const { exclude: cliExclude, ...others } = options;
  const vitest = await create({ ...others, ...(cliExclude && { cliExclude }) });
  const [plain] = (await create({ run: true, config: false })).projects;
  const runs: Foreign[] = await (vitest.globTestSpecifications ?? vitest.globTestFiles).call(vitest);
  const projects: Foreign[] = vitest.projects;
  const unread = projects.map((project) => unreadIn(project, plain, vitest.config));
  const byFile = new Map<string, Foreign[]>();
  for (const run of runs)
    byFile.set(run.moduleId ?? run[1], [
      ...(byFile.get(run.moduleId ?? run[1]) ?? []),
      run.project ?? run[0],
    ]);

  const configOf = (file: string): FileConfig => {
    const owners = byFile.get(file) ?? [];
    const around = projects
      .filter(({ config }) => isWithin(file, config.root))
      .sort((a, b) => b.config.root.length - a.config.root.length);
    const excludes = ({ config }: Foreign): boolean =>
      picomatch.isMatch(relative(config.dir || config.root, file), config.exclude, { dot: true });
    const project = Math.max(0, projects.indexOf(owners[0] ?? around[0]));
    const own = unread[project] ?? [];
    return {
      project,
      unread: owners.length > 1 ? [...own, "several projects for one file"] : own,
      unsure: hasOddDefine(projects[project], plain) ? ["define"] : [],
      resolvesNames: own.includes("plugins"),
      ...(owners.length === 0 &&
        (around.length > 0 && around.every(excludes) ? { excludedBy: "exclude" } : { isUnknown: true })),
    };
  };
  return {
    files: Object.fromEntries(files.map((file) => [file, configOf(file)])),
    projects: projects.map((project) => settingsOf(project, folder, major)),
    read: [vitest, ...projects].flatMap((owner) => {
      const { configFileDependencies = [], envDir, mode } = viteOf(owner);
      const envFiles = envDir
        ? ["", ".local", `.${mode}`, `.${mode}.local`].map((suffix) => join(envDir, `.env${suffix}`))
        : [];
      return [...configFileDependencies, ...envFiles];
    }),
  };
}

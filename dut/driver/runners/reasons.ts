// Why a file must have a host, and why it should not.
import { dirname, extname, join, relative } from "node:path";
import { runInNewContext } from "node:vm";
import type { FileConfig } from "../../protocol/hand-off.ts";
import { RUNNER_TITLES, type RunnerName } from "../../protocol/runners.ts";
import { statOf } from "../../shared/disk/files.ts";
import type { Settings } from "../../shared/settings/table.ts";
import { parse } from "../compile/parse.ts";
import { oncePerSource, type Source } from "../plan/imports.ts";
import type { Runner } from "./project.ts";

/** The major versions whose core `make check-slow` tests in a host. Mocha itself is faster than hosts are. */
const HOSTED: Record<RunnerName, number[]> = { vitest: [3, 4, 5], jest: [29, 30], mocha: [] };

/** A file that needs a host gets one in spite of these settings. They concern the run, and not one test. */
const OF_THE_RUN =
  /^(coverage|pool|poolOptions|isolate|threads|onConsoleLog|disableConsoleIntercept|watchExclude|several projects for one file|deps)$/;

type Sign = [sign: RegExp, what: string];

/** What only Vite can do, by how it is written. */
const VITE_ONLY: Sign[] = [
  [/\bimport\.meta\.(glob|hot|vitest|resolve)\b/, "a part of import.meta that is Vite's"],
  [
    /^(?!\s*(?:\/\/|\*))(?!(?:(?:export )?(?:const|let|var) .*= )?(?:await )?vi(?:test)?\.(?:mock|unmock|hoisted)\b).*\bvi(?:test)?\s*\.(?:mock|unmock|hoisted)\s*[(<]/m,
    "a vi.mock that does not begin a line",
  ],
  [/\brequire\(\s*["'`]\./, "a require of the project's own file"],
  [/\bdynamicImportSettled\b/, "vi.dynamicImportSettled"],
  [/@(?:vitest|jest)-environment\s+(?!(?:node|jsdom|happy-dom)(?![\w-]))\S/, "an environment of its own"],
  [/\btypeof (module|exports|require|__dirname|__filename)\b/, "a test for CommonJS"],
  [/\bprocess\.send\b/, "process.send"],
  [/@module-tag\b/, "@module-tag"],
  [/\bimport\(\s*`[^`]*\$\{/, "an import with a computed name"],
  [
    /(^|;)\s*(export\s+)?@[A-Za-z_][\w.]*(\(|\s*$|\s+(export\s+)?class\b|\s+\w+\s*[(=:;])|\baccessor\s+[\w#]+\s*[=:;]/m,
    "a decorator",
  ],
];

const ASSET =
  /^\.(css|s[ac]ss|less|styl|pcss|svg|png|jpe?g|gif|webp|avif|ico|woff2?|ttf|wasm|txt|md|html|vue|svelte)$/;

/** What only Jest's runtime can do. */
const JEST_ONLY: Sign[] = [
  [
    /\bjest\b(?!\/globals|\s*[,}]|\.(fn|spyOn|setTimeout|retryTimes|(clear|reset|restore)AllMocks)\()/,
    "a call of jest that needs its runtime",
  ],
  [
    /\brequire\b(?!\(["'](\.[^"']*|@jest\/globals)["']\))|\bimport\s*[(.]|\bmodule\.(?!exports\b)/,
    "a use of modules that is no plain require of the project's own file",
  ],
  [/Snapshot/, "a snapshot"],
];

const JEST_SUFFIXES = [".js", ".mjs", ".cjs", ".jsx", ".ts", ".tsx", ".json"];
const tsconfigs = new Map();
let nodeGlobals: RegExp | undefined;

/** Jest runs a test in a realm of its own, where what Node gives it is no instance of its `Error` or `Object`. */
function nodeGlobalIn(text: string): string | undefined {
  if (!nodeGlobals) {
    const own: string[] = runInNewContext("Object.getOwnPropertyNames(globalThis)");
    const names = Object.getOwnPropertyNames(globalThis).filter(
      (name) =>
        /^\w+$/.test(name) && !own.includes(name) && !/^(set|clear)(Timeout|Interval|Immediate)$/.test(name),
    );
    nodeGlobals = new RegExp(`\\b(${names.join("|")}|globalThis|eval)\\b`);
  }
  return nodeGlobals.exec(text)?.[1];
}

/** Babel reads each source as a module, and so refuses what only a sloppy script may have. */
function isStrict(text: string): boolean {
  try {
    return Boolean(parse(text, true));
  } catch {
    return false;
  }
}

/** What only Vite's configuration or its compiler knows of a source. */
function viteOnlyIn({ path, text }: Source, hasDom: boolean): string | undefined {
  if (/\.c[jt]s$/.test(path)) return "CommonJS";
  if (hasDom && /new\s+URL\([^)]*import\.meta\.url/.test(text)) return "a URL that Vite rewrites for a DOM";
  const { getTsconfig } = require("get-tsconfig") as typeof import("get-tsconfig");
  return /\.[jt]sx$/.test(path) && !getTsconfig(path, undefined, tsconfigs)?.config.compilerOptions?.jsx
    ? "JSX without the option jsx of tsconfig.json"
    : undefined;
}

function doubtOfSource(name: RunnerName, source: Source, hasDom: boolean): string | undefined {
  const { text, specifiers } = source;
  const what =
    (name === "vitest" ? VITE_ONLY : JEST_ONLY).find(([sign]) => sign.test(text))?.[1] ??
    (name === "vitest" ? viteOnlyIn(source, hasDom) : !isStrict(text) && "syntax that Babel refuses");
  if (what) return `has ${what}`;
  const isAsset = (specifier: string): boolean =>
    /^(virtual:|\/)|\?/.test(specifier) || ASSET.test(extname(specifier));
  const used = specifiers.find(isAsset) ?? (name === "jest" ? nodeGlobalIn(text) : undefined);
  return used && `uses ${used}`;
}

const DOUBT_IN = {
  vitest: oncePerSource((source) => doubtOfSource("vitest", source, false)),
  vitestWithDom: oncePerSource((source) => doubtOfSource("vitest", source, true)),
  jest: oncePerSource((source) => doubtOfSource("jest", source, false)),
};

const ambiguityIn = oncePerSource(({ path, specifiers }) => {
  const ambiguous = specifiers.find((specifier) => {
    const stem = join(dirname(path), specifier).replace(/\.js$/, "");
    return specifier.startsWith(".") && JEST_SUFFIXES.filter((suffix) => statOf(stem + suffix)).length > 1;
  });
  return ambiguous && `${ambiguous} in ${relative(".", path)} may mean several files`;
});

/** An import of a file of Jest that may mean several files, as where tsc's output is beside its source. */
export function ambiguousImport(sources: Source[]): string | undefined {
  return sources.map(ambiguityIn).find(Boolean);
}

/** Why a host might give a file another verdict than its runner does. */
export function doubtOfHost(
  { name, major, version }: Runner,
  sources: Source[],
  { unread, unsure = [], compilesNothing }: FileConfig,
  hasDom: boolean,
): string | undefined {
  if (name === "mocha") return "Mocha runs all files in one process";
  if (!HOSTED[name].includes(major)) return `hosts are not tested with ${RUNNER_TITLES[name]} ${version}`;
  if (unread.length > 0) return `a host does not honour ${unread.join(", ")}`;
  if (unsure.length > 0) return `a host may differ in ${unsure.join(", ")}`;
  if (name === "jest" && !compilesNothing) return "Babel has a configuration";
  const doubtIn = DOUBT_IN[name === "vitest" && hasDom ? "vitestWithDom" : name];
  for (const source of sources) {
    const doubt = doubtIn(source);
    if (doubt) return `${relative(".", source.path)} ${doubt}`;
  }
  const { path } = sources[0] as Source;
  // Jest fails a run for a snapshot that no test has used.
  if (name === "jest" && statOf(join(dirname(path), "__snapshots__"))) return "its folder has snapshots";
  return undefined;
}

/** The settings that stand against a host even for a file that needs one. */
export function barriers({ unread }: FileConfig, { ignoredConfig, setup }: Settings): string[] {
  const isReplaced = (key: string): boolean => setup !== "" && /^global(Setup|Teardown)$/.test(key);
  return unread.filter((key) => !OF_THE_RUN.test(key) && !ignoredConfig.includes(key) && !isReplaced(key));
}

/** A variable of dut's that a runner in its own process would not honour. */
export function settingForHost({ ccFlags, ldLibs, ignoredConfig, wrapObjs }: Settings): string | undefined {
  const given = {
    DUT_CC_FLAGS: ccFlags,
    DUT_LD_LIBS: ldLibs,
    DUT_IGNORE_CONFIG: ignoredConfig,
    DUT_WRAP_OBJS: wrapObjs,
  };
  const [variable] = Object.entries(given).find(([, words]) => words.length > 0) ?? [];
  return variable && `${variable} is set`;
}

/** Whether a file, or a module that it leads to, imports dut. */
export function importsDut(sources: Source[]): boolean {
  return sources.some(({ specifiers }) => specifiers.some((specifier) => /^dut(\/|$)/.test(specifier)));
}

/** Whether Node could not run a source as it stands, under Jest's `require`. */
function needsCompiler({ path, text }: Source): boolean {
  return /\.([cm]?ts|[jt]sx)$/.test(path) || /^\s*(import\s*[\w{*"']|export\s)/m.test(text);
}

/** Why a file works only in a host, by its runner's configuration. `usesPaths` tells whether only tsconfig.json resolves an import. */
export function configForHost(
  runner: Runner,
  sources: Source[],
  config: FileConfig,
  { setup, ldFlags }: Settings,
  usesPaths: boolean,
): string | undefined {
  const title = RUNNER_TITLES[runner.name];
  if (config.isUnknown) return `${title} would not take it for a test`;
  if (setup && config.unread.includes("globalSetup")) return "DUT_SETUP stands in for globalSetup";
  const runsModules = `${process.env.NODE_OPTIONS} ${ldFlags}`.includes("--experimental-vm-modules");
  const raw =
    config.compilesNothing &&
    sources.find((source) => needsCompiler(runsModules ? { ...source, text: "" } : source));
  if (raw) return `${title} has no transformer for ${relative(".", raw.path)}`;
  return !config.resolvesNames && usesPaths
    ? "only the paths of tsconfig.json resolve one of its imports"
    : undefined;
}

// The project's Mocha options. Each is honoured, has no bearing on a verdict, or is refused.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { statOf } from "../../../shared/disk/files.ts";
import { currentFile } from "../../core/state/current.ts";
import { loadPackage } from "../common/packages.ts";
import { takeSettings } from "../common/settings.ts";

/** The options that dut honours. */
export interface MochaOptions {
  ui?: string;
  timeout?: number | string | false;
  slow?: number | string;
  retries?: number | string;
  require?: string[];
  file?: string[];
  exit?: boolean;
  checkLeaks?: boolean;
  global?: string[];
  forbidOnly?: boolean;
  forbidPending?: boolean;
}

const FILES = ["cjs", "js", "mjs", "yaml", "yml", "jsonc", "json"].map((suffix) => `.mocharc.${suffix}`);
const HONOURED = /^(ui|timeout|slow|retries|require|file|exit|checkLeaks|global|forbidOnly|forbidPending)$/;
/** These choose files, or shape reports and the use of the machine, for which dut has variables of its own. */
const WITHOUT_BEARING =
  /^(_|\$schema|spec|extension|recursive|ignore|exclude|sort|config|package|reporter.*|colors?|diff|inlineDiffs|fullTrace|growl|watch.*|parallel|jobs|bail|failZero|allowUncaught|enableSourceMaps)$/;
/** Modules that only teach Node to compile, or to map a stack trace. dut does both itself. */
export const COMPILERS: RegExp =
  /^(ts-node|tsx|esm|@babel\/register|babel-register|@swc-node\/register|esbuild-register|sucrase|source-map-support|tsconfig-paths)(\/|$)/;
const INSTEAD: Record<string, string> = {
  grep: "Use DUT_CASE",
  fgrep: "Use DUT_CASE",
  nodeOption: "Use DUT_LD_FLAGS",
  delay: "Use a top-level await",
};

function isConfigured(root: string): boolean {
  const manifest = join(root, "package.json");
  if (FILES.some((name) => statOf(join(root, name)))) return true;
  return statOf(manifest) !== undefined && "mocha" in JSON.parse(readFileSync(manifest, "utf8"));
}

function choosesCompiler(key: string, value: unknown): boolean {
  const flags = [value].flat().map((item) => (key === "nodeOption" ? `${item}` : `${key}=${item}`));
  return flags.every((flag) => COMPILERS.test(/^(?:loader|import|require)=(.*)/.exec(flag)?.[1] ?? ""));
}

/** Asks Mocha to read its options, if there are any: from .mocharc, package.json and MOCHA_OPTIONS. */
export function readOptions(): MochaOptions {
  const words = (process.env.MOCHA_OPTIONS ?? "").split(/\s+/).filter(Boolean);
  if (words.length === 0 && !isConfigured(currentFile().options.root)) return {};
  const reader = loadPackage<{ loadOptions(words: string[]): object }>("mocha/lib/cli/options", [], "mocha");
  const camelCase = (name: string): string =>
    name.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase());
  const options = Object.entries(reader.loadOptions(words)).map(([name, value]) => [camelCase(name), value]);
  const isRead = (key: string, value: unknown): boolean =>
    HONOURED.test(key) || WITHOUT_BEARING.test(key) || !value || choosesCompiler(key, value);
  return takeSettings("Mocha's configuration", Object.fromEntries(options), isRead, INSTEAD);
}

// What Mocha's options say, from .mocharc, package.json, MOCHA_OPTIONS and the flags. Only a host needs to know.
import { createRequire } from "node:module";
import { join } from "node:path";
import type { ConfigAnswer, ConfigQuestion } from "../../protocol/hand-off.ts";
import { statOf } from "../../shared/disk/files.ts";
import { words } from "./words.ts";

/** The major versions whose own core `make check-slow` tests in a host. */
const HOSTED = [11, 12];

const HONOURED = words(`
  ui timeout slow retries require file exit checkLeaks global forbidOnly forbidPending asyncOnly delay grep fgrep invert
  failHookAffectedTests`);

/** These choose files, or shape reports and the use of the machine, for which dut has variables of its own. */
const WITHOUT_BEARING =
  /^(_|\$schema|spec|extension|recursive|ignore|exclude|sort|config|package|reporter.*|colors?|diff|inlineDiffs|fullTrace|growl|watch.*|parallel|jobs|bail|failZero|allowUncaught|enableSourceMaps)$/;

/** Modules that only teach Node to compile, or to map a stack trace. dut does both itself. */
const COMPILERS =
  /^(ts-node|tsx|esm|@babel\/register|babel-register|@swc-node\/register|esbuild-register|sucrase|source-map-support|tsconfig-paths)(\/|$)/;

function choosesCompiler(key: string, value: unknown): boolean {
  const flags = [value].flat().map((item) => (key === "nodeOption" ? `${item}` : `${key}=${item}`));
  return flags.every((flag) => COMPILERS.test(/^(?:loader|import|require)=(.*)/.exec(flag)?.[1] ?? ""));
}

/** Asks Mocha. */
export function askMocha({ folder, major, flags, ignored, files }: ConfigQuestion): ConfigAnswer {
  const [reader] = ["cjs", "js"].map((suffix) => join(folder, `lib/cli/options.${suffix}`)).filter(statOf);
  // Before version 6, only Mocha's command reads its options: from the flags, and from this file.
  const unknown = { "mocha.opts": statOf("test/mocha.opts"), DUT_RUNNER_FLAGS: flags.length > 0 };
  const camelCase = (name: string): string =>
    name.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase());
  const given = Object.entries(reader ? createRequire(import.meta.url)(reader).loadOptions(flags) : unknown)
    .map(([name, value]) => [camelCase(name), value] as const)
    .filter(([key]) => !ignored.includes(key));
  const unread = given.flatMap(([key, value]) =>
    HONOURED.has(key) || WITHOUT_BEARING.test(key) || !value || choosesCompiler(key, value) ? [] : key,
  );
  const options = Object.fromEntries(
    given
      .filter(([key]) => HONOURED.has(key))
      .map(([key, value]) => [key, value instanceof RegExp ? `${value}` : value]),
  );
  options.require = [options.require ?? []].flat().filter((name) => !COMPILERS.test(`${name}`));
  return {
    files: Object.fromEntries(files.map((file) => [file, { unread, project: 0 }])),
    projects: [{ name: "mocha", folder: HOSTED.includes(major) ? folder : undefined, options }],
    read: [],
  };
}

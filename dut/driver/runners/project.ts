// Where a project's own runner is, and from which folder it takes its configuration.

import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import type { RunnerName } from "../../protocol/runners.ts";
import { realPath, statOf, unlessUnreadable } from "../../shared/disk/files.ts";
import { isWithin } from "../../shared/disk/project.ts";
import { textOf } from "../../shared/text/decode.ts";
import { namesIn } from "../plan/patterns.ts";
import type { Test } from "../plan/test.ts";

export const RUNNER_NAMES: RunnerName[] = ["vitest", "jest", "mocha"];

const CONFIG_NAMES: Record<RunnerName, RegExp> = {
  vitest: /^(vite(st)?\.config|vitest\.(workspace|projects))\.\w+$/,
  jest: /^jest\.config\.\w+$/,
  mocha: /^\.mocharc\.\w+$/,
};

/** One installed runner, with one configuration. */
export interface Runner {
  name: RunnerName;
  /** The folder of its package. */
  folder: string;
  version: string;
  major: number;
  /** The script of its command. */
  bin: string;
  /** Its working folder. */
  cwd: string;
  /** The folder of its configuration. That is the working folder, unless only a package below has one. */
  home: string;
  /** DUT_RUNNER_FLAGS, and what leads it to `home`. */
  flags: string[];
}

/** What dut reads of a package.json. */
export interface Manifest {
  version?: string;
  bin?: string | Record<string, string>;
  scripts?: Record<string, string>;
  dependencies?: object;
  devDependencies?: object;
}

/** The package.json in a folder; an empty one if there is none that can be read. */
export function manifestIn(folder: string): Manifest {
  return Object(unlessUnreadable(() => JSON.parse(textOf(join(folder, "package.json")))));
}

/** The folders from a file's own up to the working folder or, for a file outside it, to the top. */
export function foldersAbove(path: string): string[] {
  const folder = dirname(path);
  return folder === process.cwd() || folder === dirname(folder)
    ? [folder]
    : [folder, ...foldersAbove(folder)];
}

/** The files in a folder that may configure a runner. */
export function configsIn(folder: string, name: RunnerName): string[] {
  const files = namesIn(folder).filter((entry) => CONFIG_NAMES[name].test(entry));
  const hasKey = name !== "vitest" && name in manifestIn(folder);
  return [...files, ...(hasKey ? ["package.json"] : [])].map((entry) => join(folder, entry));
}

/** The folder of a package, as a file in `from` would find it. */
export function packageFolder(name: string, from: string): string | undefined {
  const folders = createRequire(join(from, "_")).resolve.paths(name) ?? [];
  return folders.map((folder) => join(folder, name)).find((folder) => statOf(join(folder, "package.json")));
}

/** The folder whose configuration holds for a file that runs in `root`. */
function homeOf(path: string, root: string, name: RunnerName, flags: string[]): string {
  // Mocha looks for its options by itself, and only from the working folder up.
  if (name === "mocha" || flags.some((flag) => /^(-c|-r|--config|--root(Dir)?)(=|$)/.test(flag))) return root;
  if (configsIn(root, name).length > 0) return root;
  const below = foldersAbove(path).filter((folder) => isWithin(folder, root) || !isWithin(path, root));
  return below.find((folder) => configsIn(folder, name).length > 0) ?? root;
}

/** The runner that is installed for a test's configuration, or else for the test itself. */
export function findRunner(
  name: RunnerName,
  { path, folder: cwd = process.cwd() }: Test,
  flags: string[],
): Runner | undefined {
  const home = homeOf(path, cwd, name, flags);
  const found = packageFolder(name, home) ?? packageFolder(name, dirname(path));
  if (!found) return undefined;
  const folder = realPath(found);
  const { version = "0", bin = {} } = manifestIn(folder);
  const script = typeof bin === "string" ? bin : bin[name];
  if (!script) return undefined;
  const toHome = name === "vitest" ? `--root=${home}` : `--config=${configsIn(home, name)[0]}`;
  const own = home === cwd ? [] : [toHome];
  return {
    name,
    folder,
    version,
    major: Number.parseInt(version, 10),
    bin: join(folder, script),
    cwd,
    home,
    flags: [...own, ...flags],
  };
}

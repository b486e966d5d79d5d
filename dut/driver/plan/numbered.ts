// The numbered files of a folder.

import { readdirSync, realpathSync } from "node:fs";
import { basename, extname, join, relative, resolve } from "node:path";
import { statOf } from "../../shared/disk/files.ts";
import { SettingError } from "../../shared/setting-error.ts";
import { runnerFor } from "../../shared/settings/runners.ts";
import type { Settings } from "../../shared/settings/table.ts";
import { isDeclarationFile } from "../../shared/source-paths.ts";
import { note } from "../base/messages.ts";
import { asCompiled, isCSource, joinProgram, NOT_BUILT, usesHeader } from "./c-sources.ts";
import { byteOrder } from "./patterns.ts";
import { isProgram } from "./programs.ts";
import type { Discovery, Test } from "./test.ts";

export const NUMBERED: RegExp = /^(\d+)[_-]/;
export const NOT_NUMBERED = "its name does not start with digits and _ or -";

export const OTHER_SUFFIX = "it is no program, and its suffix is not in DUT_SRC_SUF";
const LEFTOVER = /~$|\.(orig|rej|bak|sw[a-p]|tmp)$/;

/** Why a file of this name is no test, whoever names it. */
export function whyNeverATest(name: string): string | undefined {
  if (LEFTOVER.test(name) || /^[.#]/.test(name)) return "it is a hidden file or an editor's leftover";
  return isDeclarationFile(name) ? "it only declares types" : undefined;
}

function whyNotATest(name: string, suffixes: string[]): string | undefined {
  const why = whyNeverATest(name);
  if (why) return why;
  if (!NUMBERED.test(name)) return NOT_NUMBERED;
  // A makefile that was written for DUT has .c in DUT_SRC_SUF, and esbuild could do nothing with that.
  return suffixes.some((suffix) => name.endsWith(suffix)) && !isCSource(name) ? undefined : OTHER_SUFFIX;
}

function list(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code !== "ENOENT") throw new SettingError(`cannot read the tests folder ${folder}: ${message}`);
    throw new SettingError(
      `the tests folder ${folder} does not exist. Set DUT_TESTS_DIR, or start one with dut_new`,
    );
  }
}

function mixedWidths(names: string[]): string | undefined {
  const width = (name: string): number | undefined => NUMBERED.exec(name)?.[1]?.length;
  const [first] = names.sort(byteOrder);
  const other = names.find((name) => width(name) !== width(first ?? ""));
  return (
    other &&
    `${first} and ${other} have numbers of different width, and files run in byte order: pad them with zeros`
  );
}

/** A numbered program in DUT_OBJS is a test wherever it is built, and also before it has been. */
function addBuiltPrograms(found: Discovery, objs: string[], runners: string[], top: string): void {
  for (const path of new Set(objs.map((name) => resolve(name)))) {
    const runner = runnerFor(path, runners);
    const isRunnable =
      NUMBERED.test(basename(path)) &&
      (runner || (extname(path) === "" ? !statOf(path)?.isDirectory() : isProgram(path)));
    if (!isRunnable || found.tests.some((test) => test.path === path)) continue;
    const name = path.startsWith(`${top}/`) ? relative(top, path) : basename(path);
    found.tests.push({ file: relative(process.cwd(), path), name, path, isProgram: true, runner });
    found.passedOver = found.passedOver.filter((other) => other.path !== path);
  }
}

/** A numbered C or C++ file belongs to the program of its name. Without one, it is a test if it uses dut.h. */
function addCSources(found: Discovery): void {
  const others: Discovery["passedOver"] = [];
  const programs = [...found.tests];
  for (const { why, ...file } of found.passedOver) {
    if (why !== OTHER_SUFFIX || !isCSource(file.path) || joinProgram(file, programs))
      others.push({ ...file, why });
    else if (usesHeader(file.path)) found.tests.push(asCompiled(file));
    else others.push({ ...file, why: NOT_BUILT });
  }
  found.passedOver = others;
}

/** The numbered files of a folder, and the numbered programs among `objs`, in the order in which they run. */
export function numberedIn(
  folder: string,
  { srcSuf, objs, runners }: Pick<Settings, "srcSuf" | "objs" | "runners">,
): Discovery {
  const found: Discovery = { tests: [], passedOver: [], warnings: [] };
  const top = resolve(folder);
  const shownTop = relative(process.cwd(), top);

  function enter(prefix: string, above: string[]): void {
    const names = list(join(top, prefix));
    const real = realpathSync.native(join(top, prefix));
    if (above.includes(real))
      throw new SettingError(`${join(shownTop, prefix)} is a link to a folder above it`);
    const numbered: string[] = [];
    for (const own of names) {
      const name = join(prefix, own);
      const test: Test = { file: join(shownTop, name), name, path: join(top, name), root: top };
      const isFolder = statOf(test.path)?.isDirectory() === true;
      let why = isFolder ? (NUMBERED.test(own) ? undefined : NOT_NUMBERED) : whyNotATest(own, srcSuf);
      const runner = isFolder || (why && why !== OTHER_SUFFIX) ? undefined : runnerFor(own, runners);
      if (runner) {
        Object.assign(test, { isProgram: true, runner });
        why = undefined;
      } else if (
        why === OTHER_SUFFIX &&
        isProgram(test.path) &&
        !srcSuf.includes(extname(own).toLowerCase())
      ) {
        test.isProgram = true;
        why = undefined;
      }
      if (why) found.passedOver.push({ ...test, why });
      else if (isFolder) enter(name, [...above, real]);
      else found.tests.push(test);
      if (!why || (why === OTHER_SUFFIX && usesHeader(test.path))) numbered.push(own);
      else if (!isFolder && !whyNotATest(own.toLowerCase().trim(), srcSuf)) {
        found.warnings.push(`${test.file} is not run: ${why}`);
      }
    }
    const advice = mixedWidths(numbered);
    if (advice) note(`in ${join(shownTop, prefix)}, ${advice}`);
  }

  enter("", []);
  addBuiltPrograms(found, objs, runners, top);
  addCSources(found);
  for (const files of [found.tests, found.passedOver]) files.sort((a, b) => byteOrder(a.name, b.name));
  return found;
}

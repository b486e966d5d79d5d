import { readdirSync, realpathSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import { statOf } from "../compile/freshness.ts";
import { SettingError } from "../settings/read.ts";
import type { Settings } from "../settings/table.ts";

/** A test file. */
export interface Test {
  /** The path from the project folder, as reports show it. */
  file: string;
  /** The path from the tests folder. */
  name: string;
  /** The absolute path. */
  path: string;
}

export interface Discovery {
  tests: Test[];
  passedOver: (Test & { why: string })[];
  warnings: string[];
}

export const NUMBERED: RegExp = /^(\d+)[_-]/;
export const NOT_NUMBERED = "its name does not start with digits and _ or -";

const LEFTOVER = /~$|\.(orig|rej|bak|sw[a-p]|tmp)$/;

/** Orders text by its UTF-8 bytes, which no locale changes. */
export function byteOrder(a: string, b: string): number {
  return Buffer.compare(Buffer.from(a), Buffer.from(b));
}

function whyNotATest(name: string, suffixes: string[]): string | undefined {
  if (LEFTOVER.test(name) || /^[.#]/.test(name)) return "it is a hidden file or an editor's leftover";
  if (/\.d\.[cm]?ts$/.test(name)) return "it only declares types";
  if (!NUMBERED.test(name)) return NOT_NUMBERED;
  return suffixes.some((suffix) => name.endsWith(suffix)) ? undefined : "its suffix is not in DUT_SRC_SUF";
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

/** Finds the test files, in the order in which they run. */
export function discover({ testsDir, srcSuf }: Settings): Discovery {
  const found: Discovery = { tests: [], passedOver: [], warnings: [] };
  const top = resolve(testsDir);
  const shownTop = relative(process.cwd(), top);

  function enter(prefix: string, above: string[]): void {
    const names = list(join(top, prefix));
    const real = realpathSync.native(join(top, prefix));
    if (above.includes(real))
      throw new SettingError(`${join(shownTop, prefix)} is a link to a folder above it`);
    const numbered: string[] = [];
    for (const own of names) {
      const name = join(prefix, own);
      const test: Test = { file: join(shownTop, name), name, path: join(top, name) };
      const isFolder = statOf(test.path)?.isDirectory() === true;
      const why = isFolder ? (NUMBERED.test(own) ? undefined : NOT_NUMBERED) : whyNotATest(own, srcSuf);
      if (why) found.passedOver.push({ ...test, why });
      else if (isFolder) enter(name, [...above, real]);
      else found.tests.push(test);
      if (!why) numbered.push(own);
      else if (!isFolder && !whyNotATest(own.toLowerCase().trim(), srcSuf)) {
        found.warnings.push(`${test.file} is not run: ${why}`);
      }
    }
    const warning = mixedWidths(numbered);
    if (warning) found.warnings.push(`in ${join(shownTop, prefix)}, ${warning}`);
  }

  enter("", []);
  for (const files of [found.tests, found.passedOver]) files.sort((a, b) => byteOrder(a.name, b.name));
  return found;
}

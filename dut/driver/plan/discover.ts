// Which files are tests: the numbered ones, or those that DUT_TESTS and DUT_BY_STATUS name.
import { basename, dirname, extname, join, relative, resolve } from "node:path";
import { statOf } from "../../shared/disk/files.ts";
import { isWithin, splitPattern } from "../../shared/disk/project.ts";
import { SettingError } from "../../shared/setting-error.ts";
import { runnerFor } from "../../shared/settings/runners.ts";
import type { Settings } from "../../shared/settings/table.ts";
import {
  asCompiled,
  C_SUFFIXES,
  oneForEachSource,
  unbuiltSources,
  usesHeader,
  whyNotRun,
} from "./c-sources.ts";
import { numberedIn, OTHER_SUFFIX, whyNeverATest } from "./numbered.ts";
import { expand, namesIn } from "./patterns.ts";
import { isProgram } from "./programs.ts";
import { suggestTests } from "./suggest.ts";
import type { Discovery, Test } from "./test.ts";

export const NOT_NAMED = "DUT_TESTS does not name it";

/** A match that is passed over, but may well be meant to run. */
const MAY_BE_A_TEST = /^(\.[cm]?[jt]sx?)?$/i;

/** Where the tests were looked for, for a message. */
export function placeOfTests({ tests, testsDir }: Settings): string {
  return tests.length > 0 ? "DUT_TESTS" : resolve(testsDir);
}

function testAt(path: string): Test {
  const file = relative(".", path);
  return { file, name: file, path };
}

const builtPaths = new WeakMap<Settings, string[]>();

/** The absolute paths of DUT_OBJS. Each may be a word of DUT_BY_STATUS too, so they are worked out once. */
function builtBy(settings: Settings): string[] {
  const paths = builtPaths.get(settings) ?? settings.objs.map((name) => resolve(name));
  builtPaths.set(settings, paths);
  return paths;
}

function matchesOf(variable: string, word: string, settings: Settings): string[] {
  let paths: string[];
  try {
    const pattern = word.replace(/^!/, "");
    paths = pattern === "" ? [] : expand(pattern, builtBy(settings));
  } catch (error) {
    throw new SettingError(`${variable}: cannot search for ${word}: ${(error as Error).message}`);
  }
  if (paths.length === 0) throw new SettingError(`${variable}: ${word} matches no file`);
  return paths;
}

/** Adds a file that a word has matched: as a source, as a program, or as passed over. */
function addFile(found: Discovery, path: string, { srcSuf, runners }: Settings): void {
  const test = testAt(path);
  const why = whyNeverATest(basename(path).replace(/^\./, ""));
  const runner = runnerFor(path, runners);
  if (why) found.passedOver.push({ ...test, why });
  else if (runner) found.tests.push({ ...test, isProgram: true, runner });
  else if (usesHeader(path)) found.tests.push(asCompiled(test));
  else if (srcSuf.some((suffix) => path.endsWith(suffix))) found.tests.push(test);
  else if (isProgram(path) || (!statOf(path) && extname(path) === "")) {
    const source = C_SUFFIXES.map((suffix) => path + suffix).find(statOf);
    found.tests.push({ ...test, isProgram: true, source });
  } else {
    found.passedOver.push({ ...test, why: OTHER_SUFFIX });
    if (MAY_BE_A_TEST.test(extname(path))) found.warnings.push(`${test.file} is not run: ${OTHER_SUFFIX}`);
  }
}

function foundBy(variable: string, word: string, settings: Settings): Discovery {
  const found: Discovery = { tests: [], passedOver: [], warnings: [] };
  for (const path of matchesOf(variable, word, settings)) {
    if (!statOf(path)?.isDirectory()) {
      addFile(found, path, settings);
      continue;
    }
    const objs = settings.objs.filter((name) => isWithin(resolve(name), path));
    const { tests, passedOver, warnings } = numberedIn(path, { ...settings, objs });
    found.tests.push(...tests.map((test) => ({ ...test, name: test.file })));
    found.passedOver.push(...passedOver);
    found.warnings.push(...warnings);
  }
  if (found.tests.length > 0) return found;
  const [first] = found.passedOver;
  const cause = first ? `. ${first.file} is none: ${first.why}` : "";
  const advice = statOf(word)?.isDirectory()
    ? `. For other files, write a pattern such as ${join(word, "*.ts")}`
    : "";
  throw new SettingError(`${variable}: ${word} matches no test file${cause}${advice}`);
}

/** The tests of a setting's words, in their order, and the paths that its words with ! leave out. */
function namedBy(
  variable: string,
  words: string[],
  settings: Settings,
): { parts: Discovery[]; isLeftOut(test: Test): boolean } {
  const excluding = words.filter((word) => word.startsWith("!"));
  const leftOut = new Set(excluding.flatMap((word) => matchesOf(variable, word, settings)));
  const isBelow = (path: string): boolean => leftOut.has(path) || (path !== "/" && isBelow(dirname(path)));
  return {
    parts: words.filter((word) => !word.startsWith("!")).map((word) => foundBy(variable, word, settings)),
    isLeftOut: ({ path }) => leftOut.size > 0 && isBelow(path),
  };
}

/** The tests of DUT_BY_STATUS or DUT_IN_FOLDER. */
function markedBy(variable: string, words: string[], settings: Settings): Test[] {
  const { parts, isLeftOut } = namedBy(variable, words, settings);
  const tests = parts.flatMap((part) => part.tests).filter((test) => !isLeftOut(test));
  if (words.length > 0 && tests.length === 0) throw new SettingError(`${variable} leaves no test file`);
  return tests;
}

/** Gives each test the nearest folder of DUT_PACKAGES above it. */
function placeInPackages(tests: Test[], settings: Settings): void {
  if (settings.packages.length === 0) return;
  const foldersOf = (isExcluding: boolean): string[] =>
    settings.packages
      .filter((word) => word.startsWith("!") === isExcluding)
      .flatMap((word) => matchesOf("DUT_PACKAGES", word, settings));
  const folders = new Set(foldersOf(false));
  for (const folder of foldersOf(true)) folders.delete(folder);
  const nearest = (path: string): string | undefined =>
    folders.has(path) ? path : path === "/" ? undefined : nearest(dirname(path));
  for (const test of tests) test.folder = nearest(dirname(test.path));
  if (tests.length > 0 && !tests.some(({ folder }) => folder))
    throw new SettingError(
      "DUT_PACKAGES names no folder that has a test. DUT_TESTS says where the tests are",
    );
}

function numberedTests(settings: Settings): Discovery[] {
  const { testsDir, byStatus } = settings;
  if (statOf(testsDir)) return [numberedIn(testsDir, settings)];
  if (byStatus.length > 0 && testsDir === "tests") return [];
  try {
    return [numberedIn(testsDir, settings)];
  } catch (error) {
    throw new SettingError(`${(error as Error).message}${suggestTests(settings)}`);
  }
}

/** The files beside the matches of a pattern. A test among them is easily missed. */
function neighbours(words: string[], parts: Discovery[]): Discovery["passedOver"] {
  const folders = words
    .filter((word) => !word.startsWith("!"))
    .flatMap((word, index) => (splitPattern(word).parts.length > 0 ? (parts[index]?.tests ?? []) : []))
    .flatMap(({ path, root }) => (root === undefined ? dirname(path) : []));
  return [...new Set(folders)]
    .flatMap((folder) => namesIn(folder).flatMap((name) => (whyNeverATest(name) ? [] : join(folder, name))))
    .flatMap((path) => (statOf(path)?.isFile() ? { ...testAt(path), why: NOT_NAMED } : []));
}

/** The first of `files` for each path, except the paths of `known`. */
function withoutRepeats<T extends Test>(files: T[], known: Test[] = []): T[] {
  const first = new Map<string, T>();
  for (const file of files) if (!first.has(file.path)) first.set(file.path, file);
  for (const { path } of known) first.delete(path);
  return [...first.values()];
}

/** Finds the test files, in the order in which they run. */
export function discover(settings: Settings): Discovery {
  const named = namedBy("DUT_TESTS", settings.tests, settings);
  const parts = named.parts.length > 0 ? named.parts : numberedTests(settings);
  const byStatus = markedBy("DUT_BY_STATUS", settings.byStatus, settings);
  const matched = withoutRepeats([...parts.flatMap((part) => part.tests), ...byStatus]);
  const all = oneForEachSource(matched, builtBy(settings));
  const tests = all.filter((test) => !named.isLeftOut(test));
  if (all.length > 0 && tests.length === 0) throw new SettingError("DUT_TESTS leaves no test file");

  const byPath = new Map(tests.map((test) => [test.path, test]));
  const among = (marked: Test[]): Test[] => marked.flatMap(({ path }) => byPath.get(path) ?? []);
  for (const test of among(byStatus)) test.isByStatus = true;
  placeInPackages(all, settings);
  for (const test of among(markedBy("DUT_IN_FOLDER", settings.inFolder, settings))) {
    if (!test.isProgram)
      throw new SettingError(
        `DUT_IN_FOLDER: ${test.file} is a source, and only a program runs in its own folder. DUT_PACKAGES names folders for any test`,
      );
    test.folder = dirname(test.path);
  }
  const others = [...parts.flatMap((part) => part.passedOver), ...neighbours(settings.tests, named.parts)];
  const passedOver = [
    ...all.filter(named.isLeftOut).map((test) => ({ ...test, why: "" })),
    ...withoutRepeats(others, all),
  ].map((other) => (named.isLeftOut(other) ? { ...other, why: "DUT_TESTS leaves it out" } : other));
  const leftOut = passedOver.filter(named.isLeftOut);
  const warnings = [...new Set(parts.flatMap((part) => part.warnings))].filter(
    (warning) => !leftOut.some(({ file }) => warning.startsWith(`${file} `)),
  );
  const found = { tests, passedOver, warnings };
  warnings.push(...unbuiltSources(found).map(whyNotRun));
  return found;
}

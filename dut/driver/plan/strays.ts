// Files in the tests folder that look like tests, and never run.
import { readdirSync } from "node:fs";
import { basename, extname, join, resolve } from "node:path";
import { statOf } from "../../shared/disk/files.ts";
import type { Settings } from "../../shared/settings/table.ts";
import { textOf } from "../../shared/text/decode.ts";
import { isCSource } from "./c-sources.ts";
import { NOT_NAMED } from "./discover.ts";
import { importsIn, referencesIn } from "./imports.ts";
import { NOT_NUMBERED, NUMBERED, whyNeverATest } from "./numbered.ts";
import { namesIn } from "./patterns.ts";
import { isProgram } from "./programs.ts";
import type { Discovery, Test } from "./test.ts";

/** Folders that hold what tests work on, which may well be whole projects with tests of their own. */
const DATA_FOLDER =
  /^(\..*|node_modules|golden|_*(.*fixtures?|snapshots?|test-?data|data|samples?|examples?)_*)$/i;
const TEST_NAME = /(^|[._-])(tests?|spec)([._-]|\d)|[._-](test|spec)$|^t?\d+[._-]|\.(t|bats)$/i;
const FRAMEWORK = /^(dut|node:test|tape|tap|vitest|@jest\/globals|mocha|ava|uvu|bun:test)$/;
const GLOBAL_CASE = /^\s*(describe|it|test)(\.\w+)?\(\s*["'`]/m;
const PRINTS_TAP = /\b1\.\.[\d$%]|\bnot ok\b|\bTest::More\b/;
const RUNNER_CONFIG = /^(vite|vitest|jest)\.config\.|^\.mocharc\.|^package\.json$/;
const MOST_ENTRIES = 5000;
const MOST_WARNINGS = 10;

/** What an import and its file have in common, however the import is resolved. */
function stem(path: string): string {
  const parts = path.replace(/\.[cm]?[jt]sx?$/, "").replace(/\/index$/, "");
  return basename(parts).replace(/^[#@~$]/, "");
}

/** The files that were passed over for want of a number, with those in such folders. */
function unnumbered({ passedOver, tests }: Discovery): Test[] {
  const queue: Test[] = passedOver.filter(({ why }) => why === NOT_NUMBERED || why === NOT_NAMED);
  const files: Test[] = [];
  for (const entry of queue) {
    const { file, name, path, root } = entry;
    if (!statOf(path)?.isDirectory()) files.push(entry);
    else if (!DATA_FOLDER.test(basename(name)) && queue.length < MOST_ENTRIES) {
      try {
        for (const own of readdirSync(path).filter((other) => !whyNeverATest(other)))
          queue.push({ file: join(file, own), name: join(name, own), path: join(path, own), root });
      } catch {
        // What cannot be read cannot be run either.
      }
    }
  }
  const run = new Set(tests.map(({ path }) => path));
  return files.filter(({ path }) => !run.has(path));
}

function whyNotRun({ name, root }: Test): string {
  if (root === undefined) return NOT_NAMED;
  return NUMBERED.test(basename(name)) ? "its folder has no number" : "it has no number";
}

/** What makes a source look like a test. Below the top of the tests folder, one with exports is a helper. */
function signOfTest({ name, path }: Test): string | undefined {
  const text = textOf(path);
  const framework = importsIn(path, text).find((specifier) => FRAMEWORK.test(specifier));
  const isNamedSo = TEST_NAME.test(basename(name));
  const isHelper = name.includes("/") && /\bexports?\b(?! (async )?function test_)/.test(text);
  if (framework && (isNamedSo || !isHelper)) return `imports "${framework}"`;
  return isNamedSo && GLOBAL_CASE.test(text) ? "declares tests" : undefined;
}

function straySources(sources: Test[], tests: Test[], { ldLibs, setup }: Settings): string[] {
  const suspects = sources.flatMap((source) => {
    const sign = signOfTest(source);
    return sign ? { source, sign } : [];
  });
  if (suspects.length === 0) return [];
  const namedIn = ({ path }: Test): string[] => [...referencesIn(path)].map(({ specifier }) => specifier);
  // A runner's configuration may name set-up files.
  const configs = namesIn(".").filter((name) => RUNNER_CONFIG.test(name));
  const configured = configs.flatMap((name) => textOf(name).match(/[\w./-]+/g) ?? []);
  const imported = new Set([...ldLibs, setup, ...configured, ...tests.flatMap(namedIn)].map(stem));
  // A set visits what is added to it during the loop, so this follows helpers that import helpers.
  for (const name of imported) {
    for (const specifier of sources.filter((source) => stem(source.name) === name).flatMap(namedIn))
      imported.add(stem(specifier));
  }
  return suspects
    .filter(({ source }) => !imported.has(stem(source.name)))
    .map(
      ({ source, sign }) =>
        `${source.file} ${sign} but never runs: ${whyNotRun(source)}, and no test imports it`,
    );
}

function strayPrograms(others: Test[], users: Test[], { objs }: Settings): string[] {
  const built = new Set(objs.map((name) => resolve(name)));
  const suspects = others.filter(
    ({ name, path }) =>
      isProgram(path) &&
      (TEST_NAME.test(basename(name)) || (!built.has(path) && PRINTS_TAP.test(textOf(path)))),
  );
  const paths = ["Makefile", "makefile", "GNUmakefile", ...users.map(({ path }) => path)];
  const texts = suspects.length === 0 ? [] : paths.map(textOf);
  return suspects
    .filter(({ name }) => !texts.some((text) => text.includes(basename(name))))
    .map(
      (program) =>
        `${program.file} looks like a test but never runs: ${whyNotRun(program)}, and no test names it`,
    );
}

/** Warns of sources and programs that look like tests, and that neither run nor are used by a test. */
export function strayWarnings(found: Discovery, settings: Settings): string[] {
  const files = unnumbered(found);
  const isSource = ({ name }: Test): boolean => settings.srcSuf.includes(extname(name));
  const sources = files.filter(isSource);
  const others = files.filter((file) => !isSource(file));
  const warnings = [
    ...straySources(sources, found.tests, settings),
    ...others
      .filter(({ path }) => isCSource(path) && /^\s*DUT_FILE_HEADER\b/m.test(textOf(path)))
      .filter(({ path }) => !found.tests.some(({ source }) => source === path))
      .map((file) => `${file.file} has a DUT_FILE_HEADER but never runs: ${whyNotRun(file)}`),
    ...strayPrograms(others, [...found.tests, ...sources], settings),
  ];
  const more = warnings.splice(MOST_WARNINGS).length;
  return more > 0 ? [...warnings, `and ${more} more that look like tests never run`] : warnings;
}

import { basename } from "node:path";
import { SettingError } from "../../shared/setting-error.ts";
import { NUMBERED } from "./numbered.ts";
import type { Test } from "./test.ts";

/** The numbers of a test and of the folders that hold it. */
function numbersOf(test: Test): number[] {
  const parts = (test.root === undefined ? test.name : test.path.slice(test.root.length)).split("/");
  return parts.flatMap((part) => NUMBERED.exec(part)?.[1] ?? []).map(Number);
}

/** Finds the tests that one term names: a path, a number, a range of numbers, or else a part of a name. */
export function matcherFor(tests: Test[]): (term: string) => Test[] {
  // Each of thousands of files may have a need, so the usual terms are looked up, and not searched for.
  let index: Map<string | number, Test[]> | undefined;
  const lookUp = (key: string | number): Test[] | undefined => {
    if (!index) {
      index = new Map();
      for (const test of tests) {
        for (const own of [test.file, `./${test.file}`, test.path, numbersOf(test)[0] ?? -1])
          index.get(own)?.push(test) ?? index.set(own, [test]);
      }
    }
    return index.get(key);
  };
  return (term) => {
    const [, low, high = low] = /^(\d+)(?:-(\d+))?$/.exec(term) ?? [];
    const exact = lookUp(term) ?? (low !== undefined && low === high ? lookUp(Number(low)) : undefined);
    if (exact) return exact;
    if (low === undefined)
      return tests.filter(({ name, file }) => (term.includes("/") ? file : name).includes(term));
    const inRange = (number = -1): boolean => number >= Number(low) && number <= Number(high);
    // A number picks a file or folder at the top; only if there is none, one further down.
    const atTop = tests.filter((test) => inRange(numbersOf(test)[0]));
    if (atTop.length > 0) return atTop;
    // In a name such as t0040-parse.sh or issue-17.test.js, the first digits are the number.
    return tests.filter((test) =>
      [...numbersOf(test), Number(/\d+/.exec(basename(test.name))?.[0])].some((number) => inRange(number)),
    );
  };
}

/** A file and a line, as a report or an editor gives them. A column may follow. */
const AT_LINE = /^(.+?):(\d+)(?::\d+)?$/;

/** Applies DUT_ONLY, and sets `lines` on the tests that it names by a line. A term that matches nothing is most likely misspelt: it is refused, or with `!` gets a note. */
export function select(tests: Test[], only: string, place: string, note?: (message: string) => void): Test[] {
  if (only === "") return tests;
  const wholes = [only, AT_LINE.exec(only)?.[1]];
  const terms = tests.some(({ file, name }) => wholes.includes(file) || wholes.includes(name))
    ? [only]
    : (only.match(/[^\s,]+/g) ?? []);
  const matching = matcherFor(tests);
  const wanted = terms.filter((term) => !term.startsWith("!"));
  const chosen = new Set(wanted.length === 0 ? tests : []);
  const whole = new Set<Test>();
  for (const term of wanted) {
    const named = matching(term);
    const [, path, line] = (named.length === 0 && AT_LINE.exec(term)) || [];
    const matches = path === undefined ? named : matching(path);
    if (path !== undefined && matches.length > 1)
      throw new SettingError(
        `DUT_ONLY: ${term} has a line, so it must name one file, and not ${matches.length}`,
      );
    if (matches.length === 0) throw new SettingError(`DUT_ONLY: ${term} matches no test file in ${place}`);
    for (const test of matches) {
      chosen.add(test);
      if (path === undefined) whole.add(test);
      test.lines = whole.has(test) ? undefined : [...(test.lines ?? []), Number(line)];
    }
  }
  for (const term of terms.filter((text) => text.startsWith("!"))) {
    const matches = matching(term.slice(1));
    if (matches.length === 0 && AT_LINE.test(term))
      throw new SettingError(
        `DUT_ONLY: ${term} cannot leave out a line. Use DUT_CASE with ! and the case's name`,
      );
    if (matches.length === 0) note?.(`DUT_ONLY: ${term} matches no test file, so it leaves nothing out`);
    for (const test of matches) chosen.delete(test);
  }
  if (chosen.size === 0) throw new SettingError(`DUT_ONLY=${only} leaves no test file in ${place}`);
  return tests.filter((test) => chosen.has(test));
}

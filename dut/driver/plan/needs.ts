import { relative } from "node:path";
import { SettingError } from "../../shared/setting-error.ts";
import type { Settings } from "../../shared/settings/table.ts";
import type { FileTags } from "../../shared/tags.ts";
import { textOf } from "../../shared/text/decode.ts";
import { caseTagsIn } from "./case-tags.ts";
import { type Directives, readDirectives } from "./directives.ts";
import { isBinary } from "./programs.ts";
import { matcherFor } from "./select.ts";
import type { Test } from "./test.ts";

/** A test file with all that its text says about how to run it. */
export interface PlannedTest extends Test {
  /** Set if its golden files or saved inputs are still under its former name. Each says what to move. */
  strandedData?: string[];
  timeout?: number;
  loader?: Directives["loader"];
  /** The files that must have passed before it starts. */
  needs: PlannedTest[];
  /** It runs beside no file that has one of these too. */
  locks: string[];
  tags: FileTags;
  /** Whether it gives its result by itself: a program, a source that uses another framework, or one in DUT_BY_STATUS. */
  printsTap: boolean;
  /** Set by `markFrameworks`. */
  framework?: "node:test" | "tape";
  /** Set by `markFrameworks`, if dut is the first framework that the file itself imports. */
  importsDut?: boolean;
  /** Its source; none for a program. */
  text: string;
  /** About options in its text that are not read. */
  warnings: string[];
}

/** How a list of tags starts. A slash may begin a comment. */
const MAY_LIST_TAGS = /(?<![\w-])tags["']?\s*(?:\/|:\s*[[/])/;

/** A test's text, and the options that it sets. Unless it `readsAll`, it looks for tags only in a text that may list some. */
export function optionsOf(
  test: Test,
  readsAll = false,
): Omit<Directives, "tags"> & Pick<PlannedTest, "text" | "tags"> {
  const { path, file, source, isProgram } = test;
  const written = isProgram && !source && isBinary(path) ? "" : textOf(source ?? path);
  const directives = readDirectives(source ? relative(".", source) : file, written);
  const text = isProgram ? "" : written;
  const ofCases = readsAll || MAY_LIST_TAGS.test(text) ? caseTagsIn(path, text) : { ofCases: [] };
  return { ...directives, text, tags: { own: directives.tags, ...ofCases } };
}

/** Whether only some of a file's cases may run. */
export function isNarrowed({ lines, tags }: PlannedTest, { cases }: Settings): boolean {
  return cases !== "" || lines !== undefined || tags.choice !== undefined;
}

/** The `chosen` tests and all that they need, in the order of `all`. Refuses a cycle or an unknown need. */
export function withNeeds(chosen: Test[], all: Test[]): PlannedTest[] {
  const planned = new Map<Test, PlannedTest>();
  const needed = new Map<Test, Test[]>();
  const matching = matcherFor(all);
  // A set visits what is added to it during the loop.
  const wanted = new Set(chosen);
  for (const test of wanted) {
    const { needs, ...options } = optionsOf(test);
    if (test.isProgram && options.loader)
      throw new SettingError(`${test.file} is a program, so dut-loader means nothing to it`);
    const own = needs.flatMap(({ term, label }) => {
      const anywhere = matching(term);
      if (anywhere.length === 0) throw new SettingError(`${label}: ${term} matches no test file`);
      // Each package of a monorepo may have a 00010 of its own.
      const near = anywhere.filter(({ root }) => root === undefined || root === test.root);
      const matches = test.root !== undefined && near.length > 0 ? near : anywhere;
      // A range or a folder may take in the file itself.
      return matches.length > 1 ? matches.filter((match) => match !== test) : matches;
    });
    for (const need of own) wanted.add(need);
    needed.set(test, [...new Set(own)]);
    const printsTap = test.isProgram === true || test.isByStatus === true;
    planned.set(test, { ...test, ...options, needs: [], printsTap });
  }
  for (const [test, own] of planned)
    own.needs = (needed.get(test) ?? []).map((need) => planned.get(need) as PlannedTest);
  const tests = all.flatMap((test) => planned.get(test) ?? []);
  needsFirst(tests);
  return tests;
}

/** Refuses a need that the strict order would run too late. */
export function requireNeedsFirst(tests: PlannedTest[]): void {
  const before = new Set<PlannedTest>();
  for (const test of tests) {
    const late = test.needs.find((need) => !before.has(need));
    if (late) {
      throw new SettingError(
        `${test.file} needs ${late.file}, which comes after it. Renumber one, or set DUT_ORDER=needs`,
      );
    }
    before.add(test);
  }
}

/** The same tests, each moved behind its needs. Refuses a cycle. */
export function needsFirst(tests: PlannedTest[]): PlannedTest[] {
  const ordered = new Set<PlannedTest>();
  // A stack of its own, since a chain of needs may be longer than the call stack is deep.
  const trail: { test?: PlannedTest; rest: Iterator<PlannedTest> }[] = [{ rest: tests.values() }];
  const onTrail = new Set<PlannedTest>();
  for (let top = trail.at(-1); top; top = trail.at(-1)) {
    const { done, value: next } = top.rest.next();
    if (done) {
      if (top.test) ordered.add(top.test);
      trail.pop();
    } else if (!ordered.has(next)) {
      if (onTrail.has(next)) {
        const cycle = trail.slice(trail.findIndex(({ test }) => test === next)).map(({ test }) => test?.file);
        throw new SettingError(`dut-needs makes a cycle: ${[...cycle, next.file].join(" needs ")}`);
      }
      onTrail.add(next);
      trail.push({ test: next, rest: next.needs.values() });
    }
  }
  return [...ordered];
}

// The tests of Vitest, Jest and Mocha, as those runners report them: in a host, or in a process of their own.

import { selectCases } from "../shared/case-filter.ts";
import type { ForeignRules } from "./code.ts";
import type { CheckResult, Details, FileEvent } from "./events.ts";
import { flakyCheck } from "./flaky.ts";
import type { EndFacts } from "./verdict.ts";
import { tooSlow } from "./verdict.ts";

export type RunnerName = "vitest" | "jest" | "mocha";

/** An object of a runner's. */
// biome-ignore lint/suspicious/noExplicitAny: its shape differs between the versions that a project may have
export type Foreign = any;

/** Each runner's name in messages. */
export const RUNNER_TITLES: Record<RunnerName, string> = { vitest: "Vitest", jest: "Jest", mocha: "Mocha" };

/** One test's result. */
export interface RanTest {
  /** The names of the suites around it, and then its own. */
  path: string[];
  /** The runner's project, where the file runs in several. */
  project?: string;
  status: "pass" | "fail" | "skip";
  ms: number;
  /** Why it was skipped. */
  reason?: string;
  /** What went wrong. For a test that passed, that was at an earlier try. */
  failures: Details[];
  /** Set if the runner tried it more than once. */
  tries?: number;
}

/** Which of a file's tests are wanted. */
export interface Choice {
  /** DUT_CASE. */
  cases: string;
  literalTerms?: string[];
  /** For each line that DUT_ONLY names: the titles around it, each as a list of its fixed parts. */
  titles?: string[][][];
  isNeeded?: boolean;
  lists?: boolean;
}

/** Whether a choice may leave a test out. */
export function isNarrowing({ cases, titles, lists }: Choice): boolean {
  return cases !== "" || titles !== undefined || lists === true;
}

/** Whether a title consists of these parts, with anything between them. */
function fits(title: string | undefined, [first = "", ...others]: string[]): boolean {
  if (!title?.startsWith(first)) return false;
  const last = others.pop();
  if (last === undefined) return title === first;
  let at = first.length;
  for (const part of others)
    at = at < 0 || !title.includes(part, at) ? -1 : title.indexOf(part, at) + part.length;
  return at >= 0 && title.slice(at).endsWith(last);
}

/** The wanted ones among a file's tests, and what its verdict must know of that. */
export function chooseTests<T extends { path: string[] }>(
  tests: T[],
  choice: Choice,
): { chosen: Set<T>; notes: Pick<EndFacts, "matched" | "excluding" | "isPartial"> } {
  if (!isNarrowing(choice)) return { chosen: new Set(tests), notes: {} };
  const { cases, literalTerms, titles, isNeeded, lists } = choice;
  const { chosen, matched, excluding } = selectCases(cases, tests, literalTerms);
  const isAtLine = ({ path }: T): boolean =>
    titles?.some((around) => around.length > 0 && around.every((parts, at) => fits(path[at], parts))) ?? true;
  const wanted = isNeeded && !lists ? tests : chosen.filter(isAtLine);
  return {
    chosen: new Set(wanted),
    notes: { matched, excluding, isPartial: wanted.length < tests.length || lists },
  };
}

/** The failed check for a line of DUT_ONLY that has chosen nothing. */
export const NO_TEST_AT_LINE: CheckResult = {
  status: "fail",
  name: "DUT_ONLY: the line names no case, or DUT_CASE leaves that out. Give a line inside a test or a suite",
};

/** One failed check for all that went wrong in a test or a hook. */
export function failedCheck([first = {}, ...others]: Details[], prefix = ""): CheckResult {
  const { message = "it failed" } = first;
  const more = others.map((other) => `and${other.at ? ` at ${other.at}` : ""}: ${other.message}`);
  const name = prefix + (message.split("\n", 1)[0] ?? "");
  return { status: "fail", name, details: { ...first, message: [message, ...more].join("\n") } };
}

/** The one check that stands for a test inside its case. */
export function checkOf({ status, reason, failures }: RanTest): CheckResult {
  if (status === "fail") return failedCheck(failures);
  return status === "pass"
    ? { status, name: "" }
    : { status, name: "", reason: reason || "marked with .skip" };
}

/** The warning for a test that passed only at a later try. It stands outside the test's case. */
export function flakyCheckOf({ path, status, failures, tries = 1 }: RanTest): CheckResult | undefined {
  if (status !== "pass" || tries < 2) return undefined;
  return flakyCheck(
    failedCheck([failures[0] ?? { message: "an earlier try failed" }], `${path.join(" > ")} > `),
  );
}

/** The start of a test's case. `index` is its place among all tests of its file. */
export function caseStartOf(
  { path, project }: Pick<RanTest, "path" | "project">,
  index: number,
): Extract<FileEvent, { type: "case-start" }> {
  return { type: "case-start", name: path.join(" > ") + (project ? ` (${project})` : ""), number: index + 1 };
}

/** What a host knows of a file, whichever runner's core it uses. */
interface Hosting {
  /** Whether the host is to run the file, whatever it meets. Otherwise it may leave the file to the runner. */
  isForced?: boolean;
  /** Whether the file may have checks and cases of dut's own. */
  importsDut?: boolean;
  /** The environment variables that were set as the configuration was read, such as TZ. */
  variables?: NodeJS.ProcessEnv;
}

/** What a host needs to run a file with the core of the project's Vitest. */
export interface VitestSettings extends Hosting {
  name: "vitest";
  /** The folder of the package. */
  folder: string;
  major: number;
  /** What Vitest would send to a worker, in the JSON of `withPatterns`. */
  config: string;
  provided: Record<string, unknown>;
  environment: string;
  setupFiles: string[];
  alias: { find: string; flags?: string; replacement: string }[];
  /** Whether Vite follows the `paths` of tsconfig.json. */
  usesPaths: boolean;
}

/** The same for Jest. The two configurations are those of `jest --showConfig`. */
export interface JestSettings extends Hosting {
  name: "jest";
  /** The module of jest-circus that sets up and runs a file. */
  circus: string;
  config: Foreign;
  globalConfig: Foreign;
}

/** The same for Mocha. */
export interface MochaSettings extends Hosting {
  name: "mocha";
  /** The folder of the package. Without it, the host takes the copy of Mocha that comes with dut. */
  folder?: string;
  /** By their names in camel case. */
  options: Foreign;
}

export type CoreSettings = VitestSettings | JestSettings | MochaSettings;

/** For `JSON.stringify`, and with `revivingPatterns` for `JSON.parse`: keeps regular expressions, dates and infinities. */
export function withPatterns(this: Record<string, unknown>, key: string, value: unknown): unknown {
  const original = this[key];
  if (original instanceof RegExp) return { $regexp: [original.source, original.flags] };
  if (original instanceof Date) return { $date: original.getTime() };
  return typeof value === "number" && !Number.isFinite(value) ? { $number: String(value) } : value;
}

/** Undoes `withPatterns`. */
export function revivingPatterns(_: string, value: unknown): unknown {
  const { $regexp, $date, $number } = (value ?? {}) as {
    $regexp?: [string, string];
    $date?: number;
    $number?: string;
  };
  if ($regexp) return new RegExp(...$regexp);
  return $date !== undefined ? new Date($date) : $number ? Number($number) : value;
}

/** The failed check for a test that passed, but took longer than DUT_SLOW. */
export function slowCheckOf(
  { status, ms }: RanTest,
  { slow, inspect }: { slow: number; inspect: boolean },
): CheckResult | undefined {
  if (status !== "pass" || slow === 0 || ms <= slow || inspect) return undefined;
  return failedCheck([{ message: tooSlow(ms, slow) }]);
}

/** A specifier after the first of Vite's aliases that fits it. */
export function aliased(specifier: string, { alias }: Pick<VitestSettings, "alias">): string {
  for (const { find, flags, replacement } of alias) {
    const pattern = flags === undefined ? find : new RegExp(find, flags);
    const fits =
      typeof pattern === "string" ? `${specifier}/`.startsWith(`${find}/`) : pattern.test(specifier);
    if (fits) return specifier.replace(pattern, replacement);
  }
  return specifier;
}

/** The rules by which Vite resolves in a project. */
export function viteRulesOf(project?: Pick<VitestSettings, "usesPaths">): ForeignRules {
  return project?.usesPaths ? "vite with paths" : "vite";
}

// What may follow the body of a case or a suite.
import { faultOfTag } from "../../../shared/tags.ts";
import { wrongArgument } from "../checks/arguments.ts";
import { currentFile } from "../state/current.ts";
import { Misuse } from "../state/errors.ts";

/** The options of a suite. */
export interface SuiteOptions {
  /** Words by which DUT_TAGS chooses. Write them out here, since dut reads them from the file's text. */
  tags?: readonly string[];
}

/** The options of a case. */
export interface CaseOptions extends SuiteOptions {
  /** Milliseconds for the body, in place of DUT_TIMEOUT; 0 for no limit. */
  timeout?: number;
}

function asTimeout(timeout: unknown): number | undefined {
  if (timeout === undefined || (typeof timeout === "number" && timeout >= 0))
    return timeout === Number.POSITIVE_INFINITY ? 0 : timeout;
  throw wrongArgument("the time-out", "a number of milliseconds, 0 or more", timeout);
}

function asTags(tags: unknown = []): string[] {
  if (!Array.isArray(tags) || tags.some((tag) => typeof tag !== "string"))
    throw wrongArgument("the tags", 'an array of strings, such as ["slow"]', tags);
  const fault = tags.map(faultOfTag).find(Boolean);
  if (fault) throw new Misuse(fault);
  // DUT_TAGS would pass over this file, and with it a case that it should run.
  const written = currentFile().options.tags?.ofCases;
  const unseen = written && tags.find((tag) => !written.includes(tag));
  if (unseen)
    throw new Misuse(
      `dut reads tags from the text of the test file, and has not found this one there. Write { tags: ["${unseen}"] } in the call of TEST or SUITE`,
    );
  return [...tags];
}

const isOptions = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

function requireOnly(names: string[], options: object): void {
  const unknown = Object.keys(options).find((name) => !names.includes(name));
  if (unknown) throw new Misuse(`${unknown} is no option here. Use ${names.join(" or ")}`);
}

/** Takes the options, or the time-out that stands in their place, from behind a case's body. */
export function takeCaseOptions(rest: unknown[]): { timeout?: number; tags?: string[] } {
  if (typeof rest.at(-2) !== "function" || typeof rest.at(-1) === "function") return {};
  const last = rest.pop();
  if (!isOptions(last)) return { timeout: asTimeout(last) };
  requireOnly(["tags", "timeout"], last);
  return { timeout: asTimeout(last.timeout), tags: asTags(last.tags) };
}

/** The tags in what follows a suite's body. */
export function tagsOfSuite(options: unknown): string[] | undefined {
  if (!isOptions(options)) return undefined;
  requireOnly(["tags"], options);
  return asTags(options.tags);
}

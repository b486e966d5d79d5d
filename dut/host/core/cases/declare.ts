// What a test file calls to declare cases, suites and hooks.

import { types } from "node:util";
import { LIMITS } from "../../../shared/limits.ts";
import { requireFunction, requireString, wrongArgument } from "../checks/arguments.ts";
import { guarded } from "../checks/define.ts";
import { currentFile } from "../state/current.ts";
import { Misuse } from "../state/errors.ts";
import { captureSite } from "../state/place.ts";
import { printBriefly } from "../values/print.ts";
import { type Fixtures, requireFixtures, type Values } from "./fixtures.ts";
import { type CaseOptions, type SuiteOptions, tagsOfSuite, takeCaseOptions } from "./options.ts";
import { declare, type HookName, type Marks, openSuite, type Work, wrongDeclaration } from "./tree.ts";

/** The two ways to declare a case: with fixtures, and without. */
export interface DeclareCase {
  (name: string, body: () => unknown, options?: number | CaseOptions): void;
  <Wanted extends Fixtures>(
    name: string,
    fixtures: Wanted,
    body: (values: Values<Wanted>) => unknown,
    options?: number | CaseOptions,
  ): void;
}

type DeclareSuite = (name: string, body: () => unknown, options?: SuiteOptions) => void;

interface SkipCase extends DeclareCase {
  (name: string, reason: string, body: () => unknown, options?: number | CaseOptions): void;
  <Wanted extends Fixtures>(
    name: string,
    reason: string,
    fixtures: Wanted,
    body: (values: Values<Wanted>) => unknown,
    options?: number | CaseOptions,
  ): void;
}

interface SkipSuite {
  (name: string, body: () => unknown, options?: SuiteOptions): void;
  (name: string, reason: string, body: () => unknown, options?: SuiteOptions): void;
}

type Rows<Row> = Iterable<Row> | AsyncIterable<Row>;
/** Any value. The tuple in it makes TypeScript read `[1, "a"]` as a pair, and not as an array of either. */
type AnyRow = [unknown, ...unknown[]] | NonNullable<unknown> | null | undefined;

interface DeclareTable {
  <Row extends AnyRow>(
    name: string,
    rows: Rows<Row>,
    body: (row: Row) => unknown,
    options?: number | CaseOptions,
  ): void;
  <Row extends AnyRow, Wanted extends Fixtures>(
    name: string,
    rows: Rows<Row>,
    fixtures: Wanted,
    body: (row: Row, values: Values<Wanted>) => unknown,
    options?: number | CaseOptions,
  ): void;
}

type Body = (...args: unknown[]) => unknown;

function requireBody(role: string, body: unknown): void {
  requireFunction(role, body);
  if (types.isGeneratorFunction(body))
    throw new Misuse(`${role} is a generator function, whose code would never run`);
}

/** Checks the arguments of a declaration, and sorts those after its name. */
export function fixturesAndBody(what: string, name: unknown, rest: unknown[]): [Fixtures, Body] {
  const [fixtures, body] = rest.length > 1 ? rest : [{}, rest[0]];
  requireString(`the name of a ${what}`, name);
  requireBody(`the last argument of ${what}`, body);
  requireFixtures(fixtures);
  return [fixtures as Fixtures, body as Body];
}

/** Takes the reason, if there is one, from the front of the arguments after a skipped name. */
function takeReason(rest: unknown[]): string | undefined {
  if (typeof rest[0] !== "string") return undefined;
  if (rest[0].trim() === "") throw new Misuse("the reason for a skip is empty. Give one, or leave it out");
  return rest.shift() as string;
}

type Mode = "skip" | "only" | undefined;

/** The marks of a declaration. A skip's reason is taken from `rest`. */
function takeMarks(what: string, mode: Mode, rest: unknown[]): Marks {
  const { onlyForbiddenBy, lists } = currentFile().options;
  if (mode === "only" && onlyForbiddenBy && !lists)
    throw new Misuse(`${what}.only is left in, which fails when ${onlyForbiddenBy} is set. Remove the .only`);
  const isSkipped = mode === "skip";
  return { isSkipped, isOnly: mode === "only", skipReason: isSkipped ? takeReason(rest) : undefined };
}

const declareCase =
  (mode?: Mode): SkipCase =>
  (name: string, ...rest: unknown[]) =>
    guarded(() => {
      const marks = takeMarks("TEST", mode, rest);
      const options = takeCaseOptions(rest);
      const [fixtures, body] = fixturesAndBody("TEST", name, rest);
      declare("TEST", { name, fixtures, body, ...options, ...marks });
    });

const declareSuite =
  (mode?: Mode): SkipSuite =>
  (name: string, ...rest: unknown[]) =>
    guarded(() => {
      const marks = takeMarks("SUITE", mode, rest);
      const [, body] = fixturesAndBody("SUITE", name, [rest[0]]);
      declare("SUITE", {
        name,
        children: [],
        hooks: [],
        declare: body,
        tags: tagsOfSuite(rest[1]),
        ...marks,
      });
    });

/**
 * Declares a case, which must make at least one check. Cases run in the order written, after the
 * file's top level. `TEST.skip` declares one that is reported as skipped; a reason may follow its name.
 * `TEST.only` skips the file's other cases, and fails under CI or DUT_STRICT.
 *
 * @param name Names the case in the report, and for DUT_CASE.
 * @param fixtures Optional: the fixtures whose values the body gets, by name.
 * @param body Makes the checks. It may be async.
 * @param options Optional: `tags` for DUT_TAGS, and a `timeout` in milliseconds for the body, in place of DUT_TIMEOUT;
 *   0 for no limit. A number alone is the time-out.
 * @example
 * TEST("starts empty", { dir: tempDir }, ({ dir }) => TESTEQ("files", readdirSync(dir), []));
 * TEST.skip("is bounded", "there is no limit yet", () => {});
 */
export const TEST: DeclareCase & { skip: SkipCase; only: DeclareCase } = Object.assign(declareCase(), {
  skip: declareCase("skip"),
  only: declareCase("only"),
});

/**
 * Declares a group of cases, with hooks of its own. `SUITE.skip` skips them all; a reason may follow its name.
 * `SUITE.only` skips the file's other cases, and fails under CI or DUT_STRICT.
 *
 * @param name Stands before the names of its cases.
 * @param body Declares the cases and hooks. It may be async.
 * @param options Optional: `tags` for DUT_TAGS, which all its cases get.
 * @example
 * SUITE("a stack", () => TEST("pops", () => TESTEQ("the last", [1, 2].pop(), 2)));
 * SUITE.skip("a queue", "it is not written yet", () => TEST("shifts", () => {}));
 */
export const SUITE: DeclareSuite & { skip: SkipSuite; only: DeclareSuite } = Object.assign(declareSuite(), {
  skip: declareSuite("skip"),
  only: declareSuite("only"),
});

/**
 * Declares a case for each row, named by its number and its values.
 *
 * @param name Stands before the number and the values of each row.
 * @param rows An array or another iterable, which may be async.
 * @param fixtures Optional: the fixtures whose values the body gets after the row.
 * @param body Makes the checks for one row. It may be async.
 * @param options Optional: as in TEST, for each row.
 * @example
 * TEST_EACH("doubles", [[1, 2], [4, 8]], ([n, twice]) => TESTEQ("the result", n * 2, twice));
 */
export const TEST_EACH: DeclareTable = (name: string, rows: Rows<unknown>, ...rest: unknown[]) =>
  guarded(() => {
    const options = takeCaseOptions(rest);
    const [fixtures, body] = fixturesAndBody("TEST_EACH", name, rest);
    if (
      typeof rows !== "object" ||
      rows === null ||
      !(Symbol.iterator in rows || Symbol.asyncIterator in rows)
    ) {
      throw wrongArgument("the rows", "an array or another iterable", rows);
    }
    const site = captureSite();
    const declareRows = async (): Promise<void> => {
      let number = 0;
      for await (const row of rows) {
        if (++number > LIMITS.rows)
          throw new Misuse(`the table "${name}" has more than ${LIMITS.rows} rows. Does it end?`);
        declare("TEST_EACH", {
          name: `${name}[${number}]: ${printBriefly(row)}`,
          fixtures,
          body: (values) => body(row, values),
          ...options,
          site,
        });
      }
      if (number === 0)
        throw wrongDeclaration(
          `the table "${name}" has no rows. Give it one, or say why not with SKIP`,
          site,
        );
    };
    declare("TEST_EACH", { children: [], hooks: [], declare: declareRows, site });
  });

/**
 * Declares the same suite for each of several implementations, under its key.
 *
 * @param name Stands before the key of each implementation.
 * @param implementations What is to be tested, by name.
 * @param body Declares the cases and hooks for one implementation. It also gets the key.
 * @param options Optional: as in SUITE.
 * @example
 * SUITE_EACH("rounding", { floor: Math.floor, round: Math.round }, (round) => {
 *   TEST("keeps 7", () => TESTEQ("the result", round(7), 7));
 * });
 */
export function SUITE_EACH<T>(
  name: string,
  implementations: Record<string, T>,
  body: (implementation: T, key: string) => unknown,
  options?: SuiteOptions,
): void {
  guarded(() => {
    fixturesAndBody("SUITE_EACH", name, [body]);
    const entries = typeof implementations === "object" ? Object.entries(implementations ?? {}) : [];
    if (entries.length === 0)
      throw wrongArgument(
        "the implementations",
        "an object with at least one, such as { first, second }",
        implementations,
      );
    const site = captureSite();
    const children = entries.map(([key, item]) => ({
      name: key,
      children: [],
      hooks: [],
      declare: () => body(item, key),
      site,
    }));
    declare("SUITE_EACH", { name, children, hooks: [], site, tags: tagsOfSuite(options) });
  });
}

const hook =
  (name: HookName) =>
  (work: Work): void =>
    guarded(() => {
      requireBody(`the argument of ${name}`, work);
      openSuite(name).hooks.push({ name, work });
    });

/**
 * Runs before each case of this suite or file.
 *
 * @param work Prepares one case. If it fails, so does the case. It may be async.
 * @example
 * SETUP(() => cart.clear());
 */
export const SETUP: (work: () => unknown) => void = hook("SETUP");

/**
 * Runs after each case of this suite or file, also after a failure or Ctrl-C.
 *
 * @param work Cleans up after one case. It may be async.
 * @example
 * TEARDOWN(() => rmSync("out.txt", { force: true }));
 */
export const TEARDOWN: (work: () => unknown) => void = hook("TEARDOWN");

/**
 * Runs once, before the first case of this suite or file.
 *
 * @param work Prepares all the cases. If it fails, so do they. It may be async.
 * @example
 * BEFORE_ALL(() => database.connect());
 */
export const BEFORE_ALL: (work: () => unknown) => void = hook("BEFORE_ALL");

/**
 * Runs once, after the last case of this suite or file, also after a failure or Ctrl-C.
 *
 * @param work Cleans up after all the cases. It may be async.
 * @example
 * AFTER_ALL(() => database.close());
 */
export const AFTER_ALL: (work: () => unknown) => void = hook("AFTER_ALL");

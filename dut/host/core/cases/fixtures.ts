import { removeTemporaryFolder } from "../../../shared/disk/temporary.ts";
import { requireFunction, wrongArgument } from "../checks/arguments.ts";
import { guarded } from "../checks/define.ts";
import { currentFile } from "../state/current.ts";

/** A way to make a value for one case, and to dispose of it afterwards. */
export class Fixture<T> {
  readonly setup: () => T | PromiseLike<T>;
  readonly #teardown: ((value: never, end: { failed: boolean }) => unknown) | undefined;

  constructor(setup: () => T | PromiseLike<T>, teardown?: (value: T, end: { failed: boolean }) => unknown) {
    this.setup = setup;
    this.#teardown = teardown;
  }

  /** Disposes of a value that `setup` made. */
  dispose(value: unknown, failed: boolean): unknown {
    return this.#teardown?.(value as never, { failed });
  }
}

/** Fixtures by the names under which a case gets their values. */
export type Fixtures = Record<string, Fixture<unknown>>;

/** The values that a case gets for its fixtures. */
export type Values<Wanted extends Fixtures> = {
  [Name in keyof Wanted]: Wanted[Name] extends Fixture<infer T> ? T : never;
};

/**
 * Makes a fixture: a value that is made anew for each case that names it.
 *
 * @param setup Makes the value. It may be async.
 * @param teardown Optional: gets the value after the case, and `{ failed }`. It may be async.
 * @example
 * const file = FIXTURE(() => open("data.txt"), (handle) => handle.close());
 * TEST("has a size", { file }, async ({ file }) => TESTNE("bytes", (await file.stat()).size, 0));
 */
export function FIXTURE<T>(
  setup: () => T | PromiseLike<T>,
  teardown?: (value: T, end: { failed: boolean }) => unknown,
): Fixture<T> {
  guarded(() => {
    requireFunction("a fixture's setup", setup);
    if (teardown !== undefined) requireFunction("a fixture's teardown", teardown);
  });
  return new Fixture(setup, teardown);
}

/**
 * A fixture: the path of a new, empty folder. If the case fails, the folder is kept and the report names it.
 *
 * @example
 * TEST("starts empty", { dir: tempDir }, ({ dir }) => TESTEQ("files", readdirSync(dir), []));
 */
export const tempDir: Fixture<string> = new Fixture(() => {
  const file = currentFile();
  const { failures } = file;
  const folder = file.makeScratch();
  // It goes last of all: a mock of fs may be in place until then, and one that is not verified fails the case.
  file.cleanups.unshift(() => {
    if (file.failures > failures) return file.print(`tempDir is kept: ${folder}\n`);
    const problem = removeTemporaryFolder(folder);
    if (problem) file.remark(`note: tempDir cannot be removed: ${problem}`);
  });
  return folder;
});

/** Refuses what is not an object of fixtures. */
export function requireFixtures(fixtures: unknown): void {
  if (typeof fixtures !== "object" || fixtures === null || fixtures instanceof Fixture) {
    throw wrongArgument("the fixtures", "an object that names them, such as { dir: tempDir }", fixtures);
  }
  for (const [name, fixture] of Object.entries(fixtures)) {
    if (!(fixture instanceof Fixture))
      throw wrongArgument(`the fixture "${name}"`, "made by FIXTURE(setup, teardown)", fixture);
  }
}

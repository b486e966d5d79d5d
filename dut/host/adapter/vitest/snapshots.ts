// The snapshot matchers, on @vitest/snapshot. As with golden files, only DUT_UPDATE=1 writes any.

import { basename, dirname, join, resolve } from "node:path";
import { isCi } from "../../../shared/ci.ts";
import { currentFile } from "../../core/state/current.ts";
import { captureSite, placeOf, type Site } from "../../core/state/place.ts";
import { requireFrom } from "../common/packages.ts";
import { type Foreign, major, part } from "./packages.ts";
import { settings } from "./settings.ts";
import type { Task } from "./task.ts";

const { path, root, update } = currentFile().options;
const SNAPSHOTS = join(dirname(path), "__snapshots__", `${basename(path)}.snap`);
const HEADER = "// Vitest Snapshot v1, https://vitest.dev/guide/snapshot.html";
// Copies, since a test may spy on them.
const { existsSync, readFileSync } = requireFrom(path)("node:fs") as typeof import("node:fs");

let client: Foreign;
let state: Foreign;
let inlineCalls = 0;

const textOf = (file: string): string | undefined =>
  existsSync(file) ? readFileSync(file, "utf8") : undefined;

function open(): void {
  if (client) return;
  const { SnapshotClient, SnapshotState } = part("@vitest/snapshot");
  const { equals, iterableEquality, subsetEquality } = part("@vitest/expect");
  const environment = update ? new (part("@vitest/snapshot/environment").NodeSnapshotEnvironment)() : {};
  state = new SnapshotState(path, SNAPSHOTS, textOf(SNAPSHOTS) ?? null, {
    updateSnapshot: update ? "all" : "none",
    snapshotFormat: settings.snapshotFormat,
    snapshotEnvironment: Object.assign(environment, { getHeader: () => HEADER }),
  });
  client = new SnapshotClient({
    isEqual: (actual: unknown, expected: unknown) =>
      equals(actual, expected, [iterableEquality, subsetEquality]),
  });
  client.snapshotStateMap.set(path, state);
}

// The package looks for an inline snapshot two frames below this name. Its true place matters only for writing.
function inlineSite(site: Site | undefined): Site {
  const place = update
    ? resolve(root, placeOf(site ?? captureSite(), root).at ?? "")
    : `${path}:${++inlineCalls}:1`;
  return {
    stack: ["Error", ...["__INLINE_SNAPSHOT__", "a", "b"].map((name) => `    at ${name} (${place})`)].join(
      "\n",
    ),
  };
}

function thrownBy(work: unknown): unknown {
  if (typeof work !== "function") throw new Error(`expected must be a function, received ${typeof work}`);
  try {
    work();
  } catch (error) {
    return error;
  }
  throw new Error("the function did not throw");
}

/** Gives chai the snapshot matchers. */
export function addSnapshotMatchers({ Assertion, util }: Foreign): void {
  const define = (name: string, optionsOf: (assertion: Foreign, args: Foreign[]) => Foreign): void =>
    util.addMethod(Assertion.prototype, name, function (this: Foreign, ...args: unknown[]) {
      const task: Task | undefined = util.flag(this, "vitest-test");
      if (!task) throw new Error(`${name} is called outside a test`);
      if (util.flag(this, "negate")) throw new Error(`${name} cannot be used with "not"`);
      open();
      try {
        const options = { received: util.flag(this, "object"), ...optionsOf(this, args) };
        client.assert({
          filepath: path,
          name: task.fullTestName,
          testId: task.id,
          assertionName: name,
          ...options,
        });
      } catch (error) {
        const failure = error as Foreign;
        if (/^Snapshot .* mismatched$/s.test(failure?.message)) {
          if (failure.expected === undefined)
            failure.message = failure.message.replace(/mismatched$/, "is missing");
          failure.message += ". To write it, run with DUT_UPDATE=1";
        }
        if (!util.flag(this, "soft")) throw error;
        task.result.errors = [...(task.result.errors ?? []), error];
      }
      return name === "toMatchFileSnapshot" ? Promise.resolve() : undefined;
    });
  const stored = (_: Foreign, args: Foreign[]): object =>
    typeof args[0] === "string" ? { message: args[0] } : { properties: args[0], message: args[1] };
  const inline = (assertion: Foreign, args: Foreign[]): object => {
    const [properties, text, message] = typeof args[0] === "string" ? [undefined, ...args] : args;
    const inlineSnapshot = text && part("@vitest/snapshot").stripSnapshotIndentation(text);
    const site = util.flag(assertion, "promise") ? util.flag(assertion, "error") : undefined;
    return { isInline: true, properties, inlineSnapshot, message, error: inlineSite(site) };
  };
  const ofError =
    (optionsOf: typeof stored): typeof stored =>
    (assertion, args) => {
      const subject = util.flag(assertion, "object");
      const isThrown = util.flag(assertion, "promise") && typeof subject !== "function";
      return { received: isThrown ? subject : thrownBy(subject), ...optionsOf(assertion, args) };
    };
  define("matchSnapshot", stored);
  define("toMatchSnapshot", stored);
  define("toMatchInlineSnapshot", inline);
  define("toThrowErrorMatchingSnapshot", ofError(stored));
  define("toThrowErrorMatchingInlineSnapshot", ofError(inline));
  define("toMatchFileSnapshot", (_, [name, message]) => {
    const file = resolve(dirname(path), name);
    return { message, rawSnapshot: { file, content: textOf(file) } };
  });
}

/** Resets the count of snapshots for a test that is tried again. */
export function forgetSnapshotsOf({ id }: Task): void {
  state?.clearTest?.(id);
}

/** Writes the snapshots, or refuses those that no test has. `unfinished` names the tests that have not passed. */
export async function finishSnapshots(unfinished: string[]): Promise<void> {
  const refusesObsolete = isCi() && major() >= 4;
  if (!update && !refusesObsolete) return;
  if (!client && !existsSync(SNAPSHOTS)) return;
  open();
  for (const name of unfinished) state.markSnapshotsAsCheckedForTest(name);
  if (update) await state.pack();
  else if (state.getUncheckedCount() > 0)
    throw new Error(`obsolete snapshots: ${state.getUncheckedKeys().join(", ")}. DUT_UPDATE=1 removes them`);
}

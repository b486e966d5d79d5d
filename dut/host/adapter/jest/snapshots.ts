// A stand-in for jest-snapshot, which loads all of Babel. The real one is loaded only once a test uses a snapshot.

import { basename, dirname, join } from "node:path";
import type { Foreign } from "../../../protocol/runners.ts";
import { plural } from "../../../shared/text/escape.ts";
import { currentFile } from "../../core/state/current.ts";
import { apart } from "./packages.ts";

const MATCHERS = [
  "toMatchSnapshot",
  "toMatchInlineSnapshot",
  "toThrowErrorMatchingSnapshot",
  "toThrowErrorMatchingInlineSnapshot",
];

/** Those that wait for the real package. */
const serializers: unknown[] = [];
let real: Foreign;
let state: Foreign;

function snapshots(): Foreign {
  real ??= apart((require) => {
    delete require.cache[require.resolve("jest-snapshot")];
    return require("jest-snapshot");
  });
  for (const serializer of serializers.splice(0)) real.addSerializer(serializer);
  return real;
}

function matcher(name: string): (...args: unknown[]) => unknown {
  return function (this: unknown, ...args) {
    const result = snapshots()[name].apply(this, args);
    const message = (): string => `${result.message()}\n\nTo accept the new value, run with DUT_UPDATE=1`;
    return result.pass ? result : { ...result, message };
  };
}

// A project's own matchers reach the state too, when they call those of jest-snapshot.
function SnapshotState(...args: unknown[]): object {
  const made = (): object => (state ??= new (snapshots().SnapshotState)(...args));
  return new Proxy(
    {},
    {
      // A promise asks for `then`.
      get: (_, key) => (key === "then" ? undefined : Reflect.get(made(), key)),
      set: (_, key, value) => Reflect.set(made(), key, value),
    },
  );
}

/** Puts the stand-in where Jest's packages find it. */
export function deferSnapshots(require: NodeJS.Require): void {
  const exports = {
    ...Object.fromEntries(MATCHERS.map((name) => [name, matcher(name)])),
    SnapshotState,
    addSerializer: (serializer: unknown) => void serializers.push(serializer),
    buildSnapshotResolver: () => ({
      resolveSnapshotPath: (path: string) => join(dirname(path), "__snapshots__", `${basename(path)}.snap`),
    }),
  };
  const id = require.resolve("jest-snapshot");
  require.cache[id] = { id, filename: id, loaded: true, exports } as NodeJS.Module;
}

/** Writes the snapshots that DUT_UPDATE has changed. */
export function saveSnapshots(): void {
  const changed = state ? state.added + state.updated : 0;
  if (changed === 0) return;
  apart(() => state.save());
  currentFile().remark(`wrote ${plural(changed, "snapshot")}`);
}

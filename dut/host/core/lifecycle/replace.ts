import { types } from "node:util";
import { fileIfAny } from "../state/current.ts";
import { Misuse } from "../state/errors.ts";
import { COMMON_MODULES } from "../state/marks.ts";
import { printKey } from "../values/print.ts";

type Key = string | symbol;

/** An export of a CommonJS module is replaced in `module.exports`, where `require` finds it too. */
function realPlace(owner: object, key: Key): [object, Key] {
  const module = COMMON_MODULES.get(owner)?.module as { exports: Record<Key, unknown> } | undefined;
  if (!module) return [owner, key];
  if (key === "default" && Reflect.get(owner, key) === module.exports) return [module, "exports"];
  const descriptor = Reflect.getOwnPropertyDescriptor(module.exports, key);
  return descriptor && !descriptor.configurable && !descriptor.writable
    ? [owner, key]
    : [module.exports, key];
}

function refusal(owner: object, key: Key): Misuse {
  const isModule =
    types.isModuleNamespaceObject(owner) || Reflect.getOwnPropertyDescriptor(owner, key)?.get !== undefined;
  const file = fileIfAny();
  let why = "it is read-only. For an export, use the namespace of `import * as`";
  if (isModule && !file?.updateImports) {
    why =
      file?.options.command === undefined
        ? "the exports of a module can be mocked only under dut's runner, and not in a file that runs alone. Use make dut_test"
        : `the exports of a module cannot be mocked under Node's own loader. Put "// dut-loader: dut" at the top of the test file`;
  }
  return new Misuse(`cannot mock ${printKey(key)}: ${why}`);
}

// A named import of a built-in or CommonJS module is a copy.
function updateNamedImports(owner: object, key: Key): void {
  const update = fileIfAny()?.updateImports;
  if (update) update(owner, key);
  else (require("node:module") as typeof import("node:module")).syncBuiltinESMExports();
}

/** For a stand-in that must not miss a call: how to tell it of one that a capture above it has answered. */
export const CALL_RECORDERS: WeakMap<object, (self: unknown, args: unknown[]) => void> = new WeakMap();

/** One replacement of a property. */
export interface Replacement {
  /** Whether other code has put something in its place. A later replacement by dut does not count. */
  isDisplaced(): boolean;
  /** Takes it away, and leaves later replacements of the property in force. */
  undo(): void;
}

interface Layer {
  value: unknown;
  before: PropertyDescriptor | undefined;
  wasDisplaced?: boolean;
}

/** The replacements of each property that are in force, oldest first. */
const LAYERS = new WeakMap<object, Map<Key, Layer[]>>();

function layersOf(owner: object, key: Key): Layer[] {
  const byKey = LAYERS.get(owner) ?? new Map<Key, Layer[]>();
  const layers = byKey.get(key) ?? [];
  LAYERS.set(owner, byKey.set(key, layers));
  return layers;
}

/** Refuses to replace anything while suites are being declared. */
export function requireOutsideSuiteBody(): void {
  if (fileIfAny()?.cases.isDeclaring) {
    throw new Misuse(
      "the body of a SUITE runs before any case, so a mock or a capture there would reach them all. Move it into BEFORE_ALL or SETUP",
    );
  }
}

/** Puts a value in the place of a property, a method or an export. */
export function replace(object: object, name: Key, value: unknown): Replacement {
  requireOutsideSuiteBody();
  const [owner, key] = realPlace(object, name);
  const layers = layersOf(owner, key);
  const covered = layers.at(-1);
  if (covered) covered.wasDisplaced = Reflect.get(owner, key) !== covered.value;
  const before = Reflect.getOwnPropertyDescriptor(owner, key);
  const after =
    before && !before.configurable
      ? { value }
      : { value, writable: true, configurable: true, enumerable: before?.enumerable ?? false };
  if (!Reflect.defineProperty(owner, key, after)) throw refusal(owner, key);
  updateNamedImports(owner, key);
  const layer: Layer = { value, before };
  layers.push(layer);
  return {
    isDisplaced: () => (layers.at(-1) === layer ? Reflect.get(owner, key) !== value : !!layer.wasDisplaced),
    undo() {
      const index = layers.indexOf(layer);
      if (index < 0) return;
      layers.splice(index, 1);
      const above = layers[index];
      if (above) above.before = layer.before;
      else if (layer.before) Reflect.defineProperty(owner, key, layer.before);
      else Reflect.deleteProperty(owner, key);
      updateNamedImports(owner, key);
    },
  };
}

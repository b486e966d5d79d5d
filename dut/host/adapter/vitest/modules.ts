// `vi.mock` and related functions, on dut's module mocks.
import { basename, dirname, join } from "node:path";
import { isInPackage } from "../../../shared/source-paths.ts";
import { currentFile } from "../../core/state/current.ts";
import { callerPath } from "../../core/state/place.ts";
import { isReference } from "../../core/values/contents.ts";
import { notSupported, refuse, refuseOtherOptions } from "../common/failure.ts";
import { findConfig } from "./config.ts";
import { type Foreign, modulesFor, part } from "./packages.ts";

const { root, path } = currentFile().options;
const caller = (): string => callerPath(root) ?? path;

/** A copy of a value whose functions are mocks. With `spy`, they still call the real ones. */
function mockObject(value: unknown, options: { spy?: boolean } = {}): Foreign {
  const { spyOn, createMockInstance } = part("@vitest/spy");
  const type = options.spy ? "autospy" : "automock";
  return part("@vitest/mocker").mockObject(
    { globalConstructors: globalThis, spyOn, createMockInstance, type },
    { value },
  ).value;
}

/** The file in a `__mocks__` folder: beside a file of the project, and at its top for a package. */
function manualMock(specifier: string, from: string): string | undefined {
  const modules = modulesFor("vi.mock");
  const target = modules.resolve(specifier, from);
  const mock =
    target?.startsWith("/") && !isInPackage(target)
      ? join(dirname(target), "__mocks__", basename(target))
      : join(dirname(findConfig() ?? join(root, "_")), "__mocks__", specifier.replace(/^node:/, ""));
  return modules.resolve(mock, from);
}

async function automatic(specifier: string, from: string, options: { spy?: boolean }): Promise<unknown> {
  const modules = modulesFor("vi.mock");
  const manual = options.spy ? undefined : manualMock(specifier, from);
  const exports = await modules.importActual(manual ?? specifier, from);
  return manual ? exports : mockObject({ ...(exports as object) }, options);
}

function register(what: string, specifier: unknown, how: Foreign = {}): Disposable {
  if (typeof specifier !== "string") refuse(`${what} takes the module's name as a string`);
  if (typeof how !== "function") refuseOtherOptions(what, how, ["spy"]);
  const modules = modulesFor(what);
  const from = caller();
  const factory = (): unknown =>
    typeof how === "function"
      ? how(() => modules.importActual(specifier, from))
      : automatic(specifier, from, how);
  const read = (exports: unknown, name: string): unknown => {
    if (!isReference(exports))
      throw new TypeError(`the factory of ${what}("${specifier}") does not return an object`);
    if (name in exports || typeof how !== "function") return Reflect.get(exports, name);
    throw new Error(`No "${name}" export is defined on the "${specifier}" mock. Return it from the factory`);
  };
  return { [Symbol.dispose]: modules.mock(specifier, from, factory, { read, reachesPackages: false }) };
}

/** Vitest moves these to the top of the file from wherever they stand. dut does so only from its top level. */
function requireHoisted(what: string, instead: string): void {
  if (!modulesFor(what).isHoisting)
    notSupported(`${what} below the top level of a file`, `Move it there${instead}`);
}

/** The methods of `vi` that concern modules. */
export const MODULE_METHODS: Record<string, (...args: Foreign[]) => unknown> = {
  mock(specifier, how) {
    requireHoisted("vi.mock", ", or use vi.doMock");
    register("vi.mock", specifier, how);
  },
  unmock(specifier) {
    requireHoisted("vi.unmock", ", or use vi.doUnmock");
    modulesFor("vi.unmock").unmock(specifier, caller());
  },
  hoisted: (work) => work(),
  doMock: (specifier, how) => register("vi.doMock", specifier, how),
  doUnmock: (specifier) => modulesFor("vi.doUnmock").unmock(specifier, caller()),
  importActual: (specifier) => modulesFor("vi.importActual").importActual(specifier, caller()),
  importMock: (specifier) => automatic(specifier, caller(), {}),
  mockObject,
};

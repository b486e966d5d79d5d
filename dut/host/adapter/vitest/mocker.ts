// What `vi.mock` and related functions call, on dut's module mocks.
import { basename, dirname, join } from "node:path";
import type { Foreign } from "../../../protocol/runners.ts";
import { isInPackage } from "../../../shared/source-paths.ts";
import type { Modules } from "../../core/state/modules.ts";
import { isReference } from "../../core/values/contents.ts";

/** Vitest's mocker. `mockObject` makes a copy whose functions are mocks; `root` is that of the Vitest project. */
export function mockerFor(
  modules: Modules,
  root: string,
  mockObject: (value: object, type: string) => Foreign,
): object {
  /** The file in a `__mocks__` folder: beside a file of the project, and at its top for a package. */
  const manualMock = (specifier: string, from: string): string | undefined => {
    const target = modules.resolve(specifier, from);
    const isOwn = target?.startsWith("/") && !isInPackage(target);
    const mock = isOwn
      ? join(dirname(target ?? ""), "__mocks__", basename(target ?? ""))
      : join(root, "__mocks__", specifier.replace(/^node:/, ""));
    return modules.resolve(mock, from);
  };
  const automatic = async (specifier: string, from: string, spies = false): Promise<unknown> => {
    const manual = spies ? undefined : manualMock(specifier, from);
    const exports = await modules.importActual(manual ?? specifier, from);
    return manual ? exports : mockObject({ ...(exports as object) }, spies ? "autospy" : "automock");
  };
  return {
    queueMock(specifier: string, from: string, how: Foreign): void {
      const hasFactory = typeof how === "function";
      if (!modules.resolve(specifier, from))
        modules.vite?.doubt(`it mocks ${specifier}, which does not exist`);
      const read = (exports: unknown, name: string): unknown => {
        if (!isReference(exports))
          throw new TypeError(`the factory of vi.mock("${specifier}") does not return an object`);
        if (name in exports || !hasFactory) return Reflect.get(exports, name);
        throw new Error(
          `[vitest] No "${name}" export is defined on the "${specifier}" mock. Return it from the factory`,
        );
      };
      const factory = hasFactory ? how : () => automatic(specifier, from, how?.spy);
      modules.mock(specifier, from, factory, { read, reachesPackages: false });
    },
    queueUnmock: (specifier: string, from: string) => modules.unmock(specifier, from),
    importActual: (specifier: string, from: string) => modules.importActual(specifier, from),
    importMock: (specifier: string, from: string) => automatic(specifier, from),
    mockObject: (value: object, _: unknown, type = "automock") => mockObject(value, type),
    getMockContext: () => ({ callstack: null }),
  };
}

// `jest.mock` and related functions, on dut's module mocks.
import { readdirSync } from "node:fs";
import { isBuiltin } from "node:module";
import { basename, dirname, join, resolve } from "node:path";
import { statOf } from "../../../shared/disk/files.ts";
import { currentFile } from "../../core/state/current.ts";
import type { Modules } from "../../core/state/modules.ts";
import { callerPath } from "../../core/state/place.ts";
import { config } from "./config.ts";
import { mapName } from "./name-mapper.ts";
import { requireFrom } from "./packages.ts";
import { mocker } from "./spies.ts";

type Exports = Record<string, unknown> | undefined;

const SOURCE = /\.([cm]?[jt]sx?|json)$/;
const { root, path } = currentFile().options;

/** The mocks that no factory has made, by the path of their module. */
let generated = new Map<string, unknown>();
/** The factory that each module was last given. */
const factories = new Map<string, () => unknown>();
const mocked = new Set<string>();

function modules(): Modules {
  return currentFile().modules as Modules;
}

/** A module, as the file that calls `jest` names it. */
interface Named {
  specifier: string;
  from: string;
  /** Its path, if it exists. */
  id: string | undefined;
  key: string;
}

function named(given: string, from: string = callerPath(root) ?? path): Named {
  const specifier = mapName(given, from);
  const id = modules().resolve(specifier, from);
  return {
    specifier,
    from,
    id,
    key: id ?? (specifier.startsWith(".") ? resolve(dirname(from), specifier) : specifier),
  };
}

/** The mocks of packages and built-in modules: what `__mocks__` holds in a root, in its src, or above the test file. */
function findPackageMocks(): Map<string, string> {
  const roots: string[] = config.roots;
  const folders = new Set(roots.flatMap((folder) => [folder, join(folder, "src")]));
  const isInRoot = (folder: string): boolean => roots.some((top) => folder.startsWith(`${top}/`));
  for (let folder = dirname(path); isInRoot(folder); folder = dirname(folder)) folders.add(folder);
  const found = new Map<string, string>();
  for (const folder of [...folders].map((parent) => join(parent, "__mocks__"))) {
    if (!statOf(folder)?.isDirectory()) continue;
    for (const name of readdirSync(folder, { recursive: true, encoding: "utf8" }))
      if (SOURCE.test(name)) found.set(name.replace(SOURCE, ""), join(folder, name));
  }
  return found;
}

const packageMocks = findPackageMocks();

function handWritten({ specifier, id, from }: Named): string | undefined {
  const ofPackage = packageMocks.get(specifier.replace(/^node:/, ""));
  if (ofPackage || !id?.startsWith("/")) return ofPackage;
  return modules().resolve(join(dirname(id), "__mocks__", basename(id).replace(SOURCE, "")), from);
}

function automock({ specifier, from }: Named): unknown {
  // The real module runs only to show its shape, so nothing that it loads is kept.
  const actual = within(resetModules(), () => modules().requireActual(specifier, from));
  return mocker().generateFromMetadata(mocker().getMetadata(actual));
}

function generate(module: Named): unknown {
  if (!generated.has(module.key)) {
    const file = handWritten(module);
    const value = file ? modules().requireActual(file, module.from) : automock(module);
    generated.set(module.key, value);
  }
  return generated.get(module.key);
}

// As Babel has it, the default export of what is not marked as an ES module is the whole.
function read(value: unknown, name: string): unknown {
  return name === "default" && !(value as Exports)?.__esModule ? value : (value as Exports)?.[name];
}

function install(module: Named, factory: (() => unknown) | undefined, readName = read): void {
  const { specifier, from, key } = module;
  if (factory) factories.set(key, factory);
  else if (mocked.has(key)) return;
  mocked.add(key);
  const make = factories.get(key) ?? (() => generate(module));
  modules().mock(specifier, from, make, { read: readName, reachesPackages: true });
}

function existing(specifier: string, options: { virtual?: boolean } = {}): Named {
  const module = named(specifier);
  if (module.id || options.virtual || packageMocks.has(specifier)) return module;
  throw Object.assign(new Error(`Cannot find module '${specifier}' to mock`), { code: "MODULE_NOT_FOUND" });
}

/** Forgets all modules and the values of all mocks. Returns what brings them back. */
export function resetModules(): () => void {
  const before = generated;
  const restore = modules().reset({ packages: true, mocks: true });
  generated = new Map();
  return () => {
    restore();
    generated = before;
  };
}

/** The same for the modules alone. As in Jest, a mock that has been made is shared. */
function isolate(): () => void {
  return modules().reset({ packages: true, mocks: false });
}

function within<T>(restore: () => void, work: () => T): T {
  try {
    return work();
  } finally {
    restore();
  }
}

/** Mocks each package that has a file in `__mocks__`, for which Jest needs no call. */
export function mockPackages(): void {
  for (const name of packageMocks.keys()) if (!isBuiltin(name)) install(named(name, path), undefined);
}

function mock(specifier: string, factory?: () => unknown, options?: object): void {
  install(existing(specifier, options), factory);
}

function unmock(given: string): void {
  const { specifier, from, key } = named(given);
  mocked.delete(key);
  modules().unmock(specifier, from);
}

/** The functions of `jest` that change what a module is, and can be chained. */
export const moduleCommands: Record<string, (...args: never[]) => unknown> = {
  mock,
  doMock: mock,
  setMock: (specifier: string, exports: unknown) => mock(specifier, () => exports),
  unstable_mockModule: (specifier: string, factory: () => unknown, options?: object) =>
    install(existing(specifier, options), factory, (value, name) => (value as Exports)?.[name]),
  unmock,
  dontMock: unmock,
  deepUnmock: unmock,
  unstable_unmockModule: unmock,
  resetModules,
  isolateModules: (work: () => unknown) => within(isolate(), work),
};

const createMockFromModule = (specifier: string): unknown => automock(named(specifier));

/** The functions of `jest` that give a module, or wait for one. */
export const moduleQueries: Record<string, (...args: never[]) => unknown> = {
  createMockFromModule,
  genMockFromModule: createMockFromModule,
  requireActual(given: string) {
    const { specifier, from } = named(given);
    return modules().requireActual(specifier, from);
  },
  requireMock(given: string) {
    const module = named(given);
    return mocked.has(module.key) ? requireFrom(module.from)(module.specifier) : generate(module);
  },
  async isolateModulesAsync(work: () => unknown) {
    const restore = isolate();
    try {
      await work();
    } finally {
      restore();
    }
  },
};

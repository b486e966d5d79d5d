// What dut's own loader lets a test file do to its modules. `from` is the path of the file that names one.
import type { VitestSettings } from "../../../protocol/runners.ts";

/** How a mock stands in for a module. */
export interface MockOptions {
  /** What an import of one name gives. `require` gives the factory's value itself. */
  read(value: unknown, name: string): unknown;
  /** Whether packages get the mock too, and not only the project's own files. */
  reachesPackages: boolean;
}

/** How Vite would resolve the imports of a file that Vitest's core runs. */
export interface ViteRules extends Pick<VitestSettings, "alias" | "usesPaths"> {
  /** Called when Vite may do something in another way than dut's loader. */
  doubt(reason: string): void;
}

/** Module mocks, and the forgetting of modules. */
export interface Modules {
  /** Set in a file that Vitest's core runs. */
  vite?: ViteRules;
  /** What the project's own modules get as `import.meta.env`. */
  metaEnv?: object;
  /** Whether JavaScript, too, reads an import of CommonJS anew at each use, as it does once Babel has compiled it. */
  readsAsBabel?: boolean;
  /** The path or `node:` name that a specifier leads to; none if there is no such module. */
  resolve(specifier: string, from: string): string | undefined;
  /** Whether the real module has been imported or required, other than by dut. */
  isLoaded(specifier: string, from: string): boolean;
  /**
   * Has later imports get what the factory gives. It runs once, when the first of them needs it, and may be
   * asynchronous unless `require` is the first. The module need not exist. Returns what undoes this.
   */
  mock(specifier: string, from: string, factory: () => unknown, options: MockOptions): () => void;
  unmock(specifier: string, from: string): void;
  /** The real module, whose own imports still get their mocks. */
  importActual(specifier: string, from: string): Promise<unknown>;
  requireActual(specifier: string, from: string): unknown;
  /** Runs `work`, in which `require` gives only real modules. */
  withoutMocks<T>(work: () => T): T;
  /**
   * Forgets the project's modules, so that the next import runs them again. With `packages`, those too, and
   * with `mocks`, the values of factories. Returns what brings back the modules that there were.
   */
  reset(what: { packages: boolean; mocks: boolean }): () => void;
  /** Returns what forgets all modules that are loaded from now on. */
  checkpoint(): () => void;
}

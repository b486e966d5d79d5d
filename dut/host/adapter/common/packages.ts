// The project's own packages, from which `expect` and the mocks come. They load as the test's own imports do.
import { currentFile } from "../../core/state/current.ts";
import { refuse } from "./failure.ts";

/** `require` as the file at `from` has it. */
export function requireFrom(from: string): NodeJS.Require {
  return (require("node:module") as typeof import("node:module")).createRequire(from);
}

// Another fault, such as a broken tsconfig.json, must not pass for a missing package.
function locate(specifier: string, from: string): string | undefined {
  try {
    return requireFrom(from).resolve(specifier);
  } catch (error) {
    if (/NOT_(FOUND|EXPORTED)$/.test(`${(error as { code?: string }).code}`)) return undefined;
    throw error;
  }
}

/** The package.json of a package, as the file at `from` finds it; by default that is the test file. */
export function manifestOf(name: string, from: string = currentFile().options.path): string | undefined {
  return locate(`${name}/package.json`, from);
}

/**
 * Loads a module from the first of `homes` that finds it, or else from the test file. A home is a file of the
 * package that depends on it, since pnpm shows it to no other. `install` is what to install if none does.
 */
export function loadPackage<T>(specifier: string, homes: (string | undefined)[], install: string): T {
  for (const home of [...homes, currentFile().options.path]) {
    if (home !== undefined && locate(specifier, home)) return requireFrom(home)(specifier);
  }
  return refuse(`dut takes ${specifier} from the project, which lacks it. Run: npm install -D ${install}`);
}

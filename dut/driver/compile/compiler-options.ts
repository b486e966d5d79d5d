import type { Tsconfig } from "./configs.ts";

type Options = Tsconfig["compilerOptions"];

/** Whether TypeScript 5 and earlier compile for ES5 with these options. A `module` for Node implies a target. */
export function targetsEs5({ target, module }: Options): boolean {
  return target === undefined ? !/^node/i.test(module ?? "") : /^es[35]$/i.test(target);
}

/** A project's options for one file, with the defaults of the major version of TypeScript that `version` gives. */
export function optionsFor(path: string, given: Options, version: () => number | undefined): Options {
  // These leave JSX to a bundler, and Node cannot run it.
  const leavesJsx = /^(preserve|react-native)$/i.test(given.jsx ?? "");
  const options: Options = leavesJsx ? { ...given, jsx: given.jsxFactory ? "react" : "react-jsx" } : given;
  // Node runs JavaScript as it is written, whatever tsconfig.json says.
  if (/\.[cm]?jsx?$/.test(path))
    return Object.fromEntries(Object.entries(options).filter(([name]) => name.startsWith("jsx")));
  const major = options.target === undefined || options.strict === undefined ? version() : undefined;
  if (major === undefined) return options;
  if (major >= 6) return { alwaysStrict: true, ...options };
  return targetsEs5(options) ? { useDefineForClassFields: false, ...options } : options;
}

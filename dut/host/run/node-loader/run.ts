// DUT_LOADER=node: Node's own loader runs the file.
import { Module, register } from "node:module";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { statOf } from "../../../shared/disk/files.ts";
import { DIST } from "../../../shared/paths.ts";
import type { HookData } from "./files.ts";
import { hookRequire } from "./require-hooks.ts";

const urlOf = (...parts: string[]): string => pathToFileURL(join(...parts)).href;

function evaluate(path: string, source: string): Module {
  const { _nodeModulePaths: searchPaths } = Module as unknown as {
    _nodeModulePaths(folder: string): string[];
  };
  const module = Object.assign(new Module(path), { filename: path, paths: searchPaths(dirname(path)) });
  (module as unknown as { _compile(source: string, path: string): void })._compile(source, path);
  return module;
}

/** Runs the libraries and then the main module, which is `source` if there is one, and gives its exports. */
export async function runWithNode(
  root: string,
  path: string,
  libraries: string[],
  source?: string,
): Promise<{ exports: unknown }> {
  let common: Module | undefined;
  process.setSourceMapsEnabled(true);
  hookRequire((module, loaded) => {
    if (loaded !== path || common) return;
    common = Object.assign(module, { id: "." });
    Object.assign(process, { mainModule: common });
  });
  const data: HookData = {
    main: urlOf(path),
    root: urlOf(root, "[DUT_LD_LIBS]"),
    importer: urlOf(DIST, "host.js"),
  };
  // Node 26 deprecates this function, but tsx's hooks need it. That is not for the test to hear.
  const { emitWarning } = process;
  process.emitWarning = () => {};
  try {
    register(urlOf(DIST, "import-hooks.mjs"), { data });
  } finally {
    process.emitWarning = emitWarning;
  }
  for (const library of libraries)
    await import(statOf(join(root, library))?.isFile() ? urlOf(root, library) : library);
  if (source !== undefined) return evaluate(path, source);
  const namespace = await import(data.main);
  return common ?? { exports: namespace };
}

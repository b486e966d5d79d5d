// Hooks on Node's `import`, which run in a thread of their own. They lead TypeScript to tsx.

import { readFileSync } from "node:fs";
import { createRequire, type InitializeHook, type LoadHook, type ResolveHook } from "node:module";
import { fileURLToPath, pathToFileURL } from "node:url";
import { build } from "esbuild";
// @ts-expect-error: it has no declarations.
import * as untyped from "tsx/esm";
import { isInPackage } from "../../../shared/source-paths.ts";
import { type HookData, isForTsx, OWN_MANIFEST, OWN_SPECIFIER } from "./files.ts";

const tsx: { initialize: InitializeHook; resolve: ResolveHook; load: LoadHook } = untyped;

const MODULE_SYNTAX = /^\s*(import\s*[\w"'{*]|export\b(?!\s*=))/m;
const MARK_AS_MAIN = 'if ("main" in import.meta) import.meta.main = true;';

let data: HookData;
/** Whether an entry point is an ES module in JavaScript, or is one only because of a top-level await. */
let goesBySyntax = false;
/** The JSON files that TypeScript imports without an attribute. */
const typedJson = new Set<string>();

/** Whether a source, or one of the project's that it imports, cannot be CommonJS for a top-level await. */
async function awaitsAtTopLevel(url: string): Promise<boolean> {
  const entryPoints = [fileURLToPath(url)];
  return build({
    entryPoints,
    bundle: true,
    packages: "external",
    platform: "node",
    write: false,
    logLevel: "silent",
    logLimit: 0,
  }).then(
    () => false,
    ({ errors = [] }: { errors?: { text: string }[] }) =>
      errors.some(({ text }) => /top-level await/i.test(text)),
  );
}

// tsx makes CommonJS of a .ts file outside "type": "module". Once an entry point rules that out, such files go
// by their syntax, all of them, so that none is loaded in both forms.
function isModuleBySyntax(url: string): boolean {
  if (!goesBySyntax || !/^file:.*\.tsx?(\?|#|$)/.test(url)) return false;
  const text = readFileSync(fileURLToPath(url), "utf8");
  return MODULE_SYNTAX.test(text) || (/\bawait\b/.test(text) && !/\b(require|exports)\b/.test(text));
}

/** The URL of a module that passes on what `require` gives to `importer`. For node:assert, require-hooks.ts decides that. */
function throughRequire(specifier: string, importer: string): string {
  const names = Object.keys(createRequire(importer)(specifier));
  const source = `import { createRequire } from "node:module";
    const required = createRequire(${JSON.stringify(importer)})(${JSON.stringify(specifier)});
    export default required;
    export const { ${names} } = required;`;
  return `data:text/javascript,${encodeURIComponent(source)}`;
}

/** Takes what the host has to say. */
export const initialize: InitializeHook<HookData> = async (given) => {
  data = given;
  await tsx.initialize({});
};

/** Finds a module by tsx's rules if TypeScript imports it, and else by Node's. */
export const resolve: ResolveHook = async (specifier, context, nextResolve) => {
  if (OWN_SPECIFIER.test(specifier))
    return nextResolve(specifier, { ...context, parentURL: pathToFileURL(OWN_MANIFEST).href });
  if (specifier === "vitest" || specifier === "@jest/globals")
    throw new Error(`${specifier} is not supported under DUT_LOADER=node. Use dut's own loader`);
  const { parentURL = "" } = context;
  if (
    /^(node:)?assert(\/strict)?$/.test(specifier) &&
    parentURL.startsWith("file:") &&
    !isInPackage(parentURL)
  )
    return { url: throughRequire(specifier, parentURL), shortCircuit: true };
  const isEntry = context.parentURL === data.importer;
  const from = isEntry ? { ...context, parentURL: data.root } : context;
  const next: typeof nextResolve = async (...args) => {
    const found = await nextResolve(...args);
    return isModuleBySyntax(found.url) ? { ...found, format: "module" } : found;
  };
  if (isForTsx(from.parentURL)) {
    const found = await tsx.resolve(specifier, from, next);
    if (found.url.endsWith(".json") && !context.importAttributes?.type) typedJson.add(found.url);
    return found;
  }
  const found = await nextResolve(specifier, from);
  if (!isForTsx(found.url)) return found;
  const typed = await tsx.resolve(found.url, from, next);
  if (!isEntry || typed.format !== "commonjs" || !/\.tsx?$/.test(found.url)) return typed;
  if (!(await awaitsAtTopLevel(found.url))) return typed;
  goesBySyntax = true;
  return { ...found, format: "module" };
};

/** Lets tsx compile TypeScript, and the JSON that TypeScript imports without an attribute. */
export const load: LoadHook = async (url, context, nextLoad) => {
  const isMain = url === data.main;
  const next: typeof nextLoad = async (...args) => {
    const loaded = await nextLoad(...args);
    if (!isMain || loaded.format !== "module") return loaded;
    goesBySyntax ||= !isForTsx(url);
    const { source } = loaded;
    const text = typeof source === "string" ? source : new TextDecoder().decode(source);
    if (!text.includes("import.meta.main")) return loaded;
    return { ...loaded, source: text.replace(/^(#!.*\n)?/, `$&${MARK_AS_MAIN}`) };
  };
  if (!isForTsx(url) && !typedJson.has(url)) return next(url, context);
  // Without a source, it goes to the loader of CommonJS, which makes it `require.main`.
  if (isMain && context.format === "commonjs") return { format: "commonjs", shortCircuit: true };
  return tsx.load(url, context, next);
};

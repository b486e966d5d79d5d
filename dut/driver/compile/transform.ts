import { extname } from "node:path";
import type { AnyNode, Program } from "acorn";
import type { Loader, Message, TransformOptions } from "esbuild";
import type { Compiled } from "../../protocol/code.ts";
import { sourcePosition, tracer } from "../../protocol/positions.ts";
import { LIMITS } from "../../shared/limits.ts";
import { NODE_MAJOR } from "../../shared/node-version.ts";
import { SettingError } from "../../shared/setting-error.ts";
import { addCounters } from "./counters.ts";
import { place, SourceError } from "./disk-reader.ts";
import type { Pass } from "./edits.ts";
import type { CompilerFlags } from "./esbuild-flags.ts";
import { mayRecord, recordExpressions } from "./expressions.ts";
import { mayHaveInventedNames, restoreNames } from "./names.ts";
import { probeOperands } from "./operands.ts";
import { parse } from "./parse.ts";
import { type FunctionForm, plainScript, toFunction } from "./to-function.ts";
import { typeNamesIn } from "./type-names.ts";
import { eachChild } from "./walk.ts";

/** Everything that decides how one source compiles, besides the flags. */
export interface Source {
  path: string;
  text: string;
  isOwn: boolean;
  declaredEsm: boolean;
  /** Whether it gets counters for coverage. */
  isCounted: boolean;
  /** Whether its comparisons tell dut_fuzz their operands. */
  isProbed?: boolean;
  compilerOptions: object | undefined;
  /** What another compiler has made of it, with a source map inside, through which esbuild maps. */
  emitted?: string;
}

const LOADERS: Record<string, Loader> = {
  ".ts": "ts",
  ".mts": "ts",
  ".cts": "ts",
  ".tsx": "tsx",
  ".jsx": "jsx",
};

let started: typeof import("esbuild") | undefined;
let isStopped = false;

// A run that finds everything in the cache never starts esbuild.
function esbuild(): typeof import("esbuild") {
  if (isStopped) throw new Error("the run is over");
  started ??= require("esbuild") as typeof import("esbuild");
  return started;
}

/** Ends esbuild's process, if there is one. */
export async function stopEsbuild(): Promise<void> {
  isStopped = true;
  await started?.stop();
}

function firstMessage(error: unknown): Message {
  const message = (error as { errors?: Message[] }).errors?.[0];
  if (!message) throw error;
  return message;
}

/** Refuses flags that esbuild does not take. */
export async function checkFlags({ options, loaders }: CompilerFlags): Promise<void> {
  try {
    if (Object.keys(options).length > 0) await esbuild().transform("", options);
    for (const loader of Object.values(loaders)) await esbuild().transform("0", { loader: loader as Loader });
  } catch (error) {
    throw new SettingError(`DUT_CC_FLAGS is wrong: ${firstMessage(error).text}`);
  }
}

async function runEsbuild(
  source: Source,
  loader: Loader,
  flags: TransformOptions,
): Promise<{ draft: Draft; hasRenamed: boolean }> {
  try {
    const { code, map } = await esbuild().transform(source.emitted ?? source.text, {
      target: `node${process.versions.node}`,
      charset: "utf8",
      ...flags,
      loader: source.emitted === undefined ? loader : loader === "tsx" ? "jsx" : "js",
      sourcefile: source.path,
      sourcemap: "external",
      sourcesContent: false,
      tsconfigRaw: { compilerOptions: source.compilerOptions },
      logLevel: "silent",
    });
    const { mappings = "", names = [] } = map === "" ? {} : JSON.parse(map);
    return {
      draft: { code, mappings, shifts: [] },
      hasRenamed: names.length > 0 || mayHaveInventedNames(code),
    };
  } catch (error) {
    const { text, location } = firstMessage(error);
    // esbuild counts columns in bytes.
    const before = Buffer.from(location?.lineText ?? "").toString("utf8", 0, location?.column);
    const cure = text.includes("JSX syntax extension")
      ? `. Name the file .jsx, or add --loader:${extname(source.path)}=jsx to DUT_CC_FLAGS`
      : "";
    throw new SourceError(text + cure, "ERR_COMPILE", place(source.path, location?.line, before.length + 1));
  }
}

/** A source as JavaScript, with the way back to its own lines. Throws a `SourceError`. */
export async function withoutTypes(path: string, text: string): Promise<Draft> {
  const source = {
    path,
    text,
    isOwn: true,
    declaredEsm: false,
    isCounted: false,
    compilerOptions: undefined,
  };
  return (await runEsbuild(source, LOADERS[extname(path)] ?? "jsx", { target: "es2022" })).draft;
}

function withSourceNames(source: Source, draft: Draft): Draft | undefined {
  try {
    const pass = restoreNames(parse(draft.code, source.declaredEsm), draft.code, source.text, tracer(draft));
    return pass && after(draft, pass);
  } catch (error) {
    // A later pass reports it, with its place.
    if (error instanceof SyntaxError) return draft;
    throw error;
  }
}

/** Compiles with esbuild. Its helper for names is the last resort, since it shows in the text of functions. */
async function toJavaScript(source: Source, loader: Loader, flags: TransformOptions): Promise<Draft> {
  if (!(flags.minify || flags.minifyIdentifiers || flags.minifySyntax || "keepNames" in flags)) {
    const { draft, hasRenamed } = await runEsbuild(source, loader, flags);
    const named = hasRenamed ? withSourceNames(source, draft) : draft;
    if (named) return named;
  }
  return (await runEsbuild(source, loader, { keepNames: true, ...flags })).draft;
}

// Of the syntax that acorn reads and esbuild can lower, a supported Node lacks only this.
function needsLowering({ text, declaredEsm }: Source): boolean {
  if (NODE_MAJOR >= 24 || !/\busing\s/.test(text)) return false;
  let isFound = false;
  const visit = (node: AnyNode): void => {
    if (node.type === "VariableDeclaration" && node.kind.endsWith("using")) isFound = true;
    else eachChild(node, visit);
  };
  try {
    visit(parse(text, declaredEsm));
  } catch {
    return true;
  }
  return isFound;
}

// Most CommonJS in packages has neither module syntax nor import(), and need not be parsed.
function mayNeedRewriting(text: string): boolean {
  if (/(?:^|[;}])\s*(?:import\s*["'{*]|import\s+\w|export\s*[{*]|export\s+\w)/m.test(text)) return true;
  for (const { index } of text.matchAll(/\bimport\s*[(.]/g)) {
    const lineStart = text.lastIndexOf("\n", index) + 1;
    if (!/^\s*(\*\s|\/\/|\/\*\*(?!.*\*\/))/.test(text.slice(lineStart, index))) return true;
  }
  return false;
}

type Draft = Pick<Compiled, "code" | "mappings" | "shifts" | "sites">;

function after(draft: Draft, pass: Pass & Pick<Draft, "sites">): Draft {
  return { ...draft, ...pass, shifts: [...draft.shifts, pass.shifts] };
}

function rewrite(source: Source, compiled: Draft): Draft & Omit<FunctionForm, "shifts"> {
  let draft = compiled;
  try {
    const program = (): Program => parse(draft.code, source.declaredEsm);
    if (source.isOwn && mayRecord(draft.code)) draft = after(draft, recordExpressions(program(), draft.code));
    if (source.isCounted) draft = after(draft, addCounters(program(), draft.code, source, tracer(draft)));
    if (source.isProbed) draft = after(draft, probeOperands(program(), draft.code));
    const isPackageScript = !source.isOwn && !source.declaredEsm && draft.mappings === undefined;
    const isPlain = isPackageScript && !mayNeedRewriting(draft.code);
    const form = isPlain ? plainScript(draft.code) : toFunction(draft.code, source.declaredEsm, source.isOwn);
    return { ...draft, ...form, shifts: [...draft.shifts, form.shifts] };
  } catch (error) {
    const { message, loc } = error as Error & { loc?: { line: number; column: number } };
    if (!loc) throw error;
    const [line, column] = sourcePosition(draft, loc.line - 1, loc.column);
    throw new SourceError(
      message.replace(/ \(\d+:\d+\)$/, ""),
      "ERR_COMPILE",
      place(source.path, line + 1, column + 1),
    );
  }
}

function checkJson({ path, text }: Source): void {
  try {
    JSON.parse(text);
  } catch (error) {
    throw new SourceError(`not valid JSON: ${(error as Error).message}`, "ERR_COMPILE", place(path));
  }
}

/** Compiles one source, or throws a `SourceError`. */
export async function transform(source: Source, flags: CompilerFlags, key: string): Promise<Compiled> {
  const { path, text, isOwn, declaredEsm } = source;
  const suffix = extname(path);
  const base = { key, isOwn, declaredEsm };
  const chosen = flags.loaders[suffix] as Loader | undefined;
  if (suffix === ".json" && !chosen) {
    checkJson(source);
    return { ...plainScript(""), ...base, format: "json", code: text, shifts: [] };
  }
  const loader =
    chosen ?? LOADERS[suffix] ?? (isOwn ? (/^\.[mc]?js$/.test(suffix) ? "js" : "ts") : undefined);
  const isParsed = loader
    ? /^[jt]sx?$/.test(loader)
    : declaredEsm || (text.length > LIMITS.source && mayNeedRewriting(text));
  if (isParsed && text.length > LIMITS.source) {
    const message = `the source has more than ${LIMITS.source / 1e6} million characters, which is dut's limit. Keep data in a .json file, or read it from the disk`;
    throw new SourceError(message, "ERR_COMPILE", place(path));
  }
  const asWritten: Draft = { code: text, shifts: [] };
  const isPlain = loader === "js" && Object.keys(flags.options).length === 0 && !needsLowering(source);
  try {
    if (!loader || isPlain) return { ...rewrite(source, asWritten), ...base };
  } catch (error) {
    // esbuild knows more syntax than acorn, such as decorators.
    if (!loader || !(error instanceof SourceError)) throw error;
  }
  const typeNames = loader === "ts" || loader === "tsx" ? typeNamesIn(text) : undefined;
  return {
    ...rewrite(source, await toJavaScript(source, loader ?? "js", flags.options)),
    ...base,
    typeNames,
  };
}

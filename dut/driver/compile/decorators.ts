// esbuild knows no types, so it cannot emit decorator metadata. The project's own TypeScript or swc does that step.

import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, dirname } from "node:path";
import type { Foreign } from "../../protocol/runners.ts";
import { digest } from "../../shared/disk/digest.ts";
import { unlessUnreadable } from "../../shared/disk/files.ts";
import { stampOf } from "../../shared/disk/stamps.ts";
import { isDeclarationFile, isOwn } from "../../shared/source-paths.ts";
import type { BuildFolder } from "../base/build-folder.ts";
import { type DiskReader, place, SourceError } from "./disk-reader.ts";
import type { Source } from "./transform.ts";

/** What a compiler has made of a source: JavaScript with its map inside, and the other files whose types it has read. */
interface Emitted {
  code: string;
  read: string[];
}

/** Whether a text may have a decorator. A wrong yes only costs time. */
export function mayHaveDecorators(text: string): boolean {
  const code = text.replace(/^\s*\/\*[\s\S]*?\*\/|^\s*\/\/.*/gm, "");
  return /(^|[\s(,;{}])@[A-Za-z_$(]/.test(code);
}

/** tsc makes CommonJS of most such projects, and their cycles of imports count on that. dut's own passes need imports. */
function staysModule({ declaredEsm, text }: Source): boolean {
  return declaredEsm || /["'](dut(\/\w+)?|vitest)["']|\bimport\.meta\b|^(\w.*= *)?await\b/m.test(text);
}

function withSwc(swc: Foreign, source: Source, options: Foreign): Emitted {
  const { code } = swc.transformSync(source.text, {
    ...{ filename: source.path, swcrc: false, configFile: false, sourceMaps: "inline" },
    module: { type: staysModule(source) ? "es6" : "commonjs", ignoreDynamic: true },
    jsc: {
      target: "es2022",
      keepClassNames: true,
      parser: { syntax: "typescript", decorators: true, tsx: source.path.endsWith("x") },
      transform: {
        legacyDecorator: true,
        decoratorMetadata: true,
        useDefineForClassFields: definesFields(options),
        react: { runtime: "preserve" },
      },
    },
  });
  return { code, read: [] };
}

function definesFields({ useDefineForClassFields, target = "" }: Foreign): boolean {
  return useDefineForClassFields ?? /^es(202[2-9]|20[3-9]\d|next)$/i.test(target);
}

/** These have TypeScript emit one file with its map, whatever the project's build does. */
const EMITTING = {
  ...{
    noEmit: false,
    noEmitOnError: false,
    emitDeclarationOnly: false,
    declaration: false,
    composite: false,
  },
  ...{ incremental: false, outFile: undefined, importHelpers: false, types: [], jsx: "preserve" },
  ...{
    inlineSourceMap: true,
    sourceMap: false,
    inlineSources: false,
    sourceRoot: undefined,
    mapRoot: undefined,
  },
};

/** A project's options, for code that dut can run. What they imply by their `target` and `module` is kept. */
function optionsToEmit(ts: Foreign, given: Foreign, isModule: boolean): Foreign {
  const impliesInterop = given.module === undefined || /^(node|preserve|es)/i.test(given.module);
  return {
    ...given,
    ...EMITTING,
    target: "es2022",
    useDefineForClassFields: definesFields(given),
    module: isModule ? "esnext" : "commonjs",
    moduleResolution: isModule && ts.ModuleResolutionKind.Bundler ? "bundler" : "node",
    esModuleInterop: given.esModuleInterop ?? (impliesInterop || undefined),
    verbatimModuleSyntax: isModule && given.verbatimModuleSyntax,
  };
}

/** The declaration files that a project includes. No import leads to their global types. */
function ambientFiles(ts: Foreign, tsconfig: string): string[] {
  const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic() {} };
  return (ts.getParsedCommandLineOfConfigFile(tsconfig, {}, host)?.fileNames ?? []).filter(isDeclarationFile);
}

/** Emits the sources of one run that have decorators. */
export class DecoratorCompiler {
  readonly #cache: BuildFolder;
  /** TypeScript's trees, by path. Those of its libraries take the longest. */
  readonly #trees = new Map<string, Foreign>();
  #last: { key: string; program: Foreign } | undefined;

  constructor(cache: BuildFolder) {
    this.#cache = cache;
  }

  /** A source as JavaScript with its metadata; or nothing, if its project has no compiler for that. */
  emit(disk: DiskReader, source: Source, options: Foreign, tsconfig: string): string | undefined {
    const require = createRequire(source.path);
    const manifestOf = (name: string): string | undefined =>
      unlessUnreadable(() => require.resolve(`${name}/package.json`));
    const majorOf = (path: string): number => Number.parseInt(JSON.parse(disk.read(path)).version, 10);
    const [typescript, swc] = [manifestOf("typescript"), manifestOf("@swc/core")];
    // From version 7 on, TypeScript is a program, and no library.
    const manifest = typescript && majorOf(typescript) < 7 ? typescript : swc;
    if (!manifest) return undefined;
    const name = `${basename(source.path)}.${digest(source.path)}.decorated.json`;
    const keyOf = (read: string[]): string =>
      digest(
        JSON.stringify([
          disk.read(manifest),
          options,
          source.text,
          source.declaredEsm,
          read.map((path) =>
            isOwn(path) && disk.kind(path) === "file" ? disk.read(path, true) : stampOf(path),
          ),
        ]),
      );
    const stored = unlessUnreadable((): Emitted & { key: string } =>
      JSON.parse(readFileSync(this.#cache.path(name), "utf8")),
    );
    if (Array.isArray(stored?.read) && stored.key === keyOf(stored.read)) return stored.code;
    try {
      const tool = require(dirname(manifest));
      const emitted =
        manifest === swc
          ? withSwc(tool, source, options)
          : this.#withTypeScript(tool, source, options, tsconfig);
      this.#cache.store(name, JSON.stringify({ ...emitted, key: keyOf(emitted.read) }));
      return emitted.code;
    } catch (error) {
      throw error instanceof SourceError
        ? error
        : new SourceError(`${(error as Error).message ?? error}`, "ERR_COMPILE", place(source.path));
    }
  }

  #withTypeScript(ts: Foreign, source: Source, given: Foreign, tsconfig: string): Emitted {
    const own = optionsToEmit(ts, given, staysModule(source));
    const { options } = ts.convertCompilerOptionsFromJson(own, dirname(tsconfig), tsconfig);
    options.pathsBasePath ??= dirname(tsconfig);
    const key = JSON.stringify(options);
    // A program has all that its root imports, so it often has the next file too.
    const isCurrent = (program: Foreign): boolean =>
      program.getSourceFile(source.path)?.text === source.text &&
      program
        .getSourceFiles()
        .every(
          ({ fileName, text }: Foreign) =>
            fileName === source.path || !isOwn(fileName) || ts.sys.readFile(fileName) === text,
        );
    if (this.#last?.key !== key || !isCurrent(this.#last.program))
      this.#last = {
        key,
        program: ts.createProgram(
          [source.path, ...ambientFiles(ts, tsconfig)],
          options,
          this.#hostFor(ts, options, source),
        ),
      };
    const { program } = this.#last;
    const tree = program.getSourceFile(source.path);
    const [fault] = program.getSyntacticDiagnostics(tree);
    if (fault) {
      const { line, character } = tree.getLineAndCharacterOfPosition(fault.start);
      throw new SourceError(
        ts.flattenDiagnosticMessageText(fault.messageText, "\n"),
        "ERR_COMPILE",
        place(source.path, line + 1, character + 1),
      );
    }
    let code: string | undefined;
    program.emit(tree, (_: string, text: string) => {
      code = text;
    });
    if (code === undefined) throw new Error("TypeScript has emitted nothing for it");
    const others = program
      .getSourceFiles()
      .filter((other: Foreign) => other !== tree && !program.isSourceFileDefaultLibrary(other));
    return { code, read: others.map(({ fileName }: Foreign) => fileName) };
  }

  #hostFor(ts: Foreign, options: Foreign, source: Source): Foreign {
    const host = ts.createCompilerHost(options);
    const getSourceFile = (path: string, version: unknown): Foreign => {
      const known = this.#trees.get(path);
      if (known && !isOwn(path)) return known;
      const text = path === source.path ? source.text : host.readFile(path);
      if (text !== undefined && known?.text !== text)
        this.#trees.set(path, ts.createSourceFile(path, text, version));
      return text === undefined ? undefined : this.#trees.get(path);
    };
    return { ...host, getSourceFile };
  }
}

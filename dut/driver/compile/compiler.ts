import { extname, isAbsolute, relative, resolve } from "node:path";
import type {
  Answer,
  Compiled,
  KnownAnswer,
  Linked,
  Problem,
  Question,
  Target,
} from "../../protocol/code.ts";
import { type ForeignRules, keyOf } from "../../protocol/code.ts";
import { writtenPosition } from "../../protocol/positions.ts";
import { digest } from "../../shared/disk/digest.ts";
import { testsFolder } from "../../shared/disk/project.ts";
import { FreshCache, forgetStamps, type PathStamp } from "../../shared/disk/stamps.ts";
import { readNodeFlags, resolverFlags } from "../../shared/node-flags.ts";
import type { Settings } from "../../shared/settings/table.ts";
import { isOwn, isTypeScript } from "../../shared/source-paths.ts";
import { BuildFolder } from "../base/build-folder.ts";
import { note } from "../base/messages.ts";
import { BUILD_ID, versionOf } from "../base/versions.ts";
import { CompileCache } from "./cache.ts";
import { optionsFor } from "./compiler-options.ts";
import { Configs } from "./configs.ts";
import { DecoratorCompiler, mayHaveDecorators } from "./decorators.ts";
import { DiskReader, place, SourceError } from "./disk-reader.ts";
import { type CompilerFlags, parseCompilerFlags } from "./esbuild-flags.ts";
import { Packs } from "./packs.ts";
import { Resolution, type ResolverOptions } from "./resolve.ts";
import { checkFlags, type Source, transform } from "./transform.ts";

function toProblem(error: unknown): { problem: Problem } {
  if (error instanceof SourceError) return { problem: error.problem };
  return { problem: { message: `the compiler failed: ${(error as Error).message}`, code: "ERR_COMPILE" } };
}

/** Answers what hosts ask: where an import leads, and what a module's code is. */
export class Compiler {
  readonly #configs = new Configs();
  readonly #answers = new FreshCache<Answer<Linked | Target>>();
  readonly #compiled = new Map<string, { key: string; result: Promise<Compiled> }>();
  readonly #cache: CompileCache;
  readonly #decorators: DecoratorCompiler;
  readonly #flags: CompilerFlags;
  readonly #resolver: ResolverOptions;
  readonly #counts: ((path: string) => boolean) | "probes" | undefined;
  /** The stamps of every answer given, by its id. */
  readonly #stamps = new Map<number, PathStamp[]>();
  /** For each of the project's modules, the keys of what it has required or imported while it ran. */
  readonly #asked = new Map<string, Set<string>>();
  readonly packs: Packs;
  readonly #salt: string;
  readonly #warn: (message: string) => void;
  #readListener: ((path: string) => void) | undefined;

  /** `counts` says which sources get counters for coverage. With "probes", all the project's get them, for dut_fuzz. */
  constructor(
    settings: Settings,
    warn: (message: string) => void,
    counts?: ((path: string) => boolean) | "probes",
  ) {
    const cacheFolder = new BuildFolder(settings.buildDir, "cache", note);
    this.#counts = counts;
    this.#cache = new CompileCache(cacheFolder, settings.objSuf);
    this.#decorators = new DecoratorCompiler(cacheFolder);
    this.#flags = parseCompilerFlags(settings.ccFlags);
    this.#resolver = {
      ...resolverFlags(readNodeFlags(process.env.NODE_OPTIONS, settings.ldFlags)),
      testFile: resolve(testsFolder(settings), "0.ts"),
    };
    this.#salt = JSON.stringify([BUILD_ID, versionOf("esbuild"), process.version, settings.ccFlags]);
    const { NODE_PATH, NODE_OPTIONS, HOME } = process.env;
    const packSalt = JSON.stringify([
      this.#salt,
      this.#resolver,
      settings.ldFlags,
      process.execPath,
      NODE_PATH,
      NODE_OPTIONS,
      HOME,
    ]);
    this.packs = new Packs(cacheFolder, packSalt);
    this.#warn = warn;
  }

  /** Throws a `SettingError` if esbuild refuses DUT_CC_FLAGS. */
  checkFlags(): Promise<void> {
    return checkFlags(this.#flags);
  }

  /** Calls `listener` with each path that an answer depends on: for a module, as soon as its text is read. */
  onRead(listener: (path: string) => void): void {
    this.#readListener = listener;
  }

  /** Answers from the disk as it is now. A fault is part of the answer; this never rejects. */
  answer(question: Question): Promise<Answer<Linked | Target>> {
    forgetStamps();
    return this.#answer(question);
  }

  async #answer(question: Question): Promise<Answer<Linked | Target>> {
    const key = keyOf(question);
    if (question.ask === "target" && isOwn(question.from))
      this.#asked.set(question.from, (this.#asked.get(question.from) ?? new Set()).add(key));
    const known = this.#answers.get(key);
    if (known) return known;
    const disk = new DiskReader();
    const value =
      question.ask === "module"
        ? await this.#link(disk, question.path, question.source).catch(toProblem)
        : this.#target(disk, question.specifier, question.from, question.kind, question.rules);
    const { stamps } = disk;
    if (this.#readListener) for (const [path] of stamps) this.#readListener(path);
    const answer = { id: this.#stamps.size, value, stamps };
    this.#stamps.set(answer.id, stamps);
    return "problem" in value ? answer : this.#answers.set(key, answer);
  }

  /**
   * The last answers about a module and all that it has been seen to load, except those in `sent` and those
   * that a host finds in a pack. They may be out of date: whoever uses one checks its stamps.
   */
  knownTree(root: string, sent: Set<string>): KnownAnswer[] {
    const found: KnownAnswer[] = [];
    const keys = [root];
    for (const key of keys) {
      const answer =
        sent.has(key) || (isAbsolute(key) && this.packs.covers(key)) ? undefined : this.#answers.last(key);
      if (!answer) continue;
      sent.add(key);
      found.push([key, answer]);
      const { value } = answer;
      for (const target of "targets" in value ? value.targets : [value])
        if ("id" in target) keys.push(target.id);
      keys.push(...(this.#asked.get(key) ?? []));
    }
    return found;
  }

  /** Takes the stamps of a pack, under an id that no answer has. */
  addPack(id: number, stamps: PathStamp[]): void {
    this.#stamps.set(id, stamps);
  }

  /** The paths that an answer rested on. */
  stampsOf(id: number): PathStamp[] {
    return this.#stamps.get(id) ?? [];
  }

  /** The project's own modules that have been compiled. */
  get ownModules(): string[] {
    return [...this.#compiled.keys()].filter(isOwn);
  }

  /** Compiles a module and all that it imports statically, except those in `seen`. Returns the faults. */
  async compileTree(path: string, seen: Set<string>, skipsPacks = false): Promise<Problem[]> {
    if (
      seen.has(path) ||
      (skipsPacks && this.packs.covers(path)) ||
      !isAbsolute(path) ||
      path.endsWith(".node")
    )
      return [];
    seen.add(path);
    const linked = (await this.#answer({ ask: "module", path })).value as Linked;
    if ("problem" in linked) return [linked.problem];
    const below = linked.targets.map((target) =>
      "problem" in target ? [target.problem] : this.compileTree(target.id, seen, skipsPacks),
    );
    return (await Promise.all(below)).flat();
  }

  #target(
    disk: DiskReader,
    specifier: string,
    from: string,
    kind: "import" | "require",
    rules?: ForeignRules,
  ): Target {
    try {
      return new Resolution(disk, this.#configs, from, kind, { ...this.#resolver, rules }).target(specifier);
    } catch (error) {
      return toProblem(error);
    }
  }

  async #link(disk: DiskReader, path: string, text: string | undefined): Promise<Linked> {
    const compiled = await this.#compile(this.#source(disk, path, text));
    const targets = compiled.imports.map((item) => {
      const target = this.#target(disk, item.specifier, path, "import");
      if (!("problem" in target)) return target;
      const { problem } = target;
      problem.at ??= place(path, ...writtenPosition(compiled, item.position));
      // The report gives the place, so Node's two absolute paths would only be in the way.
      if (compiled.isOwn && problem.code === "ERR_MODULE_NOT_FOUND" && item.specifier.startsWith("."))
        problem.message = `Cannot find module '${item.specifier}'`;
      return target;
    });
    return { compiled, targets };
  }

  #source(disk: DiskReader, path: string, given: string | undefined): Source {
    const suffix = extname(path);
    const text = given ?? disk.read(path, !isOwn(path));
    if (given === undefined) this.#readListener?.(path);
    const tsconfig = suffix === ".json" ? undefined : this.#configs.tsconfigOf(disk, path);
    const goesByPackage = /^\.[jt]sx?$/.test(suffix);
    const declaredEsm = goesByPackage
      ? this.#configs.packageOf(disk, path)?.type === "module"
      : /^\.m[jt]s$/.test(suffix);
    const isProbed = this.#counts === "probes" && isOwn(path);
    const isCounted = this.#counts === "probes" ? isProbed : this.#counts?.(path) === true;
    const source: Source = {
      path,
      text,
      isOwn: isOwn(path),
      declaredEsm,
      isCounted,
      isProbed,
      compilerOptions:
        tsconfig &&
        optionsFor(path, tsconfig.compilerOptions, () => this.#configs.typescriptOf(disk, tsconfig)),
    };
    const { emitDecoratorMetadata, experimentalDecorators } = tsconfig?.compilerOptions ?? {};
    if (
      !tsconfig ||
      !emitDecoratorMetadata ||
      !experimentalDecorators ||
      !isTypeScript(path) ||
      !mayHaveDecorators(text)
    )
      return source;
    const emitted = this.#decorators.emit(
      disk,
      source,
      { ...tsconfig.compilerOptions, ...source.compilerOptions },
      tsconfig.path,
    );
    if (emitted === undefined) {
      const name = relative(process.cwd(), tsconfig.path);
      this.#warn(
        `${name} sets emitDecoratorMetadata, but decorators get no type metadata. For that, install typescript 5 or 6, or @swc/core`,
      );
    }
    return { ...source, emitted };
  }

  #compile(source: Source): Promise<Compiled> {
    const { path, text, ...rest } = source;
    const key = digest(`${this.#salt}${JSON.stringify([path, rest])}${text}`);
    const known = this.#compiled.get(path);
    if (known?.key === key) return known.result;
    const result = this.#load(source, key);
    this.#compiled.set(path, { key, result });
    return result;
  }

  async #load(source: Source, key: string): Promise<Compiled> {
    const name = source.isCounted ? `${source.path}.${source.isProbed ? "probed" : "counted"}` : source.path;
    const cached = this.#cache.read(name, key);
    if (cached) return cached;
    const compiled = await transform(source, this.#flags, key);
    this.#cache.write(name, compiled);
    return compiled;
  }
}

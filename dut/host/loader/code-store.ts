// Compiled modules and resolved imports. They come from the driver or from a package's pack, and serve file after file.
import { constants, Script } from "node:vm";
import type {
  Answer,
  Compiled,
  ExportSource,
  ForeignRules,
  KnownAnswer,
  Linked,
  Problem,
  Question,
  Target,
} from "../../protocol/code.ts";
import { keyOf } from "../../protocol/code.ts";
import { packageFolderOf } from "../../protocol/packs.ts";
import { FreshCache } from "../../shared/disk/stamps.ts";
import { currentFile } from "../core/state/current.ts";
import { loadError } from "../core/state/errors.ts";
import { inputLog } from "../inputs/log.ts";
import { ask, tellLater } from "../node/driver-link.ts";
import { forDebugger } from "./debugger.ts";
import { Pack } from "./pack.ts";

const COMMON_JS_NAMES = ["exports", "require", "module", "__filename", "__dirname"] as const;

/** The variables that a module's code gets from the loader. `__dut` is its `ModuleContext`. */
export type Scope = Partial<Record<(typeof COMMON_JS_NAMES)[number] | "__dut", unknown>>;

/** A module's code, ready to run any number of times. */
export interface Code {
  compiled: Compiled;
  targets: Target[];
  /** An ES module's own exports, by name. */
  exports: Map<string, ExportSource>;
  /** The indexes of its imports that are `export *`. */
  stars: number[];
  /** Whether an ES module names a variable of CommonJS. Most do not, and need none made. */
  usesCommonJs: boolean;
  /** Whether it needs `__dut`. Most CommonJS does not. */
  usesContext: boolean;
  /** Calls the module's function. For an ES module, that gives a generator function. JSON has none. */
  run(self: unknown, scope: Scope): unknown;
}

const { runInThisContext } = Script.prototype;

/** The parameters of a module's function. */
function parametersOf({ format, code, isOwn, declaredEsm }: Compiled): (keyof Scope)[] {
  if (format === "cjs") return code.includes("__dut") ? [...COMMON_JS_NAMES, "__dut"] : [...COMMON_JS_NAMES];
  if (!isOwn) return ["__dut"];
  // The project's own ES modules may use require and __dirname, as they may under tsx's CommonJS mode.
  return declaredEsm ? ["__dut", "require", "__filename", "__dirname"] : ["__dut", ...COMMON_JS_NAMES];
}

/** Throws the problem in an answer, if it has one. */
export function orThrow<T extends object>(answer: T | { problem: Problem }): T {
  if (!("problem" in answer)) return answer;
  const { message, code, at } = answer.problem;
  throw loadError(message, code, at);
}

/** How Node is to shift line numbers, so that dut's own first line does not count. A source map does that itself. */
export function lineOffset(): number {
  return currentFile().options.inspect ? 0 : -1;
}

function toFunction(path: string, compiled: Compiled): Code["run"] {
  const { options } = currentFile();
  if (compiled.format === "json") return () => undefined;
  const parameters = parametersOf(compiled);
  const body = options.inspect ? forDebugger(path, compiled, path === options.path) : compiled.code;
  try {
    const script = new Script(`(function (${parameters}) {${body}\n})`, {
      filename: path,
      lineOffset: lineOffset(),
      importModuleDynamically: constants.USE_MAIN_CONTEXT_DEFAULT_LOADER,
    });
    const wrapper = runInThisContext.call(script);
    // A test may have replaced any method of arrays.
    return (self, scope) => {
      const values: unknown[] = [];
      for (let index = 0; index < parameters.length; index++)
        values[index] = scope[parameters[index] as keyof Scope];
      return Reflect.apply(wrapper, self, values);
    };
  } catch (error) {
    const { message, stack = "" } = error as Error;
    throw loadError(`${message} in ${stack.split("\n", 1)[0]}`, "ERR_COMPILE");
  }
}

/** The code that a host has compiled. It outlives test files, but never a change to its source. */
export class CodeStore {
  readonly #answers = new FreshCache<Answer<Linked | Target>>();
  readonly #packs = new Map<string, Pack>();
  readonly #latest = new Map<string, Code>();

  /** Takes answers that the driver sent ahead. */
  addAnswers(modules: KnownAnswer[]): void {
    for (const [key, answer] of modules) this.#answers.set(key, answer);
  }

  /** The code of a file; with `source`, of that text in the file's name. */
  code(path: string, source?: string): Code {
    const { compiled, targets } = orThrow(this.#answer({ ask: "module", path, source }) as Linked);
    const known = this.#latest.get(path);
    if (known?.targets === targets) return known;
    const run = known?.compiled.key === compiled.key ? known.run : toFunction(path, compiled);
    const code = {
      compiled,
      targets,
      run,
      exports: new Map(compiled.exports),
      stars: compiled.imports.flatMap(({ star }, index) => (star ? index : [])),
      usesContext: parametersOf(compiled).includes("__dut"),
      usesCommonJs:
        compiled.isOwn && /\b(require|__filename|__dirname|module|exports|eval)\b/.test(compiled.code),
    };
    this.#latest.set(path, code);
    return code;
  }

  /** Where a specifier leads. */
  target(specifier: string, from: string, kind: "import" | "require", rules?: ForeignRules): Target {
    return this.#answer({ ask: "target", specifier, from, kind, rules }) as Target;
  }

  /** What a path was last compiled to. */
  compiled(path: string): Compiled | undefined {
    return this.#latest.get(path)?.compiled;
  }

  /** Writes the packs that have new answers to the cache. */
  savePacks(): void {
    for (const pack of this.#packs.values()) pack.save();
  }

  #packOf(path: string): Pack | undefined {
    const file = currentFile();
    const { packs, inspect } = file.options;
    const folder = packs && !inspect ? packageFolderOf(path) : undefined;
    if (!packs || folder === undefined) return undefined;
    let pack = this.#packs.get(folder);
    if (!pack) {
      pack = new Pack(packs, folder);
      this.#packs.set(folder, pack);
      if (pack.stored) tellLater({ type: "pack", ...pack.stored });
    }
    return pack;
  }

  #answer(question: Question): Linked | Target {
    const key = keyOf(question);
    const hasOwnSource = question.ask === "module" && question.source !== undefined;
    const pack = hasOwnSource
      ? undefined
      : this.#packOf(question.ask === "module" ? question.path : question.from);
    const stored = pack?.get(key);
    if (stored && pack?.stored) {
      inputLog()?.answer(pack.stored.id);
      return stored;
    }
    let answer = this.#answers.get(key);
    if (!answer) {
      const reply = ask(currentFile(), question);
      answer = reply.answer;
      this.addAnswers(reply.modules);
    }
    inputLog()?.answer(answer.id);
    // A module that does not compile may be the compiler's fault, and not the disk's.
    if (!("problem" in answer.value && question.ask === "module")) {
      this.#answers.set(key, answer);
      pack?.add(key, answer);
    }
    return answer.value;
  }
}

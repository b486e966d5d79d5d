import { compileFunction, constants } from "node:vm";
import { FreshCache } from "../compile/freshness.ts";
import type { Answer, Compiled, Linked, Problem, Question, Target } from "../compile/types.ts";
import { currentFile } from "../runtime/current.ts";
import { LoadError } from "../runtime/errors.ts";
import { ask } from "./driver-link.ts";

/** A module's code, ready to run any number of times. */
export interface Code {
  compiled: Compiled;
  targets: Target[];
  /** The module as a function; JSON has none. */
  run: ((...scope: unknown[]) => unknown) | undefined;
}

const SCOPE = ["__dut", "require", "__filename", "__dirname", "module", "exports"];

/** Throws the problem in an answer, if it has one. */
export function orThrow<T extends object>(answer: T | { problem: Problem }): T {
  if (!("problem" in answer)) return answer;
  const { message, code, at } = answer.problem;
  throw new LoadError(message, code, at);
}

function toFunction(path: string, { code, format, isOwn, declaredEsm }: Compiled): Code["run"] {
  if (format === "json") return undefined;
  // The project's own ES modules may use require and __dirname, as they may under tsx's CommonJS mode.
  const names = format === "cjs" || (isOwn && !declaredEsm) ? 6 : isOwn ? 4 : 1;
  try {
    return compileFunction(code, SCOPE.slice(0, names), {
      filename: path,
      lineOffset: -1,
      importModuleDynamically: constants?.USE_MAIN_CONTEXT_DEFAULT_LOADER,
    }) as Code["run"];
  } catch (error) {
    const { message, stack = "" } = error as Error;
    throw new LoadError(`${message} in ${stack.split("\n", 1)[0]}`, "ERR_COMPILE");
  }
}

/** The code that a host has compiled. It outlives test files, but never a change to its source. */
export class CodeStore {
  readonly #answers = new FreshCache<Answer<unknown>>();
  readonly #latest = new Map<string, Code>();

  /** Makes the next look-ups check the disk again. */
  lookAgain(): void {
    this.#answers.lookAgain();
  }

  /** The code of a file; with `source`, of that text in the file's name. */
  code(path: string, source?: string): Code {
    return this.#remember(path, { ask: "module", path, source }, (linked: Linked) => {
      const { compiled, targets } = orThrow(linked);
      const known = this.#latest.get(path);
      const run = known?.compiled.key === compiled.key ? known.run : toFunction(path, compiled);
      const code = { compiled, targets, run };
      this.#latest.set(path, code);
      return code;
    });
  }

  /** Where a specifier leads. */
  target(specifier: string, from: string, kind: "import" | "require"): Target {
    const key = `${kind} ${from}\0${specifier}`;
    return this.#remember(key, { ask: "target", specifier, from, kind }, (target: Target) => target);
  }

  /** What a path was last compiled to. */
  compiled(path: string): Compiled | undefined {
    return this.#latest.get(path)?.compiled;
  }

  #remember<Said extends object, Kept>(key: string, question: Question, prepare: (said: Said) => Kept): Kept {
    const known = this.#answers.get(key);
    if (known) return known.value as Kept;
    const { value, witnesses } = ask(currentFile(), question) as Answer<Said>;
    const kept = prepare(value);
    if (!("problem" in value)) this.#answers.set(key, { value: kept, witnesses });
    return kept;
  }
}

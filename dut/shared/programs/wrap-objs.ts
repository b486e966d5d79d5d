// DUT_WRAP_OBJS: which words name a program of DUT_OBJS, and what goes before one.
import { basename, delimiter, join, resolve } from "node:path";
import { realPath, statOf } from "../disk/files.ts";
import { builtPrograms } from "./built.ts";
import { fromAnywhere } from "./from-anywhere.ts";

/** Programs that run one of their arguments. */
const LAUNCHERS = /^(exec|command|env|time|timeout|nice|nohup|setsid|stdbuf|xargs|taskset|ionice)$/;

/** Where a command looks for programs. */
export interface Surroundings {
  cwd: string;
  PATH?: string;
}

/** The wrapper of one run. */
export class ObjWrapper {
  /** Its command, which holds in any folder. */
  readonly words: string[];
  readonly #paths: Set<string>;
  readonly #names: Set<string>;

  constructor(settings: { wrapObjs: string[]; objs: string[]; root: string }) {
    const programs = builtPrograms(settings);
    this.words = fromAnywhere(settings.wrapObjs, settings.root);
    this.#paths = new Set(programs.map(realPath));
    this.#names = new Set(programs.map((path) => basename(path)));
  }

  /** The index of the word of a command that starts a program of DUT_OBJS, or -1. */
  placeIn(words: string[], around: Surroundings): number {
    const candidates = LAUNCHERS.test(basename(words[0] ?? "")) ? words : words.slice(0, 1);
    return candidates.findIndex((word) => this.#isProgram(word, around));
  }

  /** A command with the wrapper in it, if it starts such a program. */
  wrapped(words: string[], around: Surroundings): string[] | undefined {
    const place = this.placeIn(words, around);
    return place < 0 ? undefined : [...words.slice(0, place), ...this.words, ...words.slice(place)];
  }

  /** The first program whose path stands anywhere in a text. */
  mentionedIn(text: string): string | undefined {
    return text.match(/(?<=\/)[\w.+-]+(?![\w.+/-])/g)?.find((name) => this.#names.has(name));
  }

  #isProgram(word: string, { cwd, PATH = "" }: Surroundings): boolean {
    if (word.includes("/")) {
      const path = resolve(cwd, word);
      // A script may have changed its folder, or have a variable in the path.
      return statOf(path)?.isFile() ? this.#paths.has(realPath(path)) : this.#names.has(basename(word));
    }
    if (!this.#names.has(word)) return false;
    const found = PATH.split(delimiter)
      .map((folder) => resolve(cwd, join(folder, word)))
      .find((path) => statOf(path)?.isFile());
    return found === undefined || this.#paths.has(realPath(found));
  }
}

// Make's own variables for C and C++, and the commands that they add up to.
import { spawnSync } from "node:child_process";
import { delimiter, dirname, extname, join } from "node:path";
import { statOf } from "../../shared/disk/files.ts";
import { PACKAGE_ROOT } from "../../shared/paths.ts";
import { SettingError } from "../../shared/setting-error.ts";
import { posixWord } from "../../shared/text/words.ts";
import type { Invocation } from "../base/invocation.ts";

export const HEADER: string = join(PACKAGE_ROOT, "dut", "dut.h");

/** The variables, each with what stands in where make has no value for it. dut.make lists them too. */
const DEFAULTS = { CC: "cc", CXX: "c++", CPPFLAGS: "", CFLAGS: "", CXXFLAGS: "", LDFLAGS: "", LDLIBS: "" };

/** The variables of the environment that decide what a compiler or a linker finds. */
const SEARCH_PATHS =
  /^(CPATH|(C|CPLUS)_INCLUDE_PATH|LIBRARY_PATH|LD_RUN_PATH|GCC_EXEC_PREFIX|COMPILER_PATH|SDKROOT)$/;

/** A project's own request for a list of headers. It would override dut's, and -MMD leaves out those behind -isystem. */
const DEPENDENCY_FLAGS = / -(MMD|MD|MP|M[FTQ] *\S+|Wp,-MM?D,\S+)(?= |$)/g;

/** Each value is text for the shell, as in a recipe. */
export type Toolchain = Record<keyof typeof DEFAULTS, string>;

/** One step of a build, before its files are added. */
export interface Step {
  compiler: string;
  /** The flags before the files, and after them. */
  head: string;
  tail: string;
  /** Changes whenever the flags do. */
  key: string;
  /** The files that its words name, such as the compiler or a linker script. */
  files: string[];
  /** The folders in which its flags seek headers. */
  folders: string[];
}

/** Reads the variables from make or, for the `dut` command, from the environment. */
export function toolchainOf({ make }: Invocation): Toolchain {
  if (make && !make.values.DUT__MAY_HAVE_C) {
    throw new SettingError(
      "make saw no C or C++ test as it started, so dut lacks CC and CFLAGS. If a rule writes the test, name the file in DUT_OBJS",
    );
  }
  const given = make?.values ?? process.env;
  const entries = Object.entries(DEFAULTS).map(([name, fallback]) => [name, given[name]?.trim() || fallback]);
  return Object.fromEntries(entries) as Toolchain;
}

/** Where a command is on the PATH. */
export function findCommand(name: string): string | undefined {
  const paths = (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, name));
  return paths.find((path) => statOf(path)?.isFile());
}

// Flags such as `pkg-config --cflags x` can change while their text does not.
function expanded(flags: string): string {
  if (!/[`$]/.test(flags)) return flags;
  return spawnSync("/bin/sh", ["-c", `printf '%s ' ${flags}`], { encoding: "utf8" }).stdout ?? flags;
}

function stepOf(compiler: string, flags: string, tail = ""): Step {
  const paths = Object.entries(process.env).filter(([name]) => SEARCH_PATHS.test(name));
  const words = expanded(`${flags} ${tail}`);
  const named = `${compiler} ${words}`.split(/[\s,=@'"]+/).filter((word) => statOf(word)?.isFile());
  const files = [...compiler.split(/\s+/).flatMap((word) => findCommand(word) ?? []), ...named];
  const folders = [...words.matchAll(/(?:^| )-(?:I|iquote|isystem|idirafter) *['"]?([^\s'"]+)/g)].map(
    ([, folder = ""]) => folder,
  );
  const head = ` ${flags}`.replace(DEPENDENCY_FLAGS, "");
  const key = JSON.stringify([compiler, head, tail, words, files, paths.sort()]);
  // Some makefiles put a recipe's prefix into CC.
  return { compiler: compiler.replace(/^[@+\s]+/, ""), head, tail, key, files, folders };
}

/** The steps for the sources of each language. */
export class Steps {
  readonly #toolchain: Toolchain;
  readonly #project: string;
  readonly #known = new Map<boolean, { compile: Step; link: Step }>();

  constructor(toolchain: Toolchain, project: string) {
    this.#toolchain = toolchain;
    this.#project = project;
  }

  /** How to compile and to link a source. The flags stand in the order of make's built-in rules. */
  of(source: string): { compile: Step; link: Step } {
    const isC = extname(source) === ".c";
    const { CC, CXX, CFLAGS, CXXFLAGS, CPPFLAGS, LDFLAGS, LDLIBS } = this.#toolchain;
    const [compiler, flags] = isC ? [CC, CFLAGS] : [CXX, CXXFLAGS];
    // dut.h comes first, since a project may still have DUT's. The project's folder comes last, and so hides no header.
    const [first, last] = [dirname(HEADER), this.#project].map(posixWord);
    const steps = this.#known.get(isC) ?? {
      compile: stepOf(compiler, `-I${first} ${flags} ${CPPFLAGS} -idirafter ${last}`),
      link: stepOf(compiler, `${flags} ${LDFLAGS}`, LDLIBS),
    };
    this.#known.set(isC, steps);
    return steps;
  }
}

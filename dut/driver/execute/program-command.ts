// How a script or an executable is started, and why it cannot be.
import { basename, delimiter, extname, join, relative } from "node:path";
import { statOf } from "../../shared/disk/files.ts";
import { fromAnywhere } from "../../shared/programs/from-anywhere.ts";
import { textOf } from "../../shared/text/decode.ts";
import { shellWord } from "../../shared/text/words.ts";
import { firstBytes, hasRunBit, isBinary } from "../plan/programs.ts";
import type { Test } from "../plan/test.ts";

export interface ProgramCommand {
  words: string[];
  /** What its own runner would add to the environment. */
  variables?: NodeJS.ProcessEnv;
}

function firstLine(path: string): string {
  return firstBytes(path).startsWith("#!") ? (/.*/.exec(textOf(path))?.[0] ?? "") : "";
}

/** What runs a .t or a .bats file, unless its #! line and its run bit make it a program of another kind. */
function runnerOf({ path, runner }: Test): "perl" | "bats" | undefined {
  if (runner || !/\.(t|bats)$/.test(path)) return undefined;
  const line = firstLine(path);
  const runsItself = hasRunBit(path) && (line !== "" || isBinary(path));
  if (extname(path) === ".bats") return runsItself ? undefined : "bats";
  // Perl hands a script to the interpreter that its #! line names, and prove counts on that.
  return runsItself && !/\bperl/.test(line) ? undefined : "perl";
}

/** Why a program cannot be started, if it cannot. */
export function whyItCannotRun(test: Test, { PATH = "" }: NodeJS.ProcessEnv): string | undefined {
  const { file, path, source } = test;
  const built = statOf(path);
  if (!built) return `${file} does not exist: make has not built it`;
  if (source && (statOf(source)?.mtimeMs ?? 0) > built.mtimeMs && isBinary(path)) {
    return `${file} is older than ${relative(".", source)}. Name it in DUT_OBJS, with a rule that depends on its source`;
  }
  const isThere = (command: string): boolean =>
    command.includes("/")
      ? hasRunBit(command)
      : PATH.split(delimiter).some((folder) => hasRunBit(join(folder, command)));
  if (test.runner) {
    const { variable, words } = test.runner;
    const [command = ""] = words;
    const advice = command.includes("/") ? "If make builds it, name it in DUT_OBJS" : "It is not on the PATH";
    return isThere(command) ? undefined : `${variable} names ${command}, which cannot be run. ${advice}`;
  }
  const runner = runnerOf(test);
  if (runner)
    return isThere(runner) ? undefined : `${file} needs ${runner}, which is not on the PATH. Install it`;
  const bytes = firstBytes(path);
  // The system would not see the #! line, and would give the file to sh.
  if (bytes.startsWith("\xef\xbb\xbf#!"))
    return `${file} begins with a byte-order mark, which hides its #! line. Save it as UTF-8 without one`;
  if (/^(\xff\xfe|\xfe\xff|\0[ -~]\0[ -~]|[ -~]\0[ -~]\0)/.test(bytes))
    return `${file} is saved as UTF-16, which no interpreter reads. Save it as UTF-8`;
  if (!hasRunBit(path)) {
    const other =
      bytes.startsWith("#!") || !extname(path)
        ? ""
        : `\nOr name the command that runs it in DUT_RUN${extname(path)}`;
    return `${file} has no run bit. Give it one: chmod +x ${shellWord(file)}${other}`;
  }
  const start = bytes.startsWith("#!") ? textOf(path).slice(0, 300) : "";
  if (/^#!.*\r/.test(start))
    return `${file} has ${start.includes("\r\n") ? "CRLF" : "CR"} line ends, which break its #! line. Save it with LF`;
  return undefined;
}

/** The words that start bats, if it is bats that runs this test. */
export function batsOf(test: Test): string[] | undefined {
  if (test.runner || extname(test.path) !== ".bats") return undefined;
  if (runnerOf(test)) return ["bats"];
  const words = firstLine(test.path).slice(2).trim().split(/\s+/);
  return words.some((word) => basename(word) === "bats") ? words : undefined;
}

/** The command of a program: by DUT_RUN.SUFFIX, as prove or bats would run it, or else itself. */
export function programCommand(test: Test, { PERL5LIB = "" }: NodeJS.ProcessEnv): ProgramCommand {
  const runner = runnerOf(test);
  const own = test.folder && `./${relative(test.folder, test.path)}`;
  const script = own ?? test.file.replace(/^-/, "./-");
  if (test.runner) return { words: [...(own ? fromAnywhere(test.runner.words) : test.runner.words), script] };
  if (!runner) return { words: [own ?? test.path] };
  if (runner === "bats") return { words: ["bats", "--tap", script] };
  // Taint mode must be on from the start, and it ignores PERL5LIB.
  const taint = /\bperl.*\s-\w*?([Tt])/.exec(firstLine(test.path).replace(/\s-[IMm]\S*/g, ""))?.[1];
  const libraries = PERL5LIB.split(delimiter).flatMap((folder) => (folder ? `-I${folder}` : []));
  return {
    words: ["perl", ...(taint ? [`-${taint}`, ...libraries] : []), script],
    variables: { HARNESS_ACTIVE: "1" },
  };
}

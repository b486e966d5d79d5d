// Has gcov read a counter file: gcc's own, or the one in llvm-cov.
import { spawnSync } from "node:child_process";
import { rmSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { readStart, statOf } from "../../shared/disk/files.ts";
import { textOf } from "../../shared/text/decode.ts";
import { splitWords } from "../../shared/text/words.ts";
import { findCommand } from "../c/toolchain.ts";

/** What one object says of one source. A line of a template or a header may come more than once. */
export interface SourceCounts {
  path: string;
  lines: { line: number; count: number; branches: number[] }[];
  functions: { name: string; line: number; count: number }[];
}

interface GccReport {
  current_working_directory: string;
  files: {
    file: string;
    lines: { line_number: number; count: number; branches: { count: number; throw: boolean }[] }[];
    functions: { name: string; start_line: number; execution_count: number }[];
  }[];
}

/** What the two say of an object that never ran. */
const NOT_RUN = /^.*(assuming not executed|no functions found).*\n?/gim;

/** The version of gcc that wrote a .gcno file. Only gcc, from 9 on, puts its working folder after the header. */
function gccVersionOf(notes: string): number | undefined {
  const start = readStart(notes);
  const [, units = "", tens = ""] = /^oncg..(\d)([A-Z]).{8}(?:.{4})?\//s.exec(start) ?? [];
  return units ? (tens.charCodeAt(0) - "A".charCodeAt(0)) * 10 + Number(units) : undefined;
}

function fromGcc(text: string): SourceCounts[] {
  const { current_working_directory: folder, files } = JSON.parse(text) as GccReport;
  return files.map(({ file, lines, functions }) => ({
    path: resolve(folder, file),
    lines: lines.map(({ line_number: line, count, branches }) => ({
      line,
      count,
      // In C++ each call has a pair of branches, for whether it throws. No test is meant to reach them all.
      branches: branches.flatMap((branch, index) =>
        branch.throw || branches[index + 1]?.throw ? [] : branch.count,
      ),
    })),
    functions: functions.map(({ name, start_line: line, execution_count: count }) => ({ name, line, count })),
  }));
}

// clang does not record where it ran. That is the object's folder or one above it, or else this one.
function sourceFor(name: string, folder: string): string {
  const path = resolve(folder, name);
  if (statOf(path)) return path;
  return folder === "/" ? resolve(name) : sourceFor(name, dirname(folder));
}

function fromLlvm(text: string, notes: string): SourceCounts[] {
  const sources: SourceCounts[] = [];
  for (const [, key, rest = ""] of text.matchAll(/^(file|function|lcount|branch):(.*)/gm)) {
    const [line = "", second = "", name = ""] = rest.split(",");
    const source = sources.at(-1);
    if (key === "file") sources.push({ path: sourceFor(rest, dirname(notes)), lines: [], functions: [] });
    else if (key === "function") source?.functions.push({ name, line: Number(line), count: Number(second) });
    else if (key === "lcount")
      source?.lines.push({ line: Number(line), count: Number(second), branches: [] });
    else source?.lines.at(-1)?.branches.push(second === "taken" ? 1 : 0);
  }
  return sources;
}

/** The counts in a .gcda file, which need not exist. `command` is the variable GCOV. Throws if they cannot be read. */
export function readCounts(counterFile: string, command: string, scratch: string): SourceCounts[] {
  const notes = counterFile.replace(/\.gcda$/, ".gcno");
  const gcc = gccVersionOf(notes);
  const usual = gcc ? [findCommand(`gcov-${gcc}`) ?? "gcov"] : ["llvm-cov", "gcov"];
  const [tool = "", ...args] = command ? splitWords(command) : usual;
  const { status, stdout, stderr, error } = spawnSync(
    tool,
    [...args, "-b", ...(gcc ? ["-t", "--json-format"] : ["-i"]), notes],
    {
      cwd: scratch,
      encoding: "utf8",
      env: { ...process.env, LC_ALL: "C" },
      maxBuffer: 2 ** 29,
    },
  );
  if (error) throw new Error(`cannot start ${tool}. Install it, or name your compiler's gcov in GCOV`);
  // gcov goes on after a wrong version or a damaged file, and its counts then mean nothing.
  const complaint = stderr.replace(NOT_RUN, "").trim();
  if (status !== 0 || complaint !== "") throw new Error(`${tool}: ${complaint || `status ${status}`}`);
  if (gcc) return stdout.trim() === "" ? [] : fromGcc(stdout);
  // llvm-cov cannot print this format, and writes a file.
  const report = join(scratch, `${basename(notes)}.gcov`);
  const text = textOf(report);
  rmSync(report, { force: true });
  return fromLlvm(text, notes);
}

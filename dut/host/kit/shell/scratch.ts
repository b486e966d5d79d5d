// A scratch folder for a case: commands run in it, and find the programs of DUT_OBJS by name.
import { chmodSync, cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { basename, delimiter, dirname, join, relative, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { types } from "node:util";
import { $ } from "zx/core";
import { linkStatOf, pathsBelow, statOf } from "../../../shared/disk/files.ts";
import { isWithin } from "../../../shared/disk/project.ts";
import { builtPrograms } from "../../../shared/programs/built.ts";
import { losslessText } from "../../../shared/text/lossless.ts";
import { posixWord } from "../../../shared/text/words.ts";
import { Fixture, tempDir } from "../../core/cases/fixtures.ts";
import { wrongArgument } from "../../core/checks/arguments.ts";
import { guarded } from "../../core/checks/define.ts";
import { currentFile } from "../../core/state/current.ts";
import { Misuse } from "../../core/state/errors.ts";

/** Contents by file name. A name may have folders in it, and one that ends with a slash is a folder. */
export type ScratchFiles = Record<string, string | Uint8Array>;

/** The folder in which the commands of one case run. */
export interface Scratch {
  /** Its absolute path. */
  readonly path: string;
  /** The text of a file in it. */
  read(name: string): string;
  /** The text of every file in it and below it, by name. */
  files(): Record<string, string>;
  /** Adds or replaces files. */
  write(files: ScratchFiles): void;
}

/** Programs that bash has built in. It would run its own, whatever the PATH says. */
const BUILT_IN = /^(echo|printf|test|true|false|pwd|kill|hash|help|history|jobs|read|type|times|wait|let)$/;

function requireFiles(files: unknown): asserts files is ScratchFiles {
  if (typeof files !== "object" || files === null || Object.getPrototypeOf(files) !== Object.prototype)
    throw wrongArgument("the files", "an object of names and contents, or a folder's path", files);
  for (const [name, content] of Object.entries(files)) {
    if (!isWithin(resolve("/scratch/folder", name), "/scratch/folder"))
      throw new Misuse(`the file ${name} would lie outside the scratch folder`);
    if (typeof content !== "string" && !types.isUint8Array(content))
      throw wrongArgument(`the content of ${name}`, "a string or bytes", content);
  }
}

function scratchAt(path: string): Scratch {
  const read = (name: string): string => losslessText(readFileSync(resolve(path, name)));
  return {
    path,
    read,
    files() {
      const names = pathsBelow(path).flatMap((entry) =>
        statOf(entry.path)?.isFile() ? relative(path, entry.path) : [],
      );
      return Object.fromEntries(names.sort().map((name) => [name, read(name)]));
    },
    write(files) {
      guarded(() => requireFiles(files));
      for (const [name, content] of Object.entries(files)) {
        mkdirSync(name.endsWith("/") ? join(path, name) : dirname(join(path, name)), { recursive: true });
        if (!name.endsWith("/")) writeFileSync(join(path, name), content);
      }
    },
  };
}

function copyFolder(source: string, target: string): void {
  if (!statOf(source)?.isDirectory())
    throw new Misuse(`scratch cannot copy ${source}: there is no such folder`);
  cpSync(`${source}/.`, target, { recursive: true, verbatimSymlinks: true });
  // The sources may be read-only, as under make distcheck.
  for (const { path } of pathsBelow(target)) {
    const stats = linkStatOf(path);
    if (stats && !stats.isSymbolicLink()) chmodSync(path, stats.mode | 0o200);
  }
}

/** Fills a folder with a link to each program of DUT_OBJS, and gives their names. */
function linkPrograms(folder: string): string[] {
  const programs = builtPrograms(currentFile().options);
  const names = [...new Set(programs.map((path) => basename(path)))];
  mkdirSync(folder);
  for (const name of names) {
    const [only = "", ...others] = programs.filter((path) => basename(path) === name);
    // Without a file of this name, a program of the system would take its place.
    const refusal = posixWord(
      `DUT_OBJS has several programs named ${name}. Use a path: ${[only, ...others].join(" ")}`,
    );
    if (others.length === 0) symlinkSync(only, join(folder, name));
    else writeFileSync(join(folder, name), `#!/bin/sh\necho ${refusal} >&2; exit 127\n`, { mode: 0o755 });
  }
  return names;
}

function runCommandsIn(folder: string, programs: string): void {
  const hidden = linkPrograms(programs).filter((name) => BUILT_IN.test(name));
  const { cwd, prefix } = $;
  const { PATH = "" } = process.env;
  $.cwd = folder;
  if (hidden.length > 0) $.prefix = `${prefix}enable -n ${hidden.join(" ")};`;
  process.env.PATH = programs + delimiter + PATH;
  currentFile().cleanups.push(() => {
    Object.assign($, { cwd, prefix });
    process.env.PATH = PATH;
  });
}

/**
 * Makes a fixture: a new folder for each case that names it. The case's commands run in that folder, and find the
 * programs of DUT_OBJS by name. If the case fails, the folder is kept and the report names it.
 *
 * @param content Optional: files by name, or a folder to copy. A relative path starts at the project folder.
 * @example
 * TEST("sorts a file", { dir: scratch({ "in.txt": "b\na\n" }) }, async ({ dir }) => {
 *   await TESTRUN("runs", $`sort -o out.txt in.txt`);
 *   TESTEQ("the result", dir.read("out.txt"), "a\nb\n");
 * });
 */
export function scratch(content: ScratchFiles | string | URL = {}): Fixture<Scratch> {
  const given = content instanceof URL ? fileURLToPath(content) : content;
  if (typeof given !== "string") guarded(() => requireFiles(given));
  return new Fixture(async () => {
    const top = await tempDir.setup();
    const folder = scratchAt(join(top, "work"));
    mkdirSync(folder.path);
    if (typeof given === "string") copyFolder(resolve(currentFile().options.root, given), folder.path);
    else folder.write(given);
    runCommandsIn(folder.path, join(top, "bin"));
    return folder;
  });
}

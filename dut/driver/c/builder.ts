// Builds the tests that use dut.h, each into a program of its own. The parts are these:
//
//   toolchain.ts     turns CC, CFLAGS and the like into the commands that compile and link
//   linked-objs.ts   picks what is linked from DUT_OBJS
//   tool-output.ts   reads which files those commands used, and their errors
//   build-record.ts  keeps that list, so that a step runs again only after a change

import { mkdirSync, renameSync, rmSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { writeAtomically } from "../../shared/disk/atomic-write.ts";
import { statOf } from "../../shared/disk/files.ts";
import { isWithin, projectFolder } from "../../shared/disk/project.ts";
import { MISSING } from "../../shared/disk/stamps.ts";
import type { Settings } from "../../shared/settings/table.ts";
import { textOf } from "../../shared/text/decode.ts";
import { posixWord } from "../../shared/text/words.ts";
import { BuildFolder } from "../base/build-folder.ts";
import { note } from "../base/messages.ts";
import { type BuildRecord, isUpToDate, readRecord, recordStep } from "./build-record.ts";
import { type Linked, linkedObjs } from "./linked-objs.ts";
import { failureOf, linkedFilesIn, prerequisitesIn } from "./tool-output.ts";
import { Steps, type Toolchain } from "./toolchain.ts";

/** Runs a shell script to its end. */
export type RunScript = (
  script: string,
) => Promise<{ status: number | null; stdout: string; stderr: string }>;

/** A test's program, with the project's files that it was compiled from; or why there is none. */
export type Built = { program: string; sources: string[] } | { failure: { cause: string; at?: string } };

const words = (...all: string[]): string => all.map(posixWord).join(" ");

/** Removes an object, and what --coverage has put beside it. */
function removeObject(object: string): void {
  for (const suffix of [".o", ".gcno", ".gcda"]) rmSync(object.replace(/\.o$/, suffix), { force: true });
}

/** The C and C++ tests of one run. */
export class CBuilder {
  readonly #folder: BuildFolder;
  readonly #project: string;
  readonly #steps: Steps;
  readonly #objs: string[];
  readonly #run: RunScript;
  readonly #warnings = new Map<string, string>();
  #linked: Linked | undefined;

  constructor(settings: Settings, toolchain: Toolchain, run: RunScript) {
    this.#folder = new BuildFolder(settings.buildDir, "programs", note);
    this.#project = projectFolder(settings);
    this.#steps = new Steps(toolchain, this.#project);
    this.#objs = settings.objs;
    this.#run = run;
  }

  /** Where the program of a source is, once it has been built. */
  programOf(path: string): string {
    return this.#folder.path(`${relative(".", path).replace(/(?<=^|\/)\.\.(?=\/)/g, "__")}.out`);
  }

  /** What the compiler printed as it built a source, if it did so in this run. It is given once. */
  takeWarnings(path: string): string {
    const text = this.#warnings.get(path) ?? "";
    this.#warnings.delete(path);
    return text;
  }

  /** Brings the program of a source up to date. A fault is part of the result; this never rejects. */
  async build(path: string): Promise<Built> {
    const program = this.programOf(path);
    try {
      const record = await this.#update(path, program);
      if ("failure" in record) return record;
      const inputs = record.compile.inputs.flatMap(([input, stamp]) =>
        stamp === MISSING ? [] : resolve(input),
      );
      return { program, sources: inputs.filter((input) => isWithin(input, this.#project)) };
    } catch (error) {
      return { failure: { cause: `cannot build it in ${this.#folder.path()}: ${(error as Error).message}` } };
    }
  }

  /** The paths at which a new file could take the place of one of the project's headers. */
  #rivalsOf(headers: string[], searched: string[]): string[] {
    const own = headers.map((header) => resolve(header)).filter((path) => isWithin(path, this.#project));
    const folders = new Set([...searched.map((folder) => resolve(folder)), ...own.map(dirname)]);
    const names = own.flatMap((path) =>
      [...folders].flatMap((folder) => (isWithin(path, folder) ? relative(folder, path) : [])),
    );
    return [...new Set(names)].flatMap((name) => [...folders].map((folder) => join(folder, name)));
  }

  async #update(path: string, program: string): Promise<BuildRecord | Extract<Built, { failure: unknown }>> {
    this.#folder.create();
    this.#linked ??= linkedObjs(this.#objs, this.#folder.path());
    const { compile, link } = this.#steps.of(path);
    const { before, after } = this.#linked;
    const linkKey = link.key + words(...before, ...after);
    const last = readRecord(`${program}.json`);
    const kept = last && isUpToDate(last.compile, compile.key) ? last.compile : undefined;
    if (last && kept && isUpToDate(last.link, linkKey)) return last;

    // Another run may be building the same test, so each build has names of its own.
    const stem = `${program}.${Math.random().toString(36).slice(2, 10)}`;
    const [object, rules, draft] = [kept?.output[0] ?? `${stem}.o`, `${stem}.d`, `${stem}.tmp`];
    const source = relative(".", path).replace(/^(?=[-@])/, "./");
    const compiling = `${compile.compiler} ${compile.head} ${words("-MD", "-MF", rules, "-c", "-o", object, source)}`;
    const linking = `${link.compiler} ${words(...before)} ${link.head} ${words("-Wl,-t", "-o", draft, object, ...after)} ${link.tail}`;
    mkdirSync(dirname(program), { recursive: true });
    const startedAt = Date.now();
    const { status, stdout, stderr } = await this.#run(
      kept ? linking : `{ ${compiling}\n} >&2 && ${linking}`,
    );
    const headers = prerequisitesIn(textOf(rules));
    rmSync(rules, { force: true });
    if (status !== 0 || !statOf(draft)) {
      for (const stale of [draft, program]) rmSync(stale, { force: true });
      if (!kept) removeObject(object);
      return { failure: failureOf(source, status, stderr) };
    }

    renameSync(draft, program);
    if (last && !kept && isWithin(last.compile.output[0], this.#folder.path()))
      removeObject(last.compile.output[0]);
    this.#warnings.set(path, this.takeWarnings(path) + stderr);
    // Without a list of its headers, a source must be compiled each time. The missing file sees to that.
    const compiledFrom = [...compile.files, source, ...(headers.length > 0 ? headers : [rules])];
    const linkedFrom = [...link.files, ...this.#linked.files, ...linkedFilesIn(stdout)];
    const record = {
      compile:
        kept ??
        recordStep(compile.key, compiledFrom, object, startedAt, this.#rivalsOf(headers, compile.folders)),
      link: recordStep(
        linkKey,
        linkedFrom.filter((file) => file !== object),
        program,
        startedAt,
      ),
    };
    writeAtomically(`${program}.json`, JSON.stringify(record));
    return record;
  }
}

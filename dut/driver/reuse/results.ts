import { relative, resolve } from "node:path";
import { isFailure, type Outcome } from "../../protocol/events.ts";
import { digest } from "../../shared/disk/digest.ts";
import { pathsBelow, realPath } from "../../shared/disk/files.ts";
import { holds, type Observation, observe } from "../../shared/disk/inputs.ts";
import { mayPreload, readsDataFile } from "../../shared/node-flags.ts";
import { settingsWhere } from "../../shared/settings/table.ts";
import { BuildFolder } from "../base/build-folder.ts";
import { note } from "../base/messages.ts";
import type { FileRecord } from "../execute/file-record.ts";
import { hostFlags } from "../execute/host-command.ts";
import type { RunContext } from "../execute/run-context.ts";
import { isSystemLibrary, librariesOf } from "../plan/libraries.ts";
import { loaderOf } from "../plan/loaders.ts";
import type { PlannedTest } from "../plan/needs.ts";
import { type Result, ResultStore } from "./store.ts";

/** What Node and the C library read without going through process.env. */
const NATIVE_VARIABLES = /^(NODE_.*|TZ|LANG|LC_.*|HOME|TMPDIR|TMP|TEMP|LD_.*|DYLD_.*)$/;
/** What a shell changes by itself from one command to the next. */
const SHELL_VARIABLES = /^(_|OLDPWD|SHLVL)$/;

/** Keeps each file's result with its inputs, and says whether it still stands. */
export class Results {
  readonly #context: RunContext;
  readonly #store: ResultStore;
  readonly #settings: string;
  readonly #objs: number[];
  readonly #programs: Set<string>;
  readonly #libraries = new Map<string, number[] | string>();
  readonly #imports = new Map<number, number[]>();
  /** The observations that were found to hold since a file last ran. */
  readonly #checked = new Set<number>();
  #isChanged = false;

  constructor(context: RunContext) {
    const { settings } = context;
    this.#context = context;
    this.#store = new ResultStore(new BuildFolder(settings.buildDir, "results", note));
    const inputs = settingsWhere(settings, ({ isInput }) => isInput);
    const natives = this.#variables((name) => NATIVE_VARIABLES.test(name));
    const isShuffled = settings.order === "random";
    const user = [process.getuid?.(), process.umask()];
    this.#settings = digest(
      JSON.stringify([inputs, natives, isShuffled, user, process.version, process.execPath, process.cwd()]),
    );
    const objs = settings.objs.flatMap((name) => pathsBelow(resolve(name)));
    this.#objs = objs.map(({ path, isFolder }) =>
      this.#store.indexOf(observe(isFolder ? "listing" : "content", path)),
    );
    this.#programs = new Set(objs.map(({ path }) => realPath(path)));
  }

  /** A file's last result if it still stands; or else why it does not. */
  recall(test: PlannedTest, seed: number): Result | string {
    const { results, observations } = this.#store;
    const last = results[test.file];
    if (!last) return "it has no result yet";
    if (last.notReusableBecause) return last.notReusableBecause;
    if (last.settings !== this.#settingsOf(test)) return "the settings changed";
    if (last.seed !== undefined && last.seed !== seed) return "it uses DUT_SEED, which changed";
    const need = test.needs.find(({ file }) => results[file]?.id !== last.needs[file]);
    if (need) return `it needs ${need.file}, which has run since`;
    const variable = Object.keys(last.variables).find((name) => last.variables[name] !== this.#hashOf(name));
    if (variable) return variable === "*" ? "the environment changed" : `the variable ${variable} changed`;
    for (const index of last.paths) {
      const observation = observations[index] as Observation;
      if (!this.#checked.has(index) && !holds(observation))
        return `${relative(".", observation[1]) || "."} changed`;
      this.#checked.add(index);
    }
    return last;
  }

  /** The paths that a result rests on. */
  observationsOf({ paths }: Result): Observation[] {
    return paths.map((index) => this.#store.observations[index] as Observation);
  }

  /** Records the result of a file that has just run. `flaw` says why even a pass must not be reused. */
  saveResult(test: PlannedTest, record: FileRecord, outcome: Outcome, seed: number, flaw?: string): void {
    const store = this.#store;
    const { inputs, events } = record;
    const notReusableBecause = isFailure(outcome)
      ? "it did not pass last time"
      : (flaw ?? this.#notReusableBecause(test, record));
    const wasReusable =
      store.results[test.file]?.notReusableBecause === undefined && test.file in store.results;
    store.results[test.file] = {
      id: Math.random().toString(36).slice(2),
      outcome,
      notReusableBecause,
      settings: this.#settingsOf(test),
      seed: inputs.some(({ usesSeed }) => usesSeed) ? seed : undefined,
      needs: Object.fromEntries(test.needs.map(({ file }) => [file, store.results[file]?.id])),
      variables: Object.fromEntries(
        inputs.flatMap(({ variables }) => variables.map((name) => [name, this.#hashOf(name)])),
      ),
      paths: notReusableBecause ? [] : this.#pathsOf(test, record),
      events: notReusableBecause ? [] : (events ?? []),
    };
    this.#checked.clear();
    this.#isChanged = true;
    // If the run is killed now, the pass from before must not outlive this failure.
    if (wasReusable && (isFailure(outcome) || flaw)) this.writeToDisk();
  }

  /** Has every file run next time. */
  forgetAll(): void {
    this.#store.results = {};
    this.#isChanged = true;
  }

  /** Writes the results for the next run. */
  writeToDisk(): void {
    if (this.#isChanged) this.#store.save();
    this.#isChanged = false;
  }

  /** A file of another runner also rests on what that has made of its configuration. */
  #settingsOf(test: PlannedTest): string {
    const { way, core } = this.#context.placements.get(test) ?? {};
    return way ? digest(JSON.stringify([this.#settings, way, core])) : this.#settings;
  }

  #notReusableBecause(test: PlannedTest, { inputs, events }: FileRecord): string | undefined {
    if (test.printsTap)
      return `it ${test.isByStatus ? "is in DUT_BY_STATUS" : "prints its own TAP"}, and dut cannot see what it reads`;
    if (loaderOf(test, this.#context.settings) === "node")
      return "Node's own loader runs it, and dut cannot see what that reads";
    const flags = hostFlags(this.#context);
    if (mayPreload(flags)) return "Node preloads something that dut cannot see";
    if (this.#context.settings.wrap.length > 0) return "dut cannot see what DUT_WRAP reads";
    if (this.#context.settings.wrapObjs.length > 0) return "dut cannot see what DUT_WRAP_OBJS reads";
    if (readsDataFile(flags)) return "a flag has Node read a file that dut cannot see";
    if (!events) return "it makes too many checks to keep";
    for (const program of inputs.flatMap(({ programs }) => programs)) {
      if (!this.#programs.has(realPath(program))) return `it starts ${program}, which is not in DUT_OBJS`;
      const libraries = this.#librariesOf(program);
      if (typeof libraries === "string") return libraries;
    }
    return inputs.length === 0
      ? "its inputs are not known"
      : inputs.find(({ notReusableBecause }) => notReusableBecause)?.notReusableBecause;
  }

  #pathsOf(test: PlannedTest, { inputs }: FileRecord): number[] {
    const store = this.#store;
    const paths = new Set([...this.#objs, store.indexOf(observe("presence", test.path))]);
    for (const { answers, read, written, programs } of inputs) {
      for (const libraries of programs.map((path) => this.#librariesOf(path)))
        if (typeof libraries !== "string") for (const index of libraries) paths.add(index);
      for (const id of answers) for (const index of this.#importsOf(id)) paths.add(index);
      for (const observation of read) paths.add(store.indexOf(observation));
      // A later file may count on what this one wrote.
      for (const path of written) paths.add(store.indexOf(observe("output", path)));
    }
    return [...paths];
  }

  /** The observations of a program's shared libraries, or why there are none. */
  #librariesOf(program: string): number[] | string {
    const known = this.#libraries.get(program);
    if (known) return known;
    const found = librariesOf(realPath(program), this.#context.environment);
    // The system's own are large, and no build writes them anew with the same bytes.
    const indexOf = (path: string): number =>
      this.#store.indexOf(observe(isSystemLibrary(path) ? "status" : "content", path));
    const libraries = typeof found === "string" ? found : found.map(indexOf);
    this.#libraries.set(program, libraries);
    return libraries;
  }

  #importsOf(id: number): number[] {
    const { compiler } = this.#context;
    const indexes =
      this.#imports.get(id) ??
      compiler.stampsOf(id).map(([path, stamp]) => this.#store.indexOf(["import", path, stamp]));
    this.#imports.set(id, indexes);
    return indexes;
  }

  #variables(isWanted: (name: string) => boolean): unknown[] {
    return Object.entries(this.#context.environment)
      .filter(([name]) => isWanted(name))
      .sort();
  }

  #hashOf(name: string): string {
    const value =
      name === "*"
        ? this.#variables((other) => !SHELL_VARIABLES.test(other))
        : this.#context.environment[name];
    return digest(JSON.stringify([name, SHELL_VARIABLES.test(name) ? "" : value]));
  }
}

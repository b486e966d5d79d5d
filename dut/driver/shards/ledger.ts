import { relative, resolve } from "node:path";
import { statOf } from "../../shared/disk/files.ts";
import { holds, type Inputs, type Observation } from "../../shared/disk/inputs.ts";
import { isWithin, projectFolder } from "../../shared/disk/project.ts";
import type { Settings } from "../../shared/settings/table.ts";
import { isOwn } from "../../shared/source-paths.ts";
import { isBuilt, MISSING, portableHash, uncommittedEdits } from "./checkout.ts";
import type { ShardFiles } from "./format.ts";
import { shardFolder } from "./paths.ts";

/** Stands for the hash of a file of which the run saw two texts. It matches no checkout. */
const UNSTEADY = "changed during the run";

/** Records the files that a shard rests on, each as it is when it is used. */
export class Ledger {
  readonly #settings: Settings;
  readonly #started = Date.now();
  readonly #roots: string[];
  readonly #outputs: string[];
  readonly #edited: Record<string, string> | undefined;
  readonly #sources = new Map<string, string>();
  readonly #data = new Map<string, string>();
  readonly #unsteady = new Set<string>();
  /** The paths that were made or changed during the run, before their first use. */
  readonly #fresh = new Set<string>();
  readonly #written = new Set<string>();

  constructor(settings: Settings) {
    const { buildDir, junit, html } = settings;
    this.#settings = settings;
    this.#roots = [process.cwd(), projectFolder(settings)];
    this.#outputs = [
      `${buildDir}/dut-results`,
      shardFolder(settings),
      junit || buildDir,
      html || buildDir,
    ].map((name) => resolve(name));
    this.#edited = uncommittedEdits(settings);
  }

  /** A test, or a path that the compiler has just read or found missing. */
  readonly source = (path: string): void => {
    if (statOf(path)?.isDirectory()) return;
    const isData = !statOf(path) || /\/(package|tsconfig)\.json$/.test(path);
    if (!isData) this.#note(this.#sources, path);
    else if (this.#isInProject(path)) this.#note(this.#data, path);
  };

  /** What a file that has just ended read and wrote. */
  readonly inputs = (all: Pick<Inputs, "read" | "written">[]): void => {
    for (const { read, written } of all) {
      for (const path of written) {
        // A folder that was there before holds more than the tests' own work.
        const stats = statOf(path);
        const changed = stats?.isDirectory() ? stats.birthtimeMs : stats?.ctimeMs;
        if (changed === undefined || changed >= this.#started) this.#written.add(path);
      }
      for (const observation of read) {
        const [aspect, path] = observation;
        if (!this.#isInProject(path)) continue;
        if (statOf(path)?.isDirectory() && (aspect !== "listing" || !this.#hasFixedNames(path))) continue;
        this.#note(this.#data, path);
        if (aspect === "content" && !holds(observation)) this.#unsteady.add(path);
      }
    }
  };

  /** What a reused result rests on. All of it is as it was when the file ran. */
  readonly reused = (observations: Observation[]): void => {
    const read = observations.filter(([aspect]) => aspect !== "import" && aspect !== "output");
    const contents = new Set(read.flatMap(([aspect, path]) => (aspect === "content" ? path : [])));
    for (const [aspect, path] of observations) {
      if (aspect === "import") this.source(path);
      if (aspect === "output" && !contents.has(path) && !statOf(path)?.isDirectory()) this.#written.add(path);
    }
    this.inputs([{ read, written: [] }]);
  };

  /** All that was recorded, by paths from the working folder. */
  close(): ShardFiles {
    const listed = (hashes: Map<string, string>): Record<string, string> =>
      Object.fromEntries(
        [...hashes].flatMap(([path, hash]) => {
          const isOwnWork = this.#written.has(path);
          // A file that came and went during the run is no part of the checkout.
          if (this.#fresh.has(path) && (isOwnWork || !statOf(path) || !this.#isInProject(path))) return [];
          // Data that is new is the work of a script or of DUT_SETUP, unless it changed under its reader.
          if (hashes === this.#data && this.#fresh.has(path) && !this.#unsteady.has(path)) return [];
          return [[relative(".", path), this.#unsteady.has(path) && !isOwnWork ? UNSTEADY : hash]];
        }),
      );
    // A module that was looked for, and then made by a test, is not one that the checkout must lack.
    for (const [path, hash] of this.#data) if (hash === MISSING && this.#isNew(path)) this.#data.delete(path);
    const made = [...this.#sources.keys()].filter((path) => this.#fresh.has(path));
    const written = [...new Set([...this.#written, ...made])].filter((path) => this.#isInProject(path));
    return {
      sources: listed(this.#sources),
      data: listed(this.#data),
      edited: this.#edited,
      written: written.map((path) => relative(".", path)),
    };
  }

  #note(hashes: Map<string, string>, path: string): void {
    if (!isOwn(`${path}/`) || isBuilt(path, this.#settings)) return;
    const [before, hash] = [hashes.get(path), portableHash(path)];
    if (before === undefined && this.#isNew(path)) this.#fresh.add(path);
    if (before === undefined) hashes.set(path, hash);
    else if (before !== hash) this.#unsteady.add(path);
  }

  #isNew(path: string): boolean {
    return (statOf(path)?.ctimeMs ?? 0) >= this.#started;
  }

  #isInProject(path: string): boolean {
    return this.#roots.some((root) => isWithin(path, root)) && !/\/(\.git|\.dut)(\/|$)/.test(path);
  }

  // dut_merge builds nothing, and has results where a shard has none.
  #hasFixedNames(folder: string): boolean {
    const isTop = this.#roots.includes(folder) || this.#outputs.some((path) => isWithin(path, folder));
    return !isTop && this.#settings.objs.length === 0;
  }
}

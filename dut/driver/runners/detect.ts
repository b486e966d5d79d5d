// Which files are written for Vitest, Jest or Mocha.
import { basename, dirname } from "node:path";
import type { RunnerName } from "../../protocol/runners.ts";
import { realPath } from "../../shared/disk/files.ts";
import { SettingError } from "../../shared/setting-error.ts";
import type { Settings } from "../../shared/settings/table.ts";
import type { ImportGraph } from "../plan/imports.ts";
import type { PlannedTest } from "../plan/needs.ts";
import { configsIn, foldersAbove, manifestIn, packageFolder, RUNNER_NAMES } from "./project.ts";
import { scriptCallIn } from "./test-script.ts";

const GLOBAL_CALL =
  /(?<![\w$.'"`])([xf]?(?:describe|it)|x?(?:context|test|specify)|suite|before|after|(?:before|after)(?:All|Each))(?:\.\w+)*\s*[(`]/g;

/** A file of one of the three runners. */
export interface Detected {
  name: RunnerName;
  /** Set if it need not have a test of its own. */
  isHelper?: boolean;
}

/** Whether a text calls `describe`, `it` or the like without declaring that name. */
function callsGlobals(text: string): boolean {
  const names = new Set([...text.matchAll(GLOBAL_CALL)].map(([, name]) => name));
  const declares = (name: string | undefined): boolean =>
    new RegExp(
      `\\b(?:function\\*?|const|let|var|import)\\s+(?:[\\w$]+\\s*,\\s*)?(?:\\{[^}]*?\\b${name}\\b[^}]*\\}|${name}\\b)`,
    ).test(text);
  return [...names].some((name) => !declares(name));
}

/** The runners that a project names nearest to a file: in its test script, by a configuration, or as a dependency. */
function runnersAround(path: string): RunnerName[] {
  for (const folder of foldersAbove(path)) {
    const { dependencies, devDependencies } = manifestIn(folder);
    const clues = [
      RUNNER_NAMES.filter((name) => name === scriptCallIn(folder)?.name),
      RUNNER_NAMES.filter((name) => configsIn(folder, name).some((file) => !/\/vite\.config/.test(file))),
      RUNNER_NAMES.filter((name) => name in { ...dependencies, ...devDependencies }),
    ].filter((names) => names.length > 0);
    if (clues.length > 0) return clues.find((names) => names.length === 1) ?? (clues[0] as RunnerName[]);
  }
  return RUNNER_NAMES.filter((name) => packageFolder(name, foldersAbove(path)[0] as string));
}

/** Tells the runner of each file that has one. */
export class Detector {
  readonly #settings: Settings;
  readonly #graph: ImportGraph;
  readonly #around = new Map<string, RunnerName[]>();

  constructor(settings: Settings, graph: ImportGraph) {
    this.#settings = settings;
    this.#graph = graph;
  }

  /** The files of a suite that have a runner. */
  async detect(suite: PlannedTest[]): Promise<Map<PlannedTest, Detected>> {
    const found = new Map<PlannedTest, Detected>();
    const rest: PlannedTest[] = [];
    for (const test of suite.filter(({ printsTap }) => !printsTap)) {
      // Most files are dut's own, and the rest of them need not be read.
      if (
        this.#settings.globals === "0" &&
        test.importsDut &&
        !/["'`](vitest|@jest\/globals)\b|(from |require\()["']mocha["']/.test(test.text)
      )
        continue;
      const name = (await this.#importedRunner(test)) ?? (await this.#runnerOfGlobals(test));
      if (name) found.set(test, { name });
      else if (!test.importsDut) rest.push(test);
    }
    // Mocha loads every file of its pattern, also one without tests, which may set up something for the others.
    const ofMocha = [...found.keys()].filter((test) => found.get(test)?.name === "mocha");
    const imported = new Set<string>();
    for (const test of ofMocha)
      for (const { path } of (await this.#graph.sourcesFrom(test.path)).slice(1)) imported.add(path);
    const folders = new Set(ofMocha.map(({ path }) => dirname(realPath(path))));
    const isImported = ({ path }: PlannedTest): boolean => imported.has(realPath(path));
    const isAmongMocha = ({ path }: PlannedTest): boolean =>
      !/^\d+_/.test(basename(path)) && foldersAbove(realPath(path)).some((folder) => folders.has(folder));
    const helpers = [
      ...ofMocha.filter(isImported),
      ...rest.filter((test) => isImported(test) || isAmongMocha(test)),
    ];
    for (const test of helpers) found.set(test, { name: "mocha", isHelper: true });
    return found;
  }

  /** The runner that the file imports, or else the nearest source that it leads to. */
  async #importedRunner({ path }: PlannedTest): Promise<RunnerName | undefined> {
    for await (const specifiers of this.#graph.specifiersFrom(path, ["import"])) {
      const imported = specifiers.find(
        (specifier) => specifier === "vitest" || specifier === "@jest/globals",
      );
      if (imported) return imported === "vitest" ? "vitest" : "jest";
    }
    return undefined;
  }

  async #runnerOfGlobals(test: PlannedTest): Promise<RunnerName | undefined> {
    const { globals, ldLibs } = this.#settings;
    if (globals !== "0" && globals !== "1") return globals;
    const sources = await this.#graph.sourcesFrom(test.path);
    if (globals === "0" && sources.some(({ specifiers }) => specifiers.includes("mocha"))) return "mocha";
    // DUT_LD_LIBS may be what defines such globals.
    if (globals === "0" && (ldLibs.length > 0 || !sources.some(({ text }) => callsGlobals(text))))
      return undefined;
    const [folder = ""] = foldersAbove(test.path);
    const names = this.#around.get(folder) ?? runnersAround(test.path);
    this.#around.set(folder, names);
    if (names.length === 1 || (globals === "0" && names.length === 0)) return names[0];
    const has = names.length > 0 ? `has ${names.join(" and ")}` : "has none of them installed";
    throw new SettingError(
      `dut cannot choose a framework for ${test.file}: the project ${has}. Set DUT_GLOBALS to vitest, jest or mocha`,
    );
  }
}

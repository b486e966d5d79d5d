import { dirname, extname, join, relative, resolve } from "node:path";
import type { Linked, Sites } from "../../protocol/code.ts";
import { pathsBelow, realPath, statOf } from "../../shared/disk/files.ts";
import { isWithin, projectFolder } from "../../shared/disk/project.ts";
import { SettingError } from "../../shared/setting-error.ts";
import type { Settings } from "../../shared/settings/table.ts";
import { isDeclarationFile, isOwn } from "../../shared/source-paths.ts";
import type { Compiler } from "../compile/compiler.ts";
import { isCSource, usesHeader } from "../plan/c-sources.ts";
import { discover } from "../plan/discover.ts";
import { importsIn } from "../plan/imports.ts";
import { NUMBERED } from "../plan/numbered.ts";
import { expand } from "../plan/patterns.ts";
import { CCoverage } from "./c-coverage.ts";
import { ChildCoverage } from "./children.ts";
import { type Measured, toIstanbul } from "./measured.ts";

const NAMED_AS_TEST = /\.(test|spec)\.\w+$|(^|\/)__tests__\//;
const FRAMEWORKS = ["dut", "node:test", "tape", "vitest", "@jest/globals"];
/** Up to the last folder that is named for tests. Beside any other test, there may be sources. */
const TESTS_ONLY = /^(.*\/)?(t|_*(tests?|specs?)_*)(?=\/)/;

const hasSites = ({ statements, functions, branches }: Sites): boolean =>
  statements.length + functions.length + branches.length > 0;

/** Decides which sources count, and adds up their counters over all files and hosts. */
export class Coverage {
  readonly children: ChildCoverage = new ChildCoverage();
  readonly #hits = new Map<string, number[]>();
  readonly #settings: Settings;
  readonly #named: string[] = [];
  readonly #leftOut: string[] = [];
  readonly #tests: string;
  readonly #project: string;
  /** Where the test files and DUT_SETUP really are, since each may be a link. */
  readonly #testFiles: Set<string>;
  /** The same for the folders that hold only tests and their helpers. */
  readonly #testFolders: string[];
  #c: CCoverage | undefined;

  constructor(settings: Settings) {
    this.#settings = settings;
    this.#tests = realPath(resolve(settings.testsDir));
    this.#project = projectFolder(settings);
    const { tests } = discover(settings);
    const files = [...tests.map(({ path, source }) => source ?? path), resolve(settings.setup)];
    this.#testFiles = new Set(files.map(realPath));
    const folders = tests.flatMap(({ path, root }) => {
      if (root !== undefined) return [root, dirname(path)];
      const folder = TESTS_ONLY.exec(relative(this.#project, path))?.[0];
      return folder ? resolve(this.#project, folder) : [];
    });
    this.#testFolders = [...new Set(folders)].map(realPath).filter((folder) => folder !== process.cwd());
    // Out of tree, the default is beside the tests. Each package of a monorepo has its own.
    const homes = new Set([
      this.#project,
      ...(settings.packages.length > 0 ? tests.flatMap(({ folder }) => folder ?? []) : []),
    ]);
    if (["", "src"].includes(settings.coverageSrc.join()))
      this.#named.push(...[...homes].map((home) => realPath(join(home, "src"))).filter(statOf));
    for (const term of settings.coverageSrc) {
      const paths = expand(term.replace(/^!/, "")).map(realPath).filter(statOf);
      if (paths.length === 0 && !term.startsWith("!"))
        throw new SettingError(`DUT_COVERAGE_SRC: ${term} does not exist`);
      // What a test has yet to write may be left out too.
      if (term.startsWith("!")) this.#leftOut.push(realPath(resolve(term.slice(1))), ...paths);
      else this.#named.push(...paths);
    }
  }

  /** Whether a module counts: the project's own code, but not its tests and their helpers. */
  readonly counts = (path: string): boolean => {
    const isCode = [...this.#settings.srcSuf, ".jsx"].includes(extname(path)) && !isDeclarationFile(path);
    // A numbered file may only import the real test.
    return (
      isCode &&
      this.#isOfProject(path, () => importsIn(path).some((specifier) => FRAMEWORKS.includes(specifier)))
    );
  };

  #isOfProject(path: string, isTest: () => boolean): boolean {
    if (!isOwn(path) || this.#leftOut.some((folder) => isWithin(path, folder))) return false;
    if (this.#testFiles.has(path) || NAMED_AS_TEST.test(relative(this.#project, path))) return false;
    const isInTests = isWithin(path, this.#tests);
    if (isInTests && NUMBERED.test(path.slice(this.#tests.length + 1))) return false;
    if (this.#named.some((folder) => isWithin(path, folder) && (!isInTests || isWithin(folder, this.#tests))))
      return true;
    if (isInTests && this.#tests !== process.cwd()) return false;
    if (this.#testFolders.some((folder) => isWithin(path, folder))) return false;
    if (!isWithin(path, process.cwd()) && !isWithin(path, this.#project)) return false;
    return !isTest();
  }

  /** Clears the counts of C and C++. `programs` are the binaries among the tests, and `gcov` is the variable GCOV. */
  begin(programs: string[], gcov: string): void {
    this.#c = new CCoverage(this.#settings.objs, programs, gcov);
    this.#c.clear();
  }

  /** Takes the counters of one compiled module. */
  add(key: string, hits: number[]): void {
    const before = this.#hits.get(key);
    this.#hits.set(
      key,
      hits.map((count, index) => count + (before?.[index] ?? 0)),
    );
  }

  /** Takes the counts of the child processes that have ended. */
  async addChildren(compiler: Compiler): Promise<void> {
    for (const { path, isInDoubt, hitsOf } of this.children.take(this.counts)) {
      const linked = (await compiler.answer({ ask: "module", path })).value as Linked;
      const { key = "", sites, format } = "compiled" in linked ? linked.compiled : {};
      if (sites && (format === "cjs" || !isInDoubt)) this.add(key, hitsOf(sites));
    }
  }

  /** The sources in DUT_COVERAGE_SRC that count. */
  namedSources(): string[] {
    const paths = this.#named
      .flatMap(pathsBelow)
      .flatMap(({ path, isFolder }) => (isFolder ? [] : realPath(path)));
    return [...new Set(paths)].filter(
      (path) => this.counts(path) || (isCSource(path) && this.#countsC(path)),
    );
  }

  readonly #countsC = (path: string): boolean =>
    statOf(path) !== undefined && this.#isOfProject(path, () => usesHeader(path));

  /** Every source that counts, and what kept any from being compiled or read. */
  async gather(
    compiler: Compiler,
    hasCTests: boolean,
  ): Promise<{ measured: Measured; problems: string[]; unread: string[] }> {
    await this.addChildren(compiler);
    const named = this.namedSources();
    const files: Measured["files"] = [];
    const problems: string[] = [];
    for (const path of [...new Set([...compiler.ownModules, ...named])].filter(this.counts).sort()) {
      if (!statOf(path)) continue;
      const linked = (await compiler.answer({ ask: "module", path })).value as Linked;
      if ("problem" in linked) problems.push(`${linked.problem.at ?? path}: ${linked.problem.message}`);
      else if (linked.compiled.sites && hasSites(linked.compiled.sites)) {
        files.push(toIstanbul(path, linked.compiled.sites, this.#hits.get(linked.compiled.key) ?? []));
      }
    }
    const c = this.#c?.gather(this.#countsC, named.filter(isCSource));
    for (const { path, sites, hits } of c?.files ?? [])
      if (hasSites(sites)) files.push(toIstanbul(path, sites, hits));
    return {
      measured: { files, named, unbuilt: [], ...c?.gaps, hasCTests },
      problems,
      unread: c?.problems ?? [],
    };
  }
}

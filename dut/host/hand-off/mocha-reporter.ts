// dut's reporter for Mocha. Mocha loads all files first, and may go back and forth between their tests.
import { resolve } from "node:path";
import { inspect } from "node:util";
import type { Details } from "../../protocol/events.ts";
import { chooseTests, type Foreign, type RanTest } from "../../protocol/runners.ts";
import { realPath } from "../../shared/disk/files.ts";
import { follow, original, pathOf, prune, testsIn, unreached } from "../adapter/mocha/tests.ts";
import { detailsOf, job, RunReport, send } from "./run-report.ts";

const STARTED_IN = process.cwd();

function failureOf(error: Foreign): Details {
  const { name = "Error", message, stack, actual, expected, showDiff } = Object(error);
  const show = (value: unknown): string =>
    typeof value === "string" ? JSON.stringify(value) : inspect(value, { depth: 9, sorted: true });
  const values =
    showDiff !== false && expected !== undefined ? { actual: show(actual), expected: show(expected) } : {};
  const text = /Assertion/.test(name) ? message : `${name}: ${message}`;
  // Mocha takes the working folder off the paths of a stack.
  const frames = String(stack).replace(
    /^( +at (?:.* \()?)(?!\/|file:|node:)(?=[^()]+:\d+:\d+\)?$)/gm,
    (start) => `${start}${STARTED_IN}/`,
  );
  return detailsOf(message === undefined ? inspect(error) : text, frames, values);
}

export default class Reporter {
  readonly #report = new RunReport();
  readonly #runner: Foreign;
  /** The files of Mocha's option `file`. Their tests go with the first of the job's. */
  readonly #extras: string[];
  /** The result of each test so far, by file. */
  readonly #results = new Map<string, RanTest[]>(job.files.map((file) => [file, []]));
  /** By the first try of each test; under --parallel, by its file, its id and its title. */
  readonly #known = new Map<Foreign, { file: string; result: RanTest }>();
  /** For each file, how many of its tests and outermost suites have yet to end. */
  readonly #unfinished = new Map<string, Set<Foreign>>();
  readonly #paths = new Map<string, string>();
  #running: string | undefined;

  constructor(runner: Foreign, options: Foreign) {
    this.#runner = runner;
    this.#extras = [options.file ?? []].flat().map((name: string) => realPath(resolve(name)));
    // Mocha takes out what stands beside a .only just before it starts.
    const declared = testsIn(runner.suite);
    // With --parallel, the workers load the files, and only copies of their tests come here.
    if (!runner.isParallelMode?.()) runner.on("start", () => this.#plan(runner.suite, declared));
    for (const event of ["test", "hook"]) runner.on(event, (runnable: Foreign) => this.#begin(runnable));
    follow(runner, {
      resultOf: (test) => this.#resultOf(test),
      failureOf,
      fail: (runnable, failure) =>
        this.#report.fail(this.#fileOf(runnable.ctx?.currentTest ?? runnable) ?? this.#running, failure),
    });
    runner.on("suite end", (suite: Foreign) => this.#finish(suite));
    runner.on("suite", (suite: Foreign) => {
      // Mocha runs the tests outside any suite first.
      if (suite.parent?.root) for (const test of suite.parent.tests) this.#finish(test);
    });
    runner.on("end", () => this.#end());
  }

  #fileOf({ file }: Foreign): string | undefined {
    if (typeof file !== "string") return undefined;
    const path = this.#paths.get(file) ?? realPath(file);
    this.#paths.set(file, path);
    return this.#extras.includes(path) && !this.#results.has(path) ? job.files[0] : path;
  }

  #plan(root: Foreign, declared: Foreign[]): void {
    const left = new Set(testsIn(root));
    const all = [...new Set([...declared, ...left])].map((test) => ({
      test,
      path: pathOf(test),
      file: this.#fileOf(test) ?? job.files[0],
    }));
    for (const [file, results] of this.#results) {
      const own = all.filter((entry) => entry.file === file);
      const choice = job.choices[file] ?? { cases: "" };
      const { chosen } = chooseTests(own, choice);
      const parts = new Set<Foreign>();
      for (const entry of own) {
        const result = unreached(entry.path);
        results.push(result);
        if (!chosen.has(entry) || choice.lists || !left.has(entry.test)) continue;
        this.#known.set(entry.test, { file, result });
        let part = entry.test;
        while (!part.parent.root) part = part.parent;
        parts.add(part);
      }
      this.#unfinished.set(file, parts);
    }
    prune(root, (test) => this.#known.has(test));
    this.#runner.total = this.#known.size;
  }

  #begin(runnable: Foreign): void {
    const file = this.#fileOf(runnable.ctx?.currentTest ?? runnable);
    if (!this.#report.isOpen(file)) return;
    if (file !== this.#running) send({ type: "start", file, isAlone: true });
    this.#running = file;
    if (runnable.type === "test") send({ type: "test", file, name: pathOf(runnable).join(" > ") });
  }

  /** A test's result so far, unless its file has been reported. */
  #resultOf(test: Foreign): RanTest | undefined {
    const key = this.#runner.isParallelMode?.()
      ? `${test.file} ${test.id} ${test.fullTitle()}`
      : original(test);
    // A test may also have been added while the run was under way.
    if (!this.#known.has(key)) {
      const file = this.#fileOf(test) ?? this.#running ?? "";
      const result = unreached(pathOf(test));
      this.#results.get(file)?.push(result);
      this.#known.set(key, { file, result });
    }
    const { file, result } = this.#known.get(key) as { file: string; result: RanTest };
    return this.#report.isOpen(file) ? result : undefined;
  }

  /** Takes the end of a test outside any suite, or of a suite. */
  #finish(part: Foreign): void {
    for (const [file, parts] of this.#unfinished) {
      if (!parts.delete(part) || parts.size > 0) continue;
      this.#unfinished.delete(file);
      // The last file waits for the hooks of the root, which may fail too.
      if ([...this.#unfinished.values()].some((others) => others.size > 0)) this.#send(file);
    }
  }

  #send(last: string): void {
    // A file without a test to run ends with the first one after it.
    for (const [file, parts] of this.#unfinished) {
      if (parts.size > 0 || job.files.indexOf(file) > job.files.indexOf(last)) continue;
      this.#unfinished.delete(file);
      this.#report.add(file, this.#results.get(file) ?? [], []);
    }
    this.#report.add(last, this.#results.get(last) ?? [], []);
    if (this.#report.isStopping) this.#runner.abort();
  }

  #end(): void {
    for (const [file, results] of this.#results) this.#report.add(file, results, []);
    send({ type: "end", hasPassed: !this.#runner.failures });
  }
}

import { relative } from "node:path";
import { tooSlow } from "../../../protocol/verdict.ts";
import { selectCases } from "../../../shared/case-filter.ts";
import { LIMITS } from "../../../shared/limits.ts";
import { seededRandom, shuffled } from "../../../shared/seeded.ts";
import { isChosen } from "../../../shared/tags.ts";
import { cut } from "../../../shared/text/escape.ts";
import { Misuse } from "../state/errors.ts";
import type { TestFile } from "../state/test-file.ts";
import { casesAtLines } from "./at-line.ts";
import { type Defer, Steps } from "./steps.ts";
import {
  type Case,
  casesIn,
  type HookName,
  holdsOnly,
  isSuite,
  type Suite,
  skipAllButOnly,
  type Tree,
  treeOf,
  wrongDeclaration,
} from "./tree.ts";

const { bigint: clock } = process.hrtime;

/** Runs the body of each suite in turn, which declares its children. */
async function collect(file: TestFile, tree: Tree, suite: Suite): Promise<void> {
  const { checks } = file;
  tree.open = suite;
  if (suite.declare) await suite.declare();
  if (suite.declare && suite.children.length === 0 && file.checks === checks && !suite.isSkipped) {
    throw wrongDeclaration(
      `the suite "${suite.name}" is empty. Give it a TEST, or use SUITE.skip`,
      suite.site,
    );
  }
  for (const node of suite.children) {
    node.isSkipped ||= suite.isSkipped;
    node.skipReason ??= suite.skipReason;
    if (suite.tags?.length) node.tags = [...new Set([...suite.tags, ...(node.tags ?? [])])];
    if (isSuite(node)) await collect(file, tree, node);
  }
}

/** The cases that a module exports. */
export function exportedCases(exports: unknown): Case[] {
  const module = (exports ?? {}) as Record<string, Case["body"]>;
  const key = (name: string): string => `${name.toLowerCase()} ${name}`;
  const byDefault = typeof module.default === "function" ? module.default.name : "";
  const bodyOf = (name: string): Case["body"] | undefined =>
    module[name] ?? (name === byDefault ? module.default : undefined);
  return [...new Set([...Object.keys(module), byDefault])]
    .filter((name) => name.startsWith("test_") && typeof bodyOf(name) === "function")
    .sort((a, b) => (key(a) < key(b) ? -1 : 1))
    .map((name) => ({ name, fixtures: {}, body: bodyOf(name) as Case["body"] }));
}

class CaseRunner {
  readonly #file: TestFile;
  readonly #steps: Steps;
  /** The full name of each case that is to run. */
  readonly #names: Map<Case, string>;
  readonly #random: (() => number) | undefined;

  constructor(file: TestFile, names: Map<Case, string>) {
    const { order, root, path } = file.options;
    this.#file = file;
    this.#steps = new Steps(file);
    this.#names = names;
    file.cases.unrun = new Map(names);
    this.#random = order === "random" ? seededRandom(file.takeSeed(), relative(root, path)) : undefined;
  }

  async suite(suite: Suite, around: Suite[]): Promise<void> {
    const chosen = casesIn(suite).flatMap(({ test }) => (this.#names.has(test) ? test : []));
    const needsHooks = chosen.some(({ isSkipped }) => !isSkipped);
    if (chosen.length === 0) return;
    await this.#steps.scope(async (defer) => {
      if (needsHooks && !(await this.#enter(suite, "BEFORE_ALL", "AFTER_ALL", defer))) {
        const message = `not run, since BEFORE_ALL of ${suite.name === undefined ? "the file" : `"${suite.name}"`} failed`;
        for (const test of this.#steps.isOver ? [] : chosen)
          await this.#reported(test, () => this.#steps.fail(message, test.site));
        return;
      }
      for (const node of this.#random ? shuffled(suite.children, this.#random) : suite.children) {
        if (!this.#mayGoOn()) break;
        if (isSuite(node)) await this.suite(node, [...around, suite]);
        else if (this.#names.has(node))
          await this.#reported(node, () => this.#case(node, [...around, suite]));
      }
      this.#mayGoOn();
    });
  }

  #mayGoOn(): boolean {
    if (this.#file.options.keepGoing) this.#file.resume();
    return !this.#file.halted && !this.#steps.isOver;
  }

  /** Runs a suite's hooks of one kind. Its other kind is owed even if they fail. */
  async #enter({ hooks }: Suite, before: HookName, after: HookName, defer: Defer): Promise<boolean> {
    for (const { name, work } of hooks) if (name === after) defer(name, work);
    for (const { name, work } of hooks)
      if (name === before && !(await this.#steps.attempt(name, work))) return false;
    return true;
  }

  async #reported(test: Case, run: () => unknown): Promise<void> {
    const file = this.#file;
    const { slow, replaying, inspect } = file.options;
    const { failures } = file;
    file.exclusively(() =>
      file.channel.case?.({
        type: "case-start",
        name: this.#names.get(test) ?? "",
        number: test.number ?? 0,
      }),
    );
    file.cases.running = this.#names.get(test);
    const started = clock();
    if (test.isSkipped)
      file.record({ status: "skip", name: "", reason: test.skipReason ?? "marked with .skip" });
    else await run();
    const ms = Number(clock() - started) / 1e6;
    if (slow > 0 && ms > slow && !replaying && !inspect && file.failures === failures) {
      this.#steps.fail(tooSlow(ms, slow), test.site);
    }
    file.cases.running = undefined;
    file.cases.unrun?.delete(test);
    file.exclusively(() => file.channel.case?.({ type: "case-end", ms }));
  }

  #case({ fixtures, body, site, timeout }: Case, suites: Suite[]): Promise<void> {
    const file = this.#file;
    const steps = this.#steps;
    const { failures } = file;
    return steps.scope(async (defer) => {
      for (const suite of suites)
        if (suite.hooks.length > 0 && !(await this.#enter(suite, "SETUP", "TEARDOWN", defer))) return;
      const values: Record<string, unknown> = {};
      for (const [name, fixture] of Object.entries(fixtures)) {
        let made: { value: unknown } | undefined;
        // Owed from the start, so that Ctrl-C finds a listener while the set-up runs.
        defer(
          `the teardown of the fixture "${name}"`,
          () => made && fixture.dispose(made.value, file.failures > failures),
        );
        const make = async (): Promise<void> => {
          values[name] = await fixture.setup();
          made = { value: values[name] };
        };
        if (!(await steps.attempt(`the fixture "${name}"`, make, site))) return;
      }
      const { checks } = file;
      const assertions = { hasPassed: false, looks: 0 };
      file.cases.assertions = assertions;
      const isDone = await steps.attempt(undefined, () => body(values), site, timeout);
      file.cases.assertions = undefined;
      if (!isDone || file.checks !== checks) return;
      if (assertions.hasPassed) file.record({ status: "pass", name: "node:assert" });
      else steps.fail("the case made no check", site);
    });
  }
}

/** Runs the cases that a file has declared or exported, after its top level. */
export async function runCases(file: TestFile, exports: unknown): Promise<void> {
  const tree = treeOf(file);
  const { root } = tree;
  const { cases: filter, isNeeded, lists, measures, lines, literalTerms, tags } = file.options;
  await file.settle();
  if (file.halted || file.notes.isSkipped || file.notes.declined) return;
  root.children.push(...exportedCases(exports));
  root.tags = tags?.own;
  file.cases.isDeclaring = true;
  await collect(file, tree, root);
  file.cases.isDeclaring = false;
  tree.open = undefined;
  skipAllButOnly(root);
  const all = casesIn(root);
  for (const [index, { test }] of all.entries()) test.number = index + 1;
  const tagged = all.filter(({ test }) => !tags?.choice || isChosen(test.tags ?? [], tags.choice));
  const { chosen, matched, excluding } = selectCases(filter, all, literalTerms, tagged);
  const atLines = lines && casesAtLines(root, lines, file.options);
  const narrowed = chosen.filter(
    ({ test }) => (test.isBenchmark || !measures) && (atLines?.has(test) ?? true),
  );
  if (atLines && narrowed.length === 0)
    throw new Misuse(
      `DUT_ONLY names a line whose cases ${measures ? "are no benchmarks" : `${filter ? "DUT_CASE" : "DUT_TAGS"} leaves out`}`,
    );
  const wanted = isNeeded && !lists ? all : narrowed;
  const named = wanted.map(({ test, path }) => [test, cut(path.join(" > "), LIMITS.description)] as const);
  // A runner's core may have run tests of its own before.
  const { notes } = file;
  if (filter !== "" || measures || lines || tags?.choice) {
    notes.matched = [...(notes.matched ?? []), ...matched];
    notes.excluding = [...(notes.excluding ?? []), ...excluding];
    notes.isPartial ||= named.length < all.length || lists;
  }
  if (holdsOnly(root)) file.notes.isPartial = true;
  if (!lists)
    return named.length > 0 && !file.halted
      ? new CaseRunner(file, new Map(named)).suite(root, [])
      : undefined;
  for (const [{ number = 0, tags }, name] of named) {
    for (const event of [
      { type: "case-start", name, number, tags },
      { type: "case-end", ms: 0 },
    ] as const)
      file.channel.case?.(event);
  }
}

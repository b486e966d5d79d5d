import { isMainThread } from "node:worker_threads";
import { BESIDE_ONLY } from "../../../shared/case-filter.ts";
import { currentFile } from "../state/current.ts";
import { Misuse } from "../state/errors.ts";
import { captureSite, type Site } from "../state/place.ts";
import type { TestFile } from "../state/test-file.ts";
import type { Fixtures } from "./fixtures.ts";

export type Work = () => unknown;
export type HookName = "BEFORE_ALL" | "SETUP" | "TEARDOWN" | "AFTER_ALL";

/** What decides whether a case, or those of a suite, run. */
export interface Marks {
  isSkipped?: boolean;
  /** Why it is skipped, if not for a `.skip`. */
  skipReason?: string;
  /** If any part of a file has this mark, the others are skipped. */
  isOnly?: boolean;
  /** For DUT_TAGS. Once the file's cases are collected, those of the suites around it are among them. */
  tags?: string[];
}

export interface Case extends Marks {
  name: string;
  fixtures: Fixtures;
  body(values: Record<string, unknown>): unknown;
  isBenchmark?: boolean;
  /** Milliseconds for its body, in place of the file's time-out; 0 for no limit. */
  timeout?: number;
  /** Where it is declared. */
  site?: Site;
  /** Its place among the file's cases as they are written, from 1. */
  number?: number;
}

export interface Suite extends Marks {
  /** None for a file, and for a table, whose rows bear its name. */
  name?: string;
  children: (Case | Suite)[];
  hooks: { name: HookName; work: Work }[];
  /** Declares the children. It is called after the file's top level, so it may be asynchronous. */
  declare?: Work;
  site?: Site;
}

/** A file's cases. `open` is the suite that takes declarations; there is none once the cases run. */
export interface Tree {
  root: Suite;
  open: Suite | undefined;
}

const trees = new WeakMap<TestFile, Tree>();

/** The tree of a file. */
export function treeOf(file: TestFile): Tree {
  const root: Suite = { children: [], hooks: [] };
  const tree = trees.get(file) ?? { root, open: root };
  trees.set(file, tree);
  return tree;
}

/** The suite that a declaration belongs to. Refuses one that would never run. */
export function openSuite(what: string): Suite {
  const { open } = treeOf(currentFile());
  if (!isMainThread) throw new Misuse(`${what} is called in a worker thread. Declare cases in the test file`);
  if (!open)
    throw new Misuse(
      `${what} is called inside a running case, or after the cases began. Move it to the top level, or into a SUITE`,
    );
  return open;
}

/** Adds a case or a suite to the open suite. */
export function declare(what: string, node: Case | Suite): void {
  node.site ??= captureSite();
  openSuite(what).children.push(node);
}

/** Whether a node is a suite. */
export function isSuite(node: Case | Suite): node is Suite {
  return "children" in node;
}

/** Every case below a suite, with its name and those of the suites around it. */
export function casesIn(suite: Suite, around: string[] = []): { test: Case; path: string[] }[] {
  const path = suite.name === undefined ? around : [...around, suite.name];
  return suite.children.flatMap((node) =>
    isSuite(node) ? casesIn(node, path) : { test: node, path: [...path, node.name] },
  );
}

/** Whether a node, or one below it, is marked as the only one to run. */
export function holdsOnly(node: Case | Suite): boolean {
  return node.isOnly === true || (isSuite(node) && node.children.some(holdsOnly));
}

/** Skips what stands beside a part that is marked as the only one to run. */
export function skipAllButOnly(suite: Suite): void {
  if (!suite.children.some(holdsOnly)) return;
  for (const node of suite.children) {
    if (!holdsOnly(node)) {
      for (const test of isSuite(node) ? casesIn(node).map(({ test }) => test) : [node])
        if (!test.isSkipped) Object.assign(test, { isSkipped: true, skipReason: BESIDE_ONLY });
    } else if (isSuite(node)) skipAllButOnly(node);
  }
}

/** The error for a declaration that proves wrong later, placed where it was made. */
export function wrongDeclaration(message: string, site: Site | undefined): Misuse {
  return Object.assign(new Misuse(message), { stack: site?.stack as string | undefined });
}

/** Whether a file has declared a case or a suite. */
export function hasDeclarations(file: TestFile): boolean {
  return treeOf(file).root.children.length > 0;
}

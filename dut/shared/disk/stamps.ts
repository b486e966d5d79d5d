// Stamps, and answers that are remembered for as long as their stamps hold.
import type { Stats } from "node:fs";
import { realPath, statOf } from "./files.ts";

/** A path that was looked at, and its stamp at that time. */
export type PathStamp = [path: string, stamp: string];

export const MISSING = "missing";

/** The stamp of a file so new that another edit could still get the same times. It matches nothing. */
export const TOO_NEW = "too new";

/**
 * A short text that changes whenever a file does. It rests on the change time, which, unlike the
 * modification time, no program can set back.
 */
export function stampOf(path: string): string {
  return stampFrom(statOf(path));
}

/** The same, from a path's status. */
export function stampFrom(stats: Stats | undefined): string {
  if (!stats) return MISSING;
  if (stats.isDirectory()) return `folder ${stats.ino}`;
  const clockStepMs = stats.ctimeMs % 1000 === 0 ? 2000 : 20;
  if (Math.abs(now() - stats.ctimeMs) < clockStepMs) return TOO_NEW;
  return `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`;
}

const { now } = Date;

const stamps = new Map<string, string>();
const realPaths = new Map<string, string>();

let generation = 0;

/** A number that `forgetStamps` changes. While it stays the same, so does each cached stamp. */
export function stampGeneration(): number {
  return generation;
}

/** Forgets what the disk looked like. Until the next call, each path is looked at only once. */
export function forgetStamps(): void {
  generation++;
  stamps.clear();
  realPaths.clear();
}

function cached(known: Map<string, string>, path: string, find: (path: string) => string): string {
  let result = known.get(path);
  if (result === undefined) {
    result = find(path);
    known.set(path, result);
  }
  return result;
}

/** A path's stamp, as first seen since `forgetStamps`. */
export function cachedStamp(path: string): string {
  return cached(stamps, path, stampOf);
}

/** A real path, as first seen since `forgetStamps`. */
export function cachedRealPath(path: string): string {
  return cached(realPaths, path, realPath);
}

/** Remembers answers for as long as the paths that they rest on are unchanged. */
export class FreshCache<T extends { stamps: PathStamp[] }> {
  readonly #answers = new Map<string, T>();

  /** The answer for a key, if it still holds. */
  get(key: string): T | undefined {
    const answer = this.#answers.get(key);
    const holds = answer?.stamps.every(([path, stamp]) => stamp !== TOO_NEW && stamp === cachedStamp(path));
    return holds ? answer : undefined;
  }

  /** The answer for a key, whether or not it still holds. */
  last(key: string): T | undefined {
    return this.#answers.get(key);
  }

  /** Stores an answer and returns it. */
  set(key: string, answer: T): T {
    this.#answers.set(key, answer);
    return answer;
  }
}

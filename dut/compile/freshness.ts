import { type Stats, statSync } from "node:fs";

/** A path that was looked at, and its stamp at that time. */
export type Witness = [path: string, stamp: string];

export const MISSING = "missing";

/** The stamp of a file so new that another edit could still get the same times. It matches nothing. */
export const TOO_NEW = "too new";

/** A path's status, or `undefined` where nothing can be found there. */
export function statOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/**
 * A short text that changes whenever a file does. It rests on the change time, which, unlike the
 * modification time, no program can set back.
 */
export function stampOf(path: string): string {
  const stats = statOf(path);
  if (!stats) return MISSING;
  if (stats.isDirectory()) return `folder ${stats.ino}`;
  const clockStepMs = stats.ctimeMs % 1000 === 0 ? 2000 : 20;
  if (Math.abs(now() - stats.ctimeMs) < clockStepMs) return TOO_NEW;
  return `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`;
}

const { now } = Date;

/** Remembers answers for as long as the paths that they rest on are unchanged. */
export class FreshCache<T extends { witnesses: Witness[] }> {
  readonly #answers = new Map<string, T>();
  readonly #stamps = new Map<string, string>();

  /** Forgets what the disk looked like, so that the next `get` looks again. */
  lookAgain(): void {
    this.#stamps.clear();
  }

  /** The answer for a key, if it still holds. */
  get(key: string): T | undefined {
    const answer = this.#answers.get(key);
    if (!answer) return undefined;
    for (const [path, stamp] of answer.witnesses) {
      let current = this.#stamps.get(path);
      if (current === undefined) {
        current = stampOf(path);
        this.#stamps.set(path, current);
      }
      if (current !== stamp || stamp === TOO_NEW) return undefined;
    }
    return answer;
  }

  /** Stores an answer and returns it. */
  set(key: string, answer: T): T {
    this.#answers.set(key, answer);
    return answer;
  }
}

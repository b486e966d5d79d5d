// What a try at a file has done, so that a later try can be held to it.
import type { CheckResult } from "../../protocol/events.ts";

interface Part {
  passes: number;
  skips: Set<string>;
  /** Set once it has failed: how many checks must pass to get past that place. */
  owed?: number;
}

/** The checks of one try, by their case. Those outside any case count as one more. */
export class Tally {
  readonly #parts = new Map<string | undefined, Part>();

  /** Takes a check. */
  add(inCase: string | undefined, { status, name, details }: CheckResult): void {
    const part = this.#parts.get(inCase) ?? { passes: 0, skips: new Set() };
    this.#parts.set(inCase, part);
    if (status === "pass") part.passes++;
    else if (status === "skip") part.skips.add(name);
    // An exception or a FAIL need have no check in its place.
    else if (status === "fail")
      part.owed ??= Math.max(inCase ? 1 : 0, part.passes + Number(details?.actual !== undefined));
  }

  /** What failed at an earlier try, and has not run at this one. */
  undoneSince(earlier: Tally): string[] {
    return [...earlier.#parts].flatMap(([name, { owed, skips }]) => {
      const now = this.#parts.get(name);
      const hasNewSkip = [...(now?.skips ?? [])].some((skip) => !skips.has(skip));
      if (owed === undefined || ((now?.passes ?? 0) >= owed && !hasNewSkip)) return [];
      return `${name === undefined ? "a check" : `the case "${name}"`} failed at an earlier try, and did not run at this one`;
    });
  }
}

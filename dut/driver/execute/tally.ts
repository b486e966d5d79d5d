// What a try at a file has done, so that a later try can be held to it.
import { type CheckResult, FAIL_REACHED } from "../../protocol/events.ts";

/** The checks of one case, or those outside any case. */
interface Part {
  title: string;
  passes: string[];
  /** Once it has failed: how many checks must pass to get past that place, and which of them by name. */
  owed?: { count: number; names: string[]; isCutShort: boolean };
}

/** A name may hold a port, a time or the like, which differs from try to try. */
const steady = (name: string): string => name.replace(/[\da-f]*\d[\da-f]*/gi, "0");

/** Whether a failure is that of a check, which a later try must make too. An exception or a FAIL need have none in its place. */
function isComparison({ name, details: { outcome, message = "" } = {} }: CheckResult): boolean {
  // What has no description of its own is named by its message.
  const isThrown =
    name.includes("unexpected exception: ") ||
    (message !== "" && name.endsWith(message.split("\n", 1)[0] ?? ""));
  return outcome === undefined && message !== FAIL_REACHED && !isThrown;
}

/** Whether a failure is that of a file which made fewer checks than it planned. */
function fallsShort({ details }: CheckResult): boolean {
  const [, planned, made] =
    /^the plan is (\d+) checks?, and it made (\d+)/.exec(details?.message ?? "") ?? [];
  return Number(made) < Number(planned);
}

/** The checks of one try, by their case. */
export class Tally {
  readonly #outside: Part = { title: "a check", passes: [] };
  readonly #parts = new Map<string, Part>([["", this.#outside]]);
  readonly #skips: { part: string; name: string }[] = [];
  readonly #uses = new Map<string, number>();
  #key = "";

  /** Takes the start of a case; or, without a name, its end. Several cases may have one name. */
  enter(name?: string): void {
    this.#key = "";
    if (name === undefined) return;
    this.#uses.set(name, (this.#uses.get(name) ?? 0) + 1);
    this.#key = `${this.#uses.get(name)} ${name}`;
    this.#parts.set(this.#key, { title: `the case "${name}"`, passes: [] });
  }

  /** Takes a check. */
  add(check: CheckResult): void {
    const part = this.#parts.get(this.#key) as Part;
    if (check.status === "pass") part.passes.push(steady(check.name));
    else if (check.status === "skip") this.#skips.push({ part: this.#key, name: steady(check.name) });
    if (check.status !== "fail") return;
    const isCheck = isComparison(check);
    const count = Math.max(this.#key ? 1 : 0, part.passes.length + Number(isCheck || fallsShort(check)));
    part.owed ??= { count, names: [], isCutShort: !isCheck && part === this.#outside };
    if (isCheck) part.owed.names.push(steady(check.name));
  }

  /** What failed at an earlier try, and has not run at this one. */
  undoneSince(earlier: Tally): string[] {
    const skippedBefore = new Set(earlier.#skips.map(({ part, name }) => `${part} ${name}`));
    const newSkips = this.#skips.filter(({ part, name }) => !skippedBefore.has(`${part} ${name}`));
    return [...earlier.#parts].flatMap(([key, { title, owed }]) => {
      if (!owed) return [];
      const passes = this.#parts.get(key)?.passes ?? [];
      const hasRun = passes.length >= owed.count && owed.names.every((name) => passes.includes(name));
      // Of a file that was cut short, nothing tells which part was at fault.
      const isSkipped = newSkips.some(({ part }) => owed.isCutShort || part === key);
      return hasRun && !isSkipped ? [] : `${title} failed at an earlier try, and did not run at this one`;
    });
  }
}

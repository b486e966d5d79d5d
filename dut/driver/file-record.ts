import type { CheckResult, FileEvent, Outcome } from "../tap/events.ts";
import { type Facts, judge, strictly, verdictCheck } from "../tap/verdict.ts";
import { KeptOutput } from "./kept-output.ts";

/** Gathers the facts about one running file, and passes its checks and output on as events. */
export class FileRecord {
  readonly facts: Facts = { checks: 0, failures: 0, status: null, signal: null };
  readonly output: KeptOutput;
  readonly #emit: (event: FileEvent) => void;
  readonly #strict: boolean;

  constructor(emit: (event: FileEvent) => void, strict: boolean) {
    this.#emit = emit;
    this.#strict = strict;
    this.output = new KeptOutput((text) => emit({ type: "output", text }));
  }

  /** Takes one of the file's checks. */
  check(made: CheckResult): void {
    const check = this.#strict ? strictly(made) : made;
    this.facts.checks++;
    this.facts.lastCheck = check.name;
    if (check.status === "fail") this.facts.failures++;
    this.output.breakLine();
    this.#emit({ type: "check", ...check });
  }

  /** Gives the verdict, with a failed check of its own where the file's checks do not explain it. */
  conclude(file: string): Outcome {
    this.output.finish();
    const { outcome, details } = judge(this.facts);
    if (details) this.#emit({ type: "check", ...verdictCheck(file, details) });
    return outcome;
  }
}

import { availableParallelism } from "node:os";
import type { Settings } from "../../shared/settings/table.ts";
import type { Invocation } from "../base/invocation.ts";
import { optionsIn } from "../base/make-flags.ts";
import { note } from "../base/messages.ts";
import { Jobserver, jobserverIn } from "./jobserver.ts";

/** How many files may run at once: a fixed number, and one more for each token from make. */
export class JobSlots {
  readonly #fixed: number;
  readonly #jobserver: Jobserver | undefined;
  readonly #tokens: Buffer[] = [];
  #request: { cancel: AbortController; done: Promise<void> } | undefined;

  constructor(fixed: number, jobserver?: Jobserver) {
    this.#fixed = fixed;
    this.#jobserver = jobserver;
  }

  get size(): number {
    return this.#fixed + this.#tokens.length;
  }

  /** Whether files can ever run side by side. */
  get isParallel(): boolean {
    return this.#fixed > 1 || this.#jobserver !== undefined;
  }

  /** Asks make for one more slot, and calls `granted` if it comes. */
  grow(granted: () => void): void {
    const jobserver = this.#jobserver;
    if (!jobserver || this.#request) return;
    const cancel = new AbortController();
    const done = jobserver.take(cancel.signal).then((token) => {
      this.#request = undefined;
      if (token) this.#tokens.push(token);
      granted();
    });
    this.#request = { cancel, done };
  }

  /** Gives back every slot that `busy` files do not need, and stops asking for more. */
  shrink(busy: number): void {
    this.#request?.cancel.abort();
    for (const token of this.#tokens.splice(Math.max(0, busy - this.#fixed))) this.#jobserver?.give(token);
  }

  /** Gives back all, also a slot that was on its way. */
  async close(): Promise<void> {
    this.shrink(0);
    await this.#request?.done;
    this.shrink(0);
  }
}

/** The slots for test files. */
export function jobSlotsFor(call: Invocation, { order, inspect }: Settings): JobSlots {
  return order !== "needs" || inspect ? new JobSlots(1) : allJobSlots(call);
}

/** The slots that this call is allowed. */
export function allJobSlots({ make, jobs }: Invocation): JobSlots {
  const makeFlags = make?.flags ?? process.env.MAKEFLAGS ?? "";
  if (jobs !== undefined) return new JobSlots(jobs);
  const address = jobserverIn(makeFlags);
  if (!address) {
    const hasNoLimit = !make || optionsIn(makeFlags).some(([name, limit]) => name === "j" && !limit);
    return new JobSlots(hasNoLimit ? availableParallelism() : 1);
  }
  try {
    // In any other recipe make has closed the pipe, and its numbers may now be Node's own.
    if (!make && "ends" in address) throw new Error("only dut.make's own targets get its pipe");
    if (!make?.sharesPipe && "ends" in address) throw new Error("-O closes its pipe, but -Orecurse does not");
    return new JobSlots(1, new Jobserver(address));
  } catch (error) {
    note(`cannot use make's job slots (${(error as Error).message}); running one file at a time`);
    return new JobSlots(1);
  }
}

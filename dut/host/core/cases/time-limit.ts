import { LONGEST_TIMER_MS } from "../../../shared/limits.ts";

const { bigint: clock } = process.hrtime;

/** A limit on the time that one piece of work takes. A limit of 0 is none. */
export class TimeLimit {
  readonly #ms: number;
  readonly #started = clock();
  #timer: NodeJS.Timeout | undefined;

  constructor(ms: number) {
    this.#ms = ms;
  }

  /** Whether the time is up. No timer can tell that of work that holds the thread. */
  get isExceeded(): boolean {
    return this.#left() < 0;
  }

  /** Calls `expire` when the time is up. Until then, or until `stop`, the process stays alive. */
  watch(expire: () => void): void {
    const left = this.#left();
    if (left <= LONGEST_TIMER_MS) this.#timer = setTimeout(expire, Math.max(Math.ceil(left), 1));
  }

  stop(): void {
    clearTimeout(this.#timer);
  }

  #left(): number {
    return this.#ms > 0 ? this.#ms - Number(clock() - this.#started) / 1e6 : Number.POSITIVE_INFINITY;
  }
}

import { LONGEST_TIMER_MS } from "../../../shared/limits.ts";

const { bigint: clock } = process.hrtime;

/** A limit on the time that one piece of work takes. A limit of 0 is none. */
export class TimeLimit {
  #ms: number;
  #started = clock();
  #timer: NodeJS.Timeout | undefined;
  #expire: (() => void) | undefined;

  constructor(ms: number) {
    this.#ms = ms;
  }

  get ms(): number {
    return this.#ms;
  }

  /** Whether the time is up. No timer can tell that of work that holds the thread. */
  get isExceeded(): boolean {
    return this.#left() < 0;
  }

  /** Starts the time anew, with another limit. */
  restart(ms: number): void {
    this.#ms = ms;
    this.#started = clock();
    if (this.#expire) this.watch(this.#expire);
  }

  /** Calls `expire` when the time is up. Until then, or until `stop`, the process stays alive. */
  watch(expire: () => void): void {
    this.stop();
    this.#expire = expire;
    const left = this.#left();
    if (left <= LONGEST_TIMER_MS) this.#timer = setTimeout(expire, Math.max(Math.ceil(left), 1));
  }

  stop(): void {
    clearTimeout(this.#timer);
    this.#expire = undefined;
  }

  #left(): number {
    return this.#ms > 0 ? this.#ms - Number(clock() - this.#started) / 1e6 : Number.POSITIVE_INFINITY;
  }
}

import { type FileEnd, isFailure, type Report } from "../../protocol/events.ts";
import type { PlannedTest } from "../plan/needs.ts";
import { HeldEvents } from "./held-events.ts";
import type { JobSlots } from "./job-slots.ts";

/** A file's place in the report. Its events are held until the files before it are done. */
interface Lane {
  test: PlannedTest;
  place: number;
  state: "waiting" | "running" | "done";
  waitedFor?: string;
  end?: FileEnd;
}

export interface ScheduleOptions {
  /** In the order of the report. */
  tests: PlannedTest[];
  /** The same files, in the order in which they should start. */
  startOrder: PlannedTest[];
  slots: JobSlots;
  keepGoing: boolean;
  interrupt: AbortSignal;
  report: Report;
  /** Runs a file, or skips it if `unmet` names a need that did not pass. Emits all but its end. */
  run(test: PlannedTest, emit: Report, unmet: FileEnd | undefined): Promise<FileEnd>;
  /** Ends the running files, whose results are no longer wanted. */
  stopAll(): void;
}

/** Starts files as their needs, their locks and the slots allow, and reports them as if they had run one by one. */
export class Schedule {
  readonly #options: ScheduleOptions;
  readonly #lanes: Map<PlannedTest, Lane>;
  readonly #inReportOrder: Lane[];
  /** The lanes that have yet to start, in the order in which they should. */
  readonly #waiting: Set<Lane>;
  readonly #held = new HeldEvents<Lane>();
  readonly #locked = new Set<string>();
  readonly #busySlots = new Set<number>();
  /** The place of the lane whose events go straight to the report. */
  #live = 0;
  /** The place of the first lane that is known to halt the run. */
  #haltsAt = Number.POSITIVE_INFINITY;
  #halted = false;
  #wake = (): void => {};
  #crash: { error: unknown } | undefined;

  constructor(options: ScheduleOptions) {
    this.#options = options;
    this.#inReportOrder = options.tests.map((test, place) => ({ test, place, state: "waiting" }));
    this.#lanes = new Map(this.#inReportOrder.map((lane) => [lane.test, lane]));
    this.#waiting = new Set(options.startOrder.map((test) => this.#lanes.get(test) as Lane));
  }

  /** Runs all that is to be run, and gives the files that are not in the report. */
  run(): Promise<PlannedTest[]> {
    return this.#runAll().finally(() => this.#held.close());
  }

  async #runAll(): Promise<PlannedTest[]> {
    const { slots, interrupt, stopAll } = this.#options;
    try {
      for (;;) {
        if (this.#halted || this.#crash) {
          if (this.#busySlots.size > 0) stopAll();
          slots.shrink(this.#busySlots.size);
        } else this.#startWhatCan();
        if (this.#busySlots.size === 0) break;
        await new Promise<void>((resolve) => {
          this.#wake = resolve;
        });
      }
    } finally {
      await slots.close();
    }
    if (this.#crash) throw this.#crash.error;
    const unreported = this.#inReportOrder.slice(this.#live);
    if (!interrupt.aborted || this.#halted) return unreported.map(({ test }) => test);
    for (const lane of unreported) this.#held.release(lane, this.#options.report);
    return unreported.filter(({ state }) => state === "waiting").map(({ test }) => test);
  }

  #halts(end: FileEnd | undefined): boolean {
    if (!end || end.outcome === "interrupted") return false;
    return end.bailedOut === true || (isFailure(end.outcome) && !this.#options.keepGoing);
  }

  /** The first file that can start, among those that the report needs before it ends or halts. */
  #next(): Lane | undefined {
    const seen = new Set<Lane>();
    for (const lane of this.#options.interrupt.aborted ? [] : this.#waiting) {
      // It may still start as the need of an earlier file.
      if (lane.place > this.#haltsAt) this.#waiting.delete(lane);
      const stack = lane.place > this.#haltsAt ? [] : [lane];
      for (let next = stack.pop(); next; next = stack.pop()) {
        if (next.state !== "waiting" || seen.has(next)) continue;
        seen.add(next);
        const open = next.test.needs.map((need) => this.#lanes.get(need) as Lane).filter(({ end }) => !end);
        const lock = next.test.locks.find((name) => this.#locked.has(name));
        if (open.length === 0 && lock === undefined) return next;
        next.waitedFor = open[0]?.test.file ?? `the lock ${lock}`;
        for (const need of open.reverse()) stack.push(need);
      }
    }
    return undefined;
  }

  #startWhatCan(): void {
    const { slots } = this.#options;
    for (let lane = this.#next(); lane; lane = this.#next()) {
      if (this.#busySlots.size >= slots.size) {
        slots.grow(() => this.#wake());
        return;
      }
      void this.#start(lane);
      if (!slots.isParallel) return;
    }
    slots.shrink(this.#busySlots.size);
  }

  async #start(lane: Lane): Promise<void> {
    const { test, place, waitedFor } = lane;
    const emit: Report = (event) => {
      if (place === this.#live && !this.#halted) this.#options.report(event);
      else this.#held.add(lane, event);
    };
    const ends = test.needs.map((need) => this.#lanes.get(need)?.end);
    const unmet = ends.find((end) => end?.outcome !== "passed");
    const start = Math.round(performance.now());
    let slot = 1;
    while (this.#busySlots.has(slot)) slot++;
    this.#busySlots.add(slot);
    this.#waiting.delete(lane);
    for (const lock of test.locks) this.#locked.add(lock);
    lane.state = "running";
    try {
      const end = await this.#options.run(test, emit, unmet);
      lane.end = { ...end, turn: { slot, start, end: Math.round(performance.now()), waitedFor } };
      lane.state = "done";
      if (this.#halts(end)) this.#haltsAt = Math.min(this.#haltsAt, place);
      emit(lane.end);
      this.#advance();
    } catch (error) {
      this.#crash ??= { error };
    }
    for (const lock of test.locks) this.#locked.delete(lock);
    this.#busySlots.delete(slot);
    this.#wake();
  }

  #advance(): void {
    while (!this.#halted && this.#inReportOrder[this.#live]?.state === "done") {
      this.#halted = this.#live++ === this.#haltsAt;
      const next = this.#inReportOrder[this.#live];
      if (next && !this.#halted) this.#held.release(next, this.#options.report);
    }
  }
}

// Reports the tests of a file while the core of Vitest, Jest or Mocha runs them.
import type { Details } from "../../../protocol/events.ts";
import {
  caseStartOf,
  checkOf,
  chooseTests,
  failedCheck,
  flakyCheckOf,
  type RanTest,
  slowCheckOf,
} from "../../../protocol/runners.ts";
import type { TestFile } from "../../core/state/test-file.ts";

/** A test as its runner keeps it, with its name and those of the suites around it. */
export interface Declared<Task> {
  task: Task;
  path: string[];
}

type Entry<Task> = Declared<Task> & { index: number };

/** The results of one file. They are reported in the order in which the tests were given. */
export class Results<Task> {
  readonly #file: TestFile;
  readonly #resultOf: (test: Declared<Task>) => RanTest;
  /** The chosen tests that have not been reported. */
  #waiting: Entry<Task>[] = [];
  /** Those that were reported without a failure. A runner may still change its mind. */
  readonly #cleared: Entry<Task>[] = [];
  /** The test whose case has begun, and how many checks had failed by then. */
  #open: { entry: Entry<Task>; failures: number } | undefined;

  constructor(file: TestFile, resultOf: (test: Declared<Task>) => RanTest) {
    this.#file = file;
    this.#resultOf = resultOf;
  }

  /** Whether no more tests are to run. */
  get isHalted(): boolean {
    const { failures, options, notes } = this.#file;
    return (failures > 0 && !options.keepGoing) || notes.isSkipped === true || notes.declined !== undefined;
  }

  /** Chooses among the tests that the runner has collected. Gives those that it is to run. */
  choose(tests: Declared<Task>[]): Set<Task> {
    const { options, notes } = this.#file;
    const all = tests.map((test, index) => ({ ...test, index }));
    const titles = options.lines?.map((line) => line.titles);
    const choice = chooseTests(options.measures ? [] : all, { ...options, titles });
    Object.assign(notes, choice.notes);
    // A line that names none of these tests must name a case of dut's own.
    if (choice.chosen.size > 0) options.lines = undefined;
    for (const entry of options.lists ? choice.chosen : []) {
      this.#begin(entry);
      this.#end(0);
    }
    this.#waiting = options.lists ? [] : [...choice.chosen];
    return new Set(this.#waiting.map(({ task }) => task));
  }

  /** Takes the start of a test that runs alone. So all tests before it are over. */
  start(task: Task): void {
    const place = this.#waiting.findIndex((entry) => entry.task === task);
    if (place < 0 || this.#open?.entry.task === task) return;
    for (const entry of this.#waiting.splice(0, place)) this.#report(entry);
    if (!this.isHalted) this.#begin(this.#waiting[0] as Entry<Task>);
  }

  /** Reports the test that was started last, if it `isOver`. */
  finish(isOver: (task: Task) => boolean = () => true): void {
    if (this.#open && isOver(this.#open.entry.task)) this.#report(this.#waiting.shift() as Entry<Task>);
  }

  /** Takes a failure that is no test's. */
  fail(failure: Details, prefix = ""): void {
    this.#file.record(failedCheck([failure], prefix), true);
  }

  /** Reports what is left. */
  close(): void {
    const cleared = [...this.#cleared];
    for (const entry of this.#waiting.splice(0)) this.#report(entry);
    for (const entry of this.#file.notes.isSkipped ? [] : cleared) {
      const { status, failures } = this.#resultOf(entry);
      if (status === "fail") this.fail(failures[0] ?? {}, `${entry.path.join(" > ")} > after its end: `);
    }
  }

  #begin(entry: Entry<Task>): void {
    const file = this.#file;
    // After a failure, dut's own checks count again only in the next test.
    file.resume();
    const start = caseStartOf(entry, entry.index);
    file.exclusively(() => file.channel.case?.(start));
    file.cases.running = start.name;
    this.#open = { entry, failures: file.failures };
  }

  #end(ms: number): void {
    const file = this.#file;
    file.exclusively(() => file.channel.case?.({ type: "case-end", ms }));
    file.cases.running = undefined;
    this.#open = undefined;
  }

  #report(entry: Entry<Task>): void {
    const file = this.#file;
    const test = this.#resultOf(entry);
    const isOpen = this.#open?.entry === entry;
    if (!isOpen && this.isHalted && test.status === "skip") return;
    if (!isOpen) this.#begin(entry);
    // One of dut's own checks may have told the story. SKIP_FILE throws, and the runner takes that for a failure.
    const isTold =
      file.failures !== this.#open?.failures ||
      (file.notes.isSkipped && isOpen && test.failures.length === 1);
    if (!isTold) file.record(slowCheckOf(test, file.options) ?? checkOf(test), true);
    if (test.status !== "fail") this.#cleared.push(entry);
    this.#end(test.ms);
    const flaky = flakyCheckOf(test);
    if (!flaky) return;
    file.record(flaky, true);
    file.notes.tries = Math.max(file.notes.tries ?? 0, test.tries ?? 0);
  }
}

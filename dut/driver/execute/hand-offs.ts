// Gives files to the project's own runner, each with its neighbours, and turns what comes back into their records.
import { setTimeout as sleep } from "node:timers/promises";
import type { Details } from "../../protocol/events.ts";
import {
  type Choice,
  caseStartOf,
  checkOf,
  chooseTests,
  failedCheck,
  flakyCheckOf,
  isNarrowing,
  NO_TEST_AT_LINE,
  type RanTest,
  RUNNER_TITLES,
  slowCheckOf,
} from "../../protocol/runners.ts";
import { realPath } from "../../shared/disk/files.ts";
import type { PlannedTest } from "../plan/needs.ts";
import type { Placement } from "../runners/place.ts";
import type { Runner } from "../runners/project.ts";
import type { FileRecord } from "./file-record.ts";
import { HandOff, Member, type Order, type Ran } from "./hand-off.ts";
import type { RunContext } from "./run-context.ts";

/** Under -j, how long the first file waits for the others to take their job slots. */
const GATHERING_MS = 40;
/** No argument can be much longer. With more names than that, all tests run, and only the chosen are reported. */
const LONGEST_PATTERN = 100_000;
const NO_NAME = "(?!)";
/** How Node says that a module needs a compiler, or TypeScript's rules of resolving. */
const NEEDS_COMPILER =
  /SyntaxError|ERR_UNKNOWN_FILE_EXTENSION|ERR_UNSUPPORTED_(DIR_IMPORT|TYPESCRIPT_SYNTAX)|MODULE_NOT_FOUND|Cannot find module/;

/** One round of files. */
export interface Round {
  tests: PlannedTest[];
  isParallel: boolean;
  choiceOf(test: PlannedTest): Promise<Choice>;
}

/** A pattern for the full names of some tests. The runners join the parts of a name in different ways. */
function patternFor(tests: RanTest[]): string | undefined {
  const literal = (text: string): string =>
    text.replace(/[^\w ]/g, (sign) => `\\u${sign.charCodeAt(0).toString(16).padStart(4, "0")}`);
  const names = new Set(tests.map(({ path }) => path.map(literal).join("(?: >)? ")));
  const pattern = names.size === 0 ? NO_NAME : `^ ?(?:${[...names].join("|")})$`;
  return pattern.length > LONGEST_PATTERN ? undefined : pattern;
}

/** The hand-offs of one run. */
export class HandOffs {
  readonly #context: RunContext;
  readonly #all: { title: string; handOff: HandOff }[] = [];
  #round: Round | undefined;
  /** The files that a hand-off has, and whose turn has not come. */
  readonly #given = new Map<PlannedTest, Promise<Member | undefined>>();
  /** The files that have had their turn in this round. */
  #taken = new Set<PlannedTest>();
  #waiting = 0;
  #isStopped = false;

  constructor(context: RunContext) {
    this.#context = context;
  }

  /** Announces the files of the next round. */
  beginRound(round: Round): void {
    this.#round = round;
    this.#taken = new Set();
    this.#given.clear();
  }

  /** Starts no more hand-offs. */
  stop(): void {
    this.#isStopped = true;
  }

  /** Has a file run, and fills in its record. Gives its time; or nothing, if it turns out to need a host. */
  async run(test: PlannedTest, record: FileRecord): Promise<number | undefined> {
    const { activity } = this.#context;
    const hide = record.showIn(activity, test.file);
    this.#waiting++;
    try {
      for (;;) {
        if (!this.#given.has(test)) this.#give(test);
        const given = this.#given.get(test);
        this.#given.delete(test);
        this.#taken.add(test);
        const member = await given;
        member?.printTo((text) => record.output.inStep(text));
        const ran = await member?.ran;
        if (member && ran)
          return this.#needsHost(test, ran) ? undefined : await this.#record(test, member, ran, record);
        if (!member) return 0;
        this.#taken.delete(test);
      }
    } finally {
      this.#waiting--;
      hide();
    }
  }

  /** Ends what still runs. Gives what has gone wrong outside the files, by the name of each runner. */
  async close(isHalted: boolean): Promise<[title: string, failures: Details[]][]> {
    const failures: [string, Details[]][] = [];
    for (const { title, handOff } of this.#all) {
      const before = handOff.failures.length;
      if (isHalted) handOff.stop();
      await handOff.over;
      // That a runner ends early is no news if dut has ended it.
      const own = isHalted ? handOff.failures.slice(0, before) : handOff.failures;
      if (own.length > 0) failures.push([title, own]);
    }
    return failures;
  }

  #placementOf(test: PlannedTest): Placement {
    return this.#context.placements.get(test) as Placement;
  }

  /** A file, and those after it that can go to the same process. A file that is tried again goes alone. */
  #neighbours(first: PlannedTest): PlannedTest[] {
    const { tests = [] } = this.#round ?? {};
    const { runner } = this.#placementOf(first);
    const group = [first];
    for (const test of this.#taken.has(first) ? [] : tests.slice(tests.indexOf(first) + 1)) {
      const other = this.#context.placements.get(test);
      if (other?.way === "skip") continue;
      // The runner starts a file before its turn, when its needs and locks may not be ready.
      const isFree =
        test.needs.length + test.locks.length === 0 && !this.#taken.has(test) && !this.#given.has(test);
      if (other?.way !== "own" || other.runner !== runner || !isFree) break;
      group.push(test);
    }
    return group;
  }

  #give(first: PlannedTest): void {
    const group = this.#neighbours(first);
    const started = this.#start(group, this.#placementOf(first).runner as Runner);
    for (const [index, test] of group.entries())
      this.#given.set(
        test,
        started.then((members) => members[index]),
      );
  }

  async #start(group: PlannedTest[], runner: Runner): Promise<Member[]> {
    const { settings, call, placements } = this.#context;
    const round = this.#round as Round;
    if (round.isParallel) await sleep(GATHERING_MS);
    const choices = await Promise.all(group.map(round.choiceOf));
    const paths = group.map(({ path }) => realPath(path));
    // A hook at the top level of any file reaches all of Mocha's tests, and so does a .only.
    const ofMocha = [...placements].flatMap(([{ path }, other]) =>
      other.way === "own" && other.runner === runner ? realPath(path) : [],
    );
    const start = (order: Pick<Order, "stopsAt" | "namePattern">): Member[] => {
      if (this.#isStopped) return [];
      const members = group.map(
        (test, index) =>
          new Member(paths[index] as string, settings.inspect ? 0 : (test.timeout ?? settings.timeout)),
      );
      const handOff = new HandOff(this.#context, {
        ...order,
        runner,
        members,
        loaded: runner.name === "mocha" ? [...new Set([...ofMocha, ...paths])] : paths,
        workers: round.isParallel ? Math.min(this.#waiting, group.length) : 1,
        choices: Object.fromEntries(paths.map((path, index) => [path, choices[index] as Choice])),
      });
      this.#all.push({ title: RUNNER_TITLES[runner.name], handOff });
      return members;
    };
    // Another try at a file must not run beside the files after it.
    const stops = !call.keepGoing || settings.retry > 0;
    const stopsAt: Order["stopsAt"] = stops
      ? ["fail", ...(settings.strict && !choices.some(isNarrowing) ? (["skip"] as const) : [])]
      : [];
    if (runner.name === "mocha" || !choices.some(isNarrowing)) return start({ stopsAt });

    // Vitest and Jest choose by a pattern. To write that takes the names, which a run of no test gives.
    const listing = start({ stopsAt: [], namePattern: NO_NAME });
    if (choices.some(({ lists }) => lists)) return listing;
    const listed = await Promise.all(listing.map(({ ran }) => ran));
    // The second run meets the same faults, if there are any.
    this.#all.pop();
    const chosen = listed.flatMap((ran, index) =>
      ran && "tests" in ran ? [...chooseTests(ran.tests, choices[index] as Choice).chosen] : [],
    );
    const isWhole = listed.every((ran) => ran && "tests" in ran) && !choices.some(({ isNeeded }) => isNeeded);
    return start({ stopsAt, namePattern: isWhole ? patternFor(chosen) : undefined });
  }

  /** A suite of Mocha that was set up for dut may count on dut's compiler. Only a try tells. */
  #needsHost(test: PlannedTest, ran: NonNullable<Ran>): boolean {
    const { settings, placements } = this.#context;
    const { runner } = this.#placementOf(test);
    const isUnloaded = "cutShort" in ran && !ran.hasStarted && NEEDS_COMPILER.test(ran.printed);
    if (!isUnloaded || runner?.name !== "mocha" || settings.runner !== "auto" || settings.globals === "0")
      return false;
    for (const placement of placements.values())
      if (placement.runner === runner)
        Object.assign(placement, { way: "host", reason: "Mocha cannot load the files without a compiler" });
    this.#given.clear();
    return true;
  }

  async #record(
    test: PlannedTest,
    { ms }: Member,
    ran: NonNullable<Ran>,
    record: FileRecord,
  ): Promise<number> {
    const { name, isHelper } = this.#placementOf(test);
    const title = RUNNER_TITLES[name];
    const { facts } = record;
    record.inputs.push({
      answers: [],
      read: [],
      written: [],
      variables: [],
      programs: [],
      notReusableBecause: `${title} runs it, and dut cannot see what that reads`,
    });
    if ("cutShort" in ran) {
      const { runningCase, ...others } = ran.cutShort;
      if (runningCase !== undefined) record.case({ type: "case-start", name: runningCase, number: 0 });
      const how =
        others.status === 0 ? "did not run it" : `ended with status ${others.status} before it ran a file`;
      Object.assign(facts, others, {
        garbled: ran.hasStarted ? undefined : [`${title} ${how}`, ran.printed || []].flat().join("\n"),
      });
      return ms;
    }
    const choice = await (this.#round as Round).choiceOf(test);
    const { chosen, notes } = chooseTests(ran.tests, choice);
    let tries: number | undefined;
    for (const [index, one] of ran.tests.entries()) {
      // A test that only has the name of a chosen one has run too, and its failure must not be lost.
      if (!chosen.has(one) && one.status !== "fail") continue;
      record.case(caseStartOf(one, index));
      if (!choice.lists) record.check(slowCheckOf(one, this.#context.settings) ?? checkOf(one));
      record.case({ type: "case-end", ms: one.ms });
      const flaky = flakyCheckOf(one);
      if (flaky) record.check(flaky);
      if (flaky) tries = Math.max(tries ?? 0, one.tries ?? 0);
    }
    for (const failure of ran.failures) record.check(failedCheck([failure]));
    if (choice.titles && chosen.size === 0) record.check(NO_TEST_AT_LINE);
    const isEmpty = ran.tests.length === 0 && facts.checks === 0;
    if (isEmpty && !isHelper && !choice.lists) record.skip(test.file, "it has no test to run");
    else
      Object.assign(facts, {
        status: 0,
        planned: facts.checks,
        ending: { how: "complete", ...notes, tries, isPartial: notes.isPartial || isEmpty },
      });
    return ms;
  }
}

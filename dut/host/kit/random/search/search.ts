// The guided search of dut_fuzz, for one FUZZ.
import { closeSync, openSync, writeSync } from "node:fs";
import { join } from "node:path";
import type { Arbitrary } from "fast-check";
import { type FuzzRun, searchFigures, trialLine } from "../../../../protocol/fuzz.ts";
import { shortHash } from "../../../../shared/disk/digest.ts";
import { saveInput } from "../../../../shared/disk/saved-inputs.ts";
import { plural } from "../../../../shared/text/escape.ts";
import type { Finding } from "../../../core/checks/define.ts";
import { currentFile } from "../../../core/state/current.ts";
import { Misuse } from "../../../core/state/errors.ts";
import type { SavedInput } from "../property/saved.ts";
import { printInput, replay, type Steps, type Trials } from "../property/trials.ts";
import { choicesOf } from "../tape/shapes.ts";
import { toStored } from "../tape/stored-values.ts";
import { type Choice, Dice, Overrun, type Recording, Tape } from "../tape/tape.ts";
import { Corpus, readCorpus } from "./corpus.ts";
import { Feedback } from "./feedback.ts";
import { mutate } from "./mutate.ts";
import { isSimpler, simplerAt } from "./shrink.ts";

const { bigint: clock } = process.hrtime;
const now = (): number => Number(clock()) / 1e9;

const SHRINK_SECONDS = 20;
const CORPUS_SECONDS = 2;
let searches = 0;

/** What is searched. */
export interface Subject {
  description: string;
  /** Where its failing inputs are saved. */
  folder: string;
  inputs: Arbitrary<unknown[]>;
  trials: Trials;
  saved: SavedInput[];
  seeds: unknown[][];
  /** That of its random numbers. */
  seed: number;
}

type Drawn = { tape: Tape; values: unknown[] };

function storedText(values: unknown[]): string {
  try {
    return JSON.stringify(toStored(values));
  } catch (error) {
    return `!${error instanceof RangeError ? "a cycle" : (error as Error).message}`;
  }
}

class Search {
  readonly #subject: Subject;
  readonly #run: FuzzRun;
  readonly #file = currentFile();
  readonly #dice: Dice;
  readonly #feedback = new Feedback(this.#file.probes);
  readonly #corpus = new Corpus();
  readonly #trialPath: string;
  readonly #corpusPath: string;
  readonly #trialFile: number;
  #runs = 0;
  #shrinks = 0;
  /** The last input that failed, as it is saved. */
  #failing = "";

  constructor(subject: Subject, run: FuzzRun) {
    this.#subject = subject;
    this.#run = run;
    this.#dice = new Dice(subject.seed);
    this.#trialPath = join(run.scratch, `${shortHash(subject.folder)}.${process.pid}.${searches++}`);
    this.#corpusPath = join(run.corpora, `${shortHash(subject.folder)}.json`);
    this.#trialFile = openSync(this.#trialPath, "w");
  }

  *steps(): Steps<Finding> {
    const { description, folder } = this.#subject;
    const { channel } = this.#file;
    const trial = this.#trialPath;
    channel.fuzz?.({ type: "search-start", trial, description, folder });
    try {
      return yield* this.#conclude();
    } finally {
      closeSync(this.#trialFile);
      channel.fuzz?.({ type: "search-end", trial });
    }
  }

  *#conclude(): Steps<Finding> {
    const { description, folder, trials, saved, seeds } = this.#subject;
    const relapse = yield* replay(saved, trials, (values) => this.#attempt(values));
    if (relapse) return relapse;
    const started = now();
    const known = [...saved.map(({ values }) => values()), ...seeds];
    // The property may change a seed, so its choices are taken first.
    const starts = known.map((values) => choicesOf(this.#subject.inputs, values) ?? []);
    for (const seed of seeds) {
      if (!(yield* this.#attempt(seed))) return trials.failure("which is one of its seeds");
    }
    const cached = readCorpus(this.#corpusPath);
    const found = yield* this.#explore([...starts, [], ...cached]);
    // After an early find, most of the cache has not been run.
    if (!found || this.#corpus.size > cached.length) this.#corpus.write(this.#corpusPath);
    const runs = this.#runs;
    const figures = searchFigures(this.#figures(), now() - started);
    this.#file.remark(`${description}: ${figures}, ${found ? "1 find" : "no find"}`);
    if (!found) return trials.verdict();
    this.#file.channel.fuzz?.({ type: "search-find", trial: this.#trialPath, input: this.#failing });
    try {
      yield* this.#shrink(found);
    } catch (error) {
      this.#file.remark(saveInput(folder, this.#failing, this.#file.options.root));
      throw error;
    }
    return trials.failure(
      `found in ${plural(runs, "run")} and shrunk ${plural(this.#shrinks, "time")}`,
      saveInput(folder, this.#failing, this.#file.options.root),
    );
  }

  #figures(): { runs: number; reached: number; kept: number } {
    return { runs: this.#runs, reached: this.#feedback.reached, kept: this.#corpus.size };
  }

  #draw(choices: Choice[]): Drawn | undefined {
    const tape = new Tape(choices, this.#dice);
    try {
      return { tape, values: this.#subject.inputs.generate(tape.asRandom, undefined).value };
    } catch (error) {
      if (error instanceof Overrun) return undefined;
      throw error;
    }
  }

  /** Runs the property, after it has left the input where the driver finds it if this process hangs or dies. */
  *#attempt(values: unknown[], tape?: Tape): Steps<boolean> {
    const { trials } = this.#subject;
    const text = storedText(values);
    this.#runs++;
    writeSync(this.#trialFile, trialLine(this.#figures(), text), 0);
    const show = tape && (() => printInput(this.#draw(tape.choices)?.values ?? values));
    this.#feedback.begin();
    const holds = yield trials.holds(values, show);
    this.#feedback.end();
    trials.throwIfStopped();
    if (!holds) this.#failing = text;
    else if (tape) this.#consider(tape);
    return holds;
  }

  #consider({ choices, slots, elements }: Recording): void {
    let size = choices.length;
    for (const choice of choices) if (typeof choice === "string") size += choice.length;
    const won = this.#feedback.featuresWon(size);
    if (won.length > 0)
      this.#corpus.keep({ choices, slots, elements, hints: this.#feedback.hints(this.#dice) }, won);
  }

  #drawNext(): Drawn | undefined {
    const [corpus, dice] = [this.#corpus, this.#dice];
    if (corpus.size === 0 || dice.oneIn(20)) return this.#draw([]);
    const entry = corpus.pick(dice);
    let drawn = this.#draw(mutate(entry, corpus.pick(dice), dice));
    // Some features are several changes away, with nothing new in between.
    while (drawn && dice.oneIn(3)) {
      const { choices, slots, elements } = drawn.tape;
      drawn = this.#draw(mutate({ choices, slots, elements, hints: entry.hints }, entry, dice));
    }
    return drawn;
  }

  /** Gives the first input that fails, or nothing once the time is up. */
  *#explore(starts: Choice[][]): Steps<Recording | undefined> {
    let end = Number.POSITIVE_INFINITY;
    let written = { at: now(), size: 0 };
    for (let turn = 0; turn < starts.length || now() < end; turn++) {
      const start = starts[turn];
      const drawn = start ? this.#draw(start) : this.#drawNext();
      if (drawn && !(yield* this.#attempt(drawn.values, drawn.tape))) return drawn.tape;
      if (turn === starts.length - 1) end = now() + this.#run.seconds;
      if (turn >= starts.length && this.#corpus.size > written.size && now() > written.at + CORPUS_SECONDS) {
        this.#corpus.write(this.#corpusPath);
        written = { at: now(), size: this.#corpus.size };
      }
    }
    if (this.#corpus.size === 0)
      throw new Misuse("the domains gave no input. Does a filter refuse every value?");
    return undefined;
  }

  *#shrink(found: Recording): Steps<void> {
    const end = now() + SHRINK_SECONDS;
    let best = found;
    for (let before = -1; before < this.#shrinks; ) {
      before = this.#shrinks;
      for (let place = 0; place < best.choices.length; place++) {
        for (const choices of simplerAt(best, place)) {
          if (now() > end) return;
          const drawn = this.#draw(choices);
          if (!drawn || !isSimpler(drawn.tape, best) || (yield* this.#attempt(drawn.values, drawn.tape)))
            continue;
          best = drawn.tape;
          this.#shrinks++;
          place--;
          break;
        }
      }
    }
  }
}

/** Replays the saved inputs and the seeds, and then searches for an input that fails, which it shrinks and saves. */
export function search(subject: Subject, run: FuzzRun): Steps<Finding> {
  return new Search(subject, run).steps();
}

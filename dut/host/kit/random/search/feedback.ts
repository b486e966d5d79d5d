// What a run of the property has shown: the code that it reached, and the values that it compared.
import { types } from "node:util";
import { type Comparing, Probe } from "../../../core/state/probe.ts";
import type { Dice } from "../tape/tape.ts";

type Operand = number | bigint | string;

/** Two values that were compared. Where an input has one, the other is worth a try. */
export type Hint = [Operand, Operand];

/** The latest comparisons of a run that are kept, and how many of them stay with an input. */
const MOST_COMPARISONS = 2048;
const MOST_HINTS = 256;
const LONGEST_OPERAND = 256;

const isNumeric = (value: unknown): value is number | bigint =>
  typeof value === "number" || typeof value === "bigint";

/** How far two values are from equal, in coarse steps. */
function distance(left: unknown, right: unknown): number | undefined {
  if (isNumeric(left) && isNumeric(right)) {
    const gap = Math.abs(Number(left) - Number(right));
    return Math.ceil(gap < 32 ? gap : 27 + Math.log2(gap));
  }
  if (typeof left !== "string" || typeof right !== "string") return undefined;
  let same = 0;
  while (same < 64 && same < left.length && left.charCodeAt(same) === right.charCodeAt(same)) same++;
  return 2 * (64 - same) + (left.length === right.length ? 0 : 1);
}

/** From 0 to 7, for 1, 2, 3, up to 7, up to 15 and so on, so that more turns of a loop count as new. */
const countClass = (count: number): number => (count < 4 ? count - 1 : Math.min(32 - Math.clz32(count), 7));

const ESCAPES: Record<string, string> = { n: "\n", r: "\r", t: "\t", s: " ", d: "1", w: "a" };

/** The operands in a value: itself, the members of a collection, or the literal parts of a pattern. */
function operandsIn(value: unknown): Operand[] {
  if (isNumeric(value)) return [value];
  if (typeof value === "string") return value.length > LONGEST_OPERAND ? [] : [value];
  if (typeof value !== "object" || types.isProxy(value)) return [];
  if (types.isRegExp(value)) {
    const parts = value.source
      .replace(/\\[bB]|\(\?<?[:=!]|\{[\d,]+\}/g, "|")
      .match(/(\\.|[^\\^$.|?*+()[\]])+/g);
    return (parts ?? []).map((part) => part.replace(/\\(.)/g, (_, c: string) => ESCAPES[c] ?? c));
  }
  if (types.isUint8Array(value)) return operandsIn(Buffer.from(value.subarray(0, 300)).toString("latin1"));
  const members: Operand[] = [];
  let looks = 0;
  for (const member of types.isMap(value) || types.isSet(value)
    ? value.keys()
    : Array.isArray(value)
      ? value
      : []) {
    if (looks++ === 32) break;
    if (typeof member !== "object") members.push(...operandsIn(member));
  }
  return members;
}

/** Something that a run can do: reach a place so many times, or bring two operands as close as any run has. */
export interface Feature {
  /** How many runs have had it. */
  runs: number;
  /** The size of the smallest input among them. */
  size: number;
}

interface Comparison extends Feature {
  /** The least distance between its sides: in any run, and in this one. */
  best: number;
  latest: number;
}

/** What has been seen of one module. */
interface Seen {
  /** For each place that has been reached, a feature for each class of count. */
  places: Feature[][];
  comparisons: Comparison[];
}

const NEVER = Number.POSITIVE_INFINITY;

/** Tells what a run did that none before it did with an input as small. */
export class Feedback {
  /** The statements, functions and branches that have been reached. */
  reached = 0;
  readonly #probes: Map<string, Probe>;
  readonly #seen = new Map<Probe, Seen>();
  readonly #operands: unknown[] = [];
  readonly #made: Comparison[] = [];
  /** Every run has it, so that one input is kept even where no code is probed. */
  readonly #ran: Feature = { runs: 0, size: NEVER };
  #comparisons = 0;

  constructor(probes: Map<string, Probe>) {
    this.#probes = probes;
  }

  #seenOf(probe: Probe): Seen {
    return (
      this.#seen.get(probe) ?? (this.#seen.set(probe, { places: [], comparisons: [] }).get(probe) as Seen)
    );
  }

  readonly #onComparison: Comparing = (probe, site, left, right) => {
    if (left !== right) {
      const index = 2 * (this.#comparisons++ % MOST_COMPARISONS);
      this.#operands[index] = left;
      this.#operands[index + 1] = right;
    }
    const gap = distance(left, right) ?? NEVER;
    if (!(gap < NEVER)) return;
    const { comparisons } = this.#seenOf(probe);
    comparisons[site] ??= { runs: 0, size: NEVER, best: NEVER, latest: NEVER };
    const comparison = comparisons[site];
    if (comparison.latest === NEVER) this.#made.push(comparison);
    if (gap < comparison.latest) comparison.latest = gap;
  };

  /** Starts to listen to a run. */
  begin(): void {
    for (const { hits } of this.#probes.values()) hits.fill(0);
    for (const comparison of this.#made.splice(0)) comparison.latest = NEVER;
    this.#comparisons = 0;
    Probe.listener = this.#onComparison;
  }

  /** Stops listening. */
  end(): void {
    Probe.listener = undefined;
  }

  /** Counts the features of the last run, whose input had this size. Gives those for which it is the smallest. */
  featuresWon(size: number): Feature[] {
    const won: Feature[] = [];
    const count = (feature: Feature): void => {
      feature.runs++;
      if (size >= feature.size) return;
      feature.size = size;
      won.push(feature);
    };
    count(this.#ran);
    for (const comparison of this.#made) {
      if (comparison.latest < comparison.best)
        Object.assign(comparison, { best: comparison.latest, runs: 0, size: NEVER });
      if (comparison.latest === comparison.best) count(comparison);
    }
    for (const probe of this.#probes.values()) {
      const { hits } = probe;
      const { places } = this.#seenOf(probe);
      for (let index = 0; index < hits.length; index++) {
        if (hits[index] === 0) continue;
        if (!places[index]) this.reached++;
        places[index] ??= Array.from({ length: 8 }, () => ({ runs: 0, size: NEVER }));
        count(places[index]?.[countClass(hits[index] as number)] as Feature);
      }
    }
    return won;
  }

  /** The hints of the last run. */
  hints(dice: Dice): Hint[] {
    const found = new Map<string, Hint>();
    for (let index = 0; index < 2 * Math.min(this.#comparisons, MOST_COMPARISONS); index += 2) {
      // Past the end of a text there is no left side, and the right one is still worth having.
      const [lefts = [], rights = []] = [index, index + 1].map((at) => operandsIn(this.#operands[at]));
      for (const left of lefts.length > 0 ? lefts : [""])
        for (const right of rights.length > 0 ? rights.slice(0, lefts.length > 1 ? 2 : 32) : [""])
          if (left !== right) found.set(`${typeof left} ${left} ${right}`, [left, right]);
    }
    const all = [...found.values()];
    return all.length <= MOST_HINTS ? all : Array.from({ length: MOST_HINTS }, () => dice.pick(all));
  }
}

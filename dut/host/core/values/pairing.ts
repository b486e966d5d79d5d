// Gives each wanted element of an unordered collection an item of its own.
import type { Difference } from "./difference.ts";
import { Digests, type Mask, shapeOf } from "./digest.ts";

/** So few items are quicker to try than to digest. */
const FEW = 8;
/** Each shape of mask costs a pass over all items. */
const MAX_SHAPES = 32;
/** How many comparisons are remembered. Only a wide collection makes more. */
const MOST_ANSWERS = 100_000;

/** What is left over, by index. With none of the three, the collections are equal. */
export interface Unpaired {
  missing?: number;
  extra?: number;
  /** Why a pair that was needed cannot be compared. */
  unsure?: Difference;
}

/** Work that asks how an item differs from a wanted element. */
type Asking<Result> = Generator<{ item: number; wanted: number }, Result, Difference | undefined>;

/** Items to try. All before `start` are taken. */
interface Queue {
  items: number[];
  start: number;
}

class Pairing {
  readonly #items: unknown[];
  readonly #wanted: unknown[];
  readonly #keyOf: (value: unknown) => unknown;
  readonly #all: Queue;
  readonly #byKey: Map<unknown, number>;
  readonly #digests = new Digests();
  readonly #byShape = new Map<string, Map<number, Queue>>();
  /** For each item, the wanted element that has it; and the reverse. */
  readonly #owners: (number | undefined)[];
  readonly #owned: (number | undefined)[];
  readonly #answers = new Map<number, Difference | undefined>();
  #unsure: Difference | undefined;
  /** Set once the collections cannot be equal. It remains to find out whether they surely differ. */
  #takesUnsure = false;

  constructor(items: unknown[], wanted: unknown[], keyOf: (value: unknown) => unknown) {
    this.#items = items;
    this.#wanted = wanted;
    this.#keyOf = keyOf;
    this.#all = { items: [...items.keys()], start: 0 };
    this.#byKey = new Map(items.map((item, index) => [keyOf(item), index]));
    this.#owners = items.map(() => undefined);
    this.#owned = wanted.map(() => undefined);
  }

  *run(): Asking<Unpaired> {
    const masks = this.#wanted.map((each) => (this.#items.length > FEW ? this.#digests.maskOf(each) : true));
    // Plain values choose first, as a matcher can more often make do with another item.
    const order = [...masks.keys()].sort((a, b) => Number(!!masks[a]) - Number(!!masks[b]));
    for (const wanted of order) {
      if (yield* this.#place(wanted, masks)) continue;
      if (this.#takesUnsure || !this.#unsure) return { missing: wanted };
      this.#takesUnsure = true;
      if (!(yield* this.#place(wanted, masks))) return { missing: wanted };
    }
    const extra = this.#owners.indexOf(undefined);
    return extra >= 0 ? { extra } : { unsure: this.#takesUnsure ? this.#unsure : undefined };
  }

  *#place(wanted: number, masks: (Mask | undefined)[]): Asking<boolean> {
    const twin = this.#byKey.get(this.#keyOf(this.#wanted[wanted]));
    if (twin !== undefined && (yield* this.#takeFrom({ items: [twin], start: 0 }, wanted))) return true;
    const likely = this.#likely(wanted, masks[wanted]);
    return (
      (likely !== undefined && (yield* this.#takeFrom(likely, wanted))) ||
      (yield* this.#takeFrom(this.#all, wanted)) ||
      (yield* this.#rearrange(wanted, masks))
    );
  }

  /** The items that look like a wanted element, apart from where that has matchers. */
  #likely(wanted: number, mask: Mask | undefined): Queue | undefined {
    if (mask === true) return undefined;
    const shape = shapeOf(mask);
    let queues = this.#byShape.get(shape);
    if (!queues && this.#byShape.size < MAX_SHAPES) {
      queues = new Map();
      this.#byShape.set(shape, queues);
      for (const [index, item] of this.#items.entries()) {
        const digest = this.#digests.of(item, mask);
        if (!queues.get(digest)?.items.push(index)) queues.set(digest, { items: [index], start: 0 });
      }
    }
    return queues?.get(this.#digests.of(this.#wanted[wanted], mask));
  }

  *#fits(item: number, wanted: number): Asking<boolean> {
    // To ask twice would double the work with each level of collections.
    const key = wanted * this.#items.length + item;
    const isKnown = this.#answers.has(key);
    const difference = isKnown ? this.#answers.get(key) : yield { item, wanted };
    if (!isKnown && this.#answers.size < MOST_ANSWERS) this.#answers.set(key, difference);
    if (!difference?.undecidable) return !difference;
    if (!this.#takesUnsure) this.#unsure = difference;
    return this.#takesUnsure;
  }

  *#takeFrom(queue: Queue, wanted: number): Asking<boolean> {
    for (let at = queue.start; at < queue.items.length; at++) {
      const item = queue.items[at] as number;
      if (this.#owners[item] !== undefined) {
        if (at === queue.start) queue.start++;
      } else if (yield* this.#fits(item, wanted)) {
        this.#owners[item] = wanted;
        this.#owned[wanted] = item;
        return true;
      }
    }
    return false;
  }

  /** Looks for a chain in which each element takes the item of the next, and the last a free one. */
  *#rearrange(first: number, masks: (Mask | undefined)[]): Asking<boolean> {
    const askers = new Map<number, number>();
    const seekers = [first];
    const plainSeen = new Set<number>();
    for (const wanted of seekers) {
      if (!masks[wanted]) {
        // A copy of a plain value would find the same items again.
        const digest = this.#digests.of(this.#wanted[wanted]);
        if (plainSeen.has(digest) && !this.#takesUnsure) continue;
        plainSeen.add(digest);
      }
      for (const item of this.#all.items) {
        if (askers.has(item) || !(yield* this.#fits(item, wanted))) continue;
        askers.set(item, wanted);
        const owner = this.#owners[item];
        if (owner === undefined) {
          this.#handOn(item, askers);
          return true;
        }
        seekers.push(owner);
      }
    }
    return false;
  }

  #handOn(free: number, askers: Map<number, number>): void {
    for (let item: number | undefined = free; item !== undefined; ) {
      const taker = askers.get(item) as number;
      const released: number | undefined = this.#owned[taker];
      this.#owners[item] = taker;
      this.#owned[taker] = item;
      item = released;
    }
  }
}

/** Pairs items with wanted elements, if any order allows it. Two with the same `keyOf` are tried first. */
export function pairUp(
  items: unknown[],
  wanted: unknown[],
  keyOf: (value: unknown) => unknown = (value) => value,
): Asking<Unpaired> {
  return new Pairing(items, wanted, keyOf).run();
}

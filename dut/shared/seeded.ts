import { fnv1a } from "./fnv.ts";

/** Numbers from 0 up to 1 that follow from a seed and a name alone, on every machine and every Node. */
export function seededRandom(seed: number, name: string): () => number {
  // FNV-1a makes the state, and SplitMix32 draws from it.
  let state = fnv1a(Buffer.from(`${seed} ${name}`));
  return () => {
    state = (state + 0x9e3779b9) | 0;
    let mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return ((mixed ^ (mixed >>> 15)) >>> 0) / 2 ** 32;
  };
}

/** The items in a random order. */
export function shuffled<T>(items: readonly T[], random: () => number): T[] {
  return items
    .map((item) => ({ item, rank: random() }))
    .sort((a, b) => a.rank - b.rank)
    .map(({ item }) => item);
}

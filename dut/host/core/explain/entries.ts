// Which entries of two sets or two maps have no partner.
import { types } from "node:util";
import { MAX_MARKED } from "../../../shared/diff/lines.ts";
import { entriesOf, isObject } from "../values/contents.ts";
import { Digests } from "../values/digest.ts";

export type Entry = [key: unknown, value: unknown];

export interface Partners {
  /** The entries of the actual collection. */
  entries: Entry[];
  /** By the index of such an entry, the expected one that has its key or is equal to it. */
  partners: Map<number, Entry>;
  missing: Entry[];
  /** Unset if so many are missing that the search was given up. */
  isWhole: boolean;
}

/** Gives each expected entry a partner, if it has one. */
export function findPartners(
  actual: object,
  expected: object,
  isEqual: (actual: unknown, expected: unknown) => boolean,
): Partners {
  const entries = [...entriesOf(actual)];
  const content = (entry: Entry | undefined): unknown => (types.isMap(actual) ? entry : entry?.[0]);
  const free = new Map(entries.map(([key], index) => [key, index]));
  const partners = new Map<number, Entry>();
  const take = (wanted: Entry, index: number): void => {
    partners.set(index, wanted);
    free.delete(entries[index]?.[0]);
  };
  const takeEqual = (wanted: Entry, indexes: Iterable<number>): boolean => {
    for (const index of indexes) {
      if (partners.has(index) || !isEqual(content(entries[index]), content(wanted))) continue;
      take(wanted, index);
      return true;
    }
    return false;
  };
  const open: Entry[] = [];
  for (const wanted of entriesOf(expected)) {
    const index = free.get(wanted[0]);
    if (index === undefined) open.push(wanted);
    else take(wanted, index);
  }
  const digests = new Digests();
  const alike = new Map<number, number[]>();
  for (const index of free.values()) {
    const digest = digests.of(content(entries[index]));
    if (!alike.get(digest)?.push(index)) alike.set(digest, [index]);
  }
  const missing: Entry[] = [];
  // Plain values choose first, as a matcher can more often make do with another entry.
  for (const wanted of open.filter((each) => !takeEqual(each, alike.get(digests.of(content(each))) ?? []))) {
    if (missing.length >= MAX_MARKED) return { entries, partners, missing, isWhole: false };
    if (!isObject(wanted[0]) || !takeEqual(wanted, free.values())) missing.push(wanted);
  }
  return { entries, partners, missing, isWhole: true };
}

// Nearly every object is unchanged after a file, and following the pointers of its record costs as much as
// looking at it. So a copy of all records stands in one flat list. The rules of changes.ts hold here too.
import type { Entry, Key } from "./changes.ts";

const { getPrototypeOf, isExtensible, ownKeys } = Reflect;
const { getOwnPropertyDescriptor, is } = Object;

/** The cells of an object: itself, its prototype, its extensibility and the number of its keys. */
const OBJECT_CELLS = 4;
/** The cells of each key: itself, its traits, its value or getter, and its setter. */
const KEY_CELLS = 4;
const ACCESSOR = 8;
/** The traits of a key that is not compared. */
const ANY = -1;

function traitsOf({ enumerable, configurable, writable }: PropertyDescriptor): number {
  return (
    (enumerable ? 1 : 0) | (configurable ? 2 : 0) | (writable === undefined ? ACCESSOR : writable ? 4 : 0)
  );
}

function isUnchanged(cells: unknown[], start: number): boolean {
  const object = cells[start] as object;
  if (getPrototypeOf(object) !== cells[start + 1] || isExtensible(object) !== cells[start + 2]) return false;
  const keys = ownKeys(object);
  if (keys.length !== cells[start + 3]) return false;
  for (let index = 0, at = start + OBJECT_CELLS; index < keys.length; index++, at += KEY_CELLS) {
    const key = keys[index] as Key;
    const traits = cells[at + 1] as number;
    if (key !== cells[at]) return false;
    if (traits === ANY) continue;
    const now = getOwnPropertyDescriptor(object, key);
    if (now === undefined || traitsOf(now) !== traits) return false;
    const isSame =
      traits & ACCESSOR
        ? now.get === cells[at + 2] && now.set === cells[at + 3]
        : is(now.value, cells[at + 2]);
    if (!isSame) return false;
  }
  return true;
}

/** Tells which of a growing list of records need a closer look. */
export class QuickLook {
  readonly #entries: Entry[];
  #cells: unknown[] = [];
  #copied = 0;

  constructor(entries: Entry[]) {
    this.#entries = entries;
  }

  /** Must be called when a record has been edited. */
  forget(): void {
    this.#cells = [];
    this.#copied = 0;
  }

  /** Of the first `count` records, those whose objects may have changed. */
  suspects(count: number): Entry[] {
    const entries = this.#entries;
    const cells = this.#cells;
    for (; this.#copied < count; this.#copied++) copy(entries[this.#copied] as Entry, cells);
    const suspects: Entry[] = [];
    for (let index = 0, at = 0; index < count; index++) {
      if (!isUnchanged(cells, at)) suspects[suspects.length] = entries[index] as Entry;
      at += OBJECT_CELLS + KEY_CELLS * (cells[at + 3] as number);
    }
    return suspects;
  }
}

function copy({ object, prototype, isExtensible, keys, descriptors, items }: Entry, cells: unknown[]): void {
  const put = (cell: unknown): void => {
    cells[cells.length] = cell;
  };
  put(object);
  // No prototype is `undefined`, so a map or a set always gets the closer look that its contents need.
  put(items ? undefined : prototype);
  put(isExtensible);
  put(keys.length);
  for (let index = 0; index < keys.length; index++) {
    const descriptor = descriptors[index];
    const traits = descriptor ? traitsOf(descriptor) : ANY;
    put(keys[index]);
    put(traits);
    put(traits & ACCESSOR ? descriptor?.get : descriptor?.value);
    put(descriptor?.set);
  }
}

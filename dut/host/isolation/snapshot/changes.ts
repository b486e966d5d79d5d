// How an object differs from its record, and how to undo that. A test may have patched any method by
// now, so this file loops by index and calls only what it took at the start.
import { types } from "node:util";

export type Key = string | symbol;

/** One object as it was when first seen. */
export interface Entry {
  object: object;
  label: string;
  prototype: object | null;
  isExtensible: boolean;
  keys: Key[];
  /** One for each key; none for a key that is allowed to change, or unable to. */
  descriptors: (PropertyDescriptor | undefined)[];
  /** The contents of a map or a set. */
  items: unknown[] | undefined;
  /** Whether it is the state of one of Node's objects, which may have more of it out of sight. */
  isInstance: boolean;
}

/** One difference. Without a key, it is in the object's prototype, contents or extensibility. */
export interface Change {
  entry: Entry;
  key?: Key;
  was?: PropertyDescriptor;
  now?: PropertyDescriptor;
}

const { defineProperty, deleteProperty, getPrototypeOf, isExtensible } = Reflect;
const { ownKeys, setPrototypeOf } = Reflect;
// The one of Object is a third faster than that of Reflect.
const { getOwnPropertyDescriptor, is } = Object;
const { isMap, isSet } = types;

/** The keys and values in a map or a set. */
export function itemsOf(object: object): unknown[] | undefined {
  return isMap(object) || isSet(object) ? [...object.entries()].flat() : undefined;
}

/** Whether two descriptors say the same. */
export function isSame(now: PropertyDescriptor | undefined, then: PropertyDescriptor | undefined): boolean {
  if (now === undefined || then === undefined) return now === then;
  return (
    is(now.value, then.value) &&
    now.get === then.get &&
    now.set === then.set &&
    now.writable === then.writable &&
    now.enumerable === then.enumerable &&
    now.configurable === then.configurable
  );
}

function indexIn(keys: Key[], key: Key): number {
  for (let index = 0; index < keys.length; index++) if (keys[index] === key) return index;
  return -1;
}

function hasSameItems({ object, items }: Entry): boolean {
  if (!items) return true;
  const now = itemsOf(object) ?? [];
  for (let index = 0; index < items.length; index++) if (!is(items[index], now[index])) return false;
  return now.length === items.length;
}

/** Appends the changes of one object to `changes`. */
export function findChanges(entry: Entry, changes: Change[]): void {
  const { object, keys, descriptors } = entry;
  const current = ownKeys(object);
  for (let index = 0; index < current.length; index++) {
    const key = current[index] as Key;
    if (key !== keys[index] && indexIn(keys, key) < 0)
      changes[changes.length] = { entry, key, was: undefined, now: getOwnPropertyDescriptor(object, key) };
  }
  for (let index = 0; index < keys.length; index++) {
    const was = descriptors[index];
    if (!was) continue;
    const key = keys[index] as Key;
    const now = getOwnPropertyDescriptor(object, key);
    if (!isSame(now, was)) changes[changes.length] = { entry, key, was, now };
  }
  if (
    getPrototypeOf(object) !== entry.prototype ||
    isExtensible(object) !== entry.isExtensible ||
    !hasSameItems(entry)
  )
    changes[changes.length] = { entry, key: undefined, was: undefined, now: undefined };
}

/** Defines a property, whatever a test has put on `Object.prototype`. */
export function define(object: object, key: Key, descriptor: PropertyDescriptor): boolean {
  return defineProperty(object, key, { __proto__: null, ...descriptor } as PropertyDescriptor);
}

// A key that comes back goes last, so those that stood behind it are moved there too.
function putBackInOrder({ object, keys }: Entry, key: Key, was: PropertyDescriptor): boolean {
  if (!define(object, key, was)) return false;
  if (Array.isArray(object)) return true;
  for (let index = indexIn(keys, key) + 1; index < keys.length; index++) {
    const later = keys[index] as Key;
    const descriptor = getOwnPropertyDescriptor(object, later);
    if (!descriptor || typeof later !== typeof key) continue;
    if (!deleteProperty(object, later) || !define(object, later, descriptor)) return false;
  }
  return true;
}

/** Undoes a change, and says whether that worked. */
export function undo({ entry, key, was, now }: Change): boolean {
  const { object } = entry;
  if (key === undefined) {
    const isIntact = isExtensible(object) === entry.isExtensible && hasSameItems(entry);
    return isIntact && setPrototypeOf(object, entry.prototype);
  }
  if (!was) return deleteProperty(object, key);
  return now ? define(object, key, was) : putBackInOrder(entry, key, was);
}

/** Makes a changed property the one to keep. */
export function adopt({ entry, key, now }: Change): void {
  if (key === undefined) return;
  const index = indexIn(entry.keys, key);
  if (index < 0) entry.descriptors[entry.keys.push(key) - 1] = now;
  else if (now) entry.descriptors[index] = now;
  else for (const list of [entry.keys, entry.descriptors]) list.splice(index, 1);
}

/** A change's name in a message. */
export function nameOf({ entry, key }: Change): string {
  const name = key === undefined ? entry.label : `${entry.label}.${String(key)}`;
  return name.replace(/^globalThis\.(?=.*\.)/, "");
}

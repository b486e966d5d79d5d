import { isReference } from "../../core/values/contents.ts";
import { adopt, type Change, type Entry, findChanges, isSame, itemsOf, type Key, nameOf } from "./changes.ts";
import { Getters } from "./getters.ts";

/** An object that is yet to be recorded, its label, and whether it is part of an instance. */
type Queue = [unknown, string, boolean?][];

const { getOwnPropertyDescriptor, getPrototypeOf, isExtensible, ownKeys } = Reflect;
const { is } = Object;

/** Setters that only keep a value, as those of `globalThis` do. Any other retires the host. */
const PLAIN_SETTERS = ["defaultMaxListeners"];

/** Getters on a prototype that always give the same object, as `crypto.subtle` does. */
const INHERITED_SINGLETONS = ["subtle", "locks"];

// Node's dictionaries, such as `console`, have an empty prototype of their own.
function isPlain(prototype: object | null): boolean {
  if (prototype === null || prototype === Object.prototype || prototype === Array.prototype) return true;
  return ownKeys(prototype).length === 0;
}

/** Remembers everything that can be reached from some roots, and finds what has changed since. */
export class Snapshot {
  readonly getters: Getters;
  readonly #seen = new Set<object>();
  readonly #entries: Entry[] = [];
  /** The objects that hold what a test imports or finds as a global. */
  readonly #roots = new Map<unknown, Entry | undefined>();
  readonly #resets: (() => void)[] = [];
  /** Plain functions are most of the objects. It is enough to see that their shape stays. */
  readonly #functions: { object: object; label: string; keys: Key[]; prototype: object | null }[] = [];
  readonly #watched: { label: string; read(): unknown; value: unknown }[] = [];
  readonly #ignoredKeys = new Map<object, Key[]>();
  readonly #onHiddenWrite: (label: string) => void;
  #isKeepingChanges = false;

  /** `onHiddenWrite` is called when a file changes state that the snapshot cannot put back, as through a setter. */
  constructor(onHiddenWrite: (label: string) => void) {
    this.#onHiddenWrite = onHiddenWrite;
    this.getters = new Getters({ read: (value, label) => this.add(value, label), written: onHiddenWrite });
  }

  /** Leaves out some keys of an object that is yet to be added, and all that is behind them. */
  ignore(object: object, keys: Key[]): void {
    this.#ignoredKeys.set(object, keys);
  }

  /** Leaves out a proxy whose target is added in its place. */
  ignoreProxy(proxy: object): void {
    this.#seen.add(proxy);
  }

  /** Adds a value that no property shows, such as the working folder. */
  watch(label: string, read: () => unknown): void {
    this.#watched.push({ label, read, value: read() });
  }

  /** Whether an object is in the snapshot. */
  has(object: unknown): boolean {
    return this.#seen.has(object as object);
  }

  /** Whether an object was added with `addRoots`. */
  isRoot(object: unknown): boolean {
    return this.#roots.has(object);
  }

  /** Adds objects that have no state but their properties, such as a module's exports. */
  addRoots(roots: Record<string, unknown>): void {
    for (const root of Object.values(roots)) this.#roots.set(root, undefined);
    for (const [label, root] of Object.entries(roots)) this.add(root, label);
    for (const entry of this.#entries) {
      if (!this.#roots.has(entry.object)) continue;
      this.#roots.set(entry.object, entry);
      entry.isInstance = false;
    }
  }

  /** Adds an object, and all that it leads to. It may run inside a file, so it leaves `RegExp.$1` alone. */
  add(root: unknown, rootLabel: string): void {
    if (!isReference(root) || this.#seen.has(root)) return;
    const queue: Queue = [[root, rootLabel]];
    for (const [object, label, isPart = false] of queue) {
      if (!isReference(object) || this.#seen.has(object)) continue;
      this.#seen.add(object);
      const keys = ownKeys(object);
      if (
        typeof object === "function" &&
        keys.length <= 2 &&
        isExtensible(object) &&
        keys.every((key) => key === "length" || key === "name")
      ) {
        this.#functions.push({ object, label, keys, prototype: getPrototypeOf(object) });
      } else {
        this.#record(object, label, keys, isPart, queue);
      }
    }
  }

  /** All that is no longer as it was. It loops by index, since a test may have replaced the methods of arrays. */
  changes(): Change[] {
    const changes: Change[] = [];
    const entries = this.#entries;
    for (let index = 0; index < entries.length; index++) findChanges(entries[index] as Entry, changes);
    for (let index = 0; index < this.#functions.length; index++) {
      const plain = this.#functions[index] as Entry;
      const { object, keys, prototype } = plain;
      if (
        ownKeys(object).length === keys.length &&
        getPrototypeOf(object) === prototype &&
        isExtensible(object)
      )
        continue;
      const entry = { ...plain, descriptors: [], items: undefined, isExtensible: true, isInstance: false };
      findChanges(entry, changes);
      // Its name and length are not on record, so they cannot be put back.
      if (keys.some((key) => !Object.hasOwn(object, key)))
        changes.push({ entry: { ...entry, isInstance: true } });
    }
    return changes;
  }

  /** The changes of the roots' own properties. */
  changesOfRoots(): Change[] {
    const changes: Change[] = [];
    for (const entry of this.#roots.values()) if (entry) findChanges(entry, changes);
    return changes;
  }

  /** Names the first watched value that is no longer as it was. */
  changedWatchedValue(): string | undefined {
    return this.#watched.find(({ read, value }) => !is(read(), value))?.label;
  }

  /** Gives each plain setter its first value again, and brings back the getters that were used up. */
  undoAssignments(): void {
    for (const undo of this.#resets) undo();
    this.getters.reset();
  }

  /** Runs dut's own `work`, and keeps what it changes, which would otherwise be undone with the file's changes. */
  keepChangesOf(work: () => void): void {
    // One module's guard may load another. The outer call sees what both have changed.
    if (this.#isKeepingChanges) {
      work();
      return;
    }
    const before = this.changes();
    this.#isKeepingChanges = true;
    try {
      work();
    } finally {
      this.#isKeepingChanges = false;
    }
    for (const change of this.changes()) {
      const earlier = before.find(
        ({ entry, key }) => entry.object === change.entry.object && key === change.key,
      );
      if (!earlier) adopt(change);
      else if (!isSame(earlier.now, change.now)) this.#onHiddenWrite(nameOf(change));
    }
  }

  #record(object: object, label: string, keys: Key[], isPart: boolean, queue: Queue): void {
    const ignored = this.#ignoredKeys.get(object);
    const descriptors = keys.map((key) =>
      ignored?.includes(key) ? undefined : getOwnPropertyDescriptor(object, key),
    );
    const prototype = getPrototypeOf(object);
    const items = itemsOf(object);
    // A prototype's accessors belong to its instances, unless it is a base class.
    const holdsState =
      !keys.includes("constructor") &&
      (typeof object === "function" || !(label.endsWith(".prototype") || label.endsWith(".__proto__")));
    const isInstance =
      holdsState && typeof object === "object" && !this.#roots.has(object) && (isPart || !isPlain(prototype));
    const entry = {
      object,
      label,
      prototype,
      isExtensible: isExtensible(object),
      keys,
      descriptors,
      items,
      isInstance,
    };
    for (const [index, descriptor] of descriptors.entries()) {
      const key = keys[index] as Key;
      if (isReference(descriptor?.value))
        queue.push([descriptor.value, `${label}.${String(key)}`, isInstance]);
      else if (descriptor?.get && holdsState && typeof key === "string")
        this.#followAccessor(entry, index, queue);
    }
    if (holdsState && typeof object === "object")
      for (const key of INHERITED_SINGLETONS)
        if (prototype && key in prototype) queue.push([Reflect.get(object, key), `${label}.${key}`]);
    if (prototype) queue.push([prototype, `${label}.__proto__`]);
    for (const [index, descriptor] of descriptors.entries()) {
      if (descriptor && !descriptor.configurable && !descriptor.writable) descriptors[index] = undefined;
    }
    if (entry.isExtensible || items || descriptors.some(Boolean)) this.#entries.push(entry);
  }

  #followAccessor(entry: Entry, index: number, queue: Queue): void {
    const { object, descriptors } = entry;
    const key = entry.keys[index] as string;
    const label = `${entry.label}.${key}`;
    const original = descriptors[index] as PropertyDescriptor;
    const { get, set } = original;
    // A proxy and its target share their accessors.
    if (this.getters.isWatched(get)) return;
    if (!original.configurable) {
      // Reading a deprecated property would draw a warning.
      if (get?.name === "deprecated" || !(set || original.enumerable)) return;
      const read = (): unknown => Reflect.get(object, key);
      const value = read();
      queue.push([value, label]);
      if (set && PLAIN_SETTERS.includes(key)) this.#resets.push(() => set.call(object, value));
      if (set && is(value, read())) this.watch(label, read);
      return;
    }
    const watched = this.getters.watch(entry, index, label);
    Object.defineProperty(object, key, watched);
    descriptors[index] = watched;
  }
}

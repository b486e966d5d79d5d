import { isReference } from "../core/values/contents.ts";
import { adopt, type Change, type Entry, findChanges, isSame, itemsOf, type Key, nameOf } from "./changes.ts";
import { Getters } from "./getters.ts";
import { INHERITED_SINGLETONS, PLAIN_SETTERS } from "./hidden-state.ts";
import { QuickLook } from "./quick-look.ts";

/** An object that is yet to be recorded, its label, and whether it is part of an instance. */
type Queue = [unknown, string, boolean?][];

const { getOwnPropertyDescriptor, getPrototypeOf, isExtensible, ownKeys } = Reflect;
const { is } = Object;

const USED_PROTOTYPES = [[], [].values(), new Map(), new Set(), "", /./, () => {}].map((sample) =>
  Object.getPrototypeOf(sample),
);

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
  readonly #quickLook = new QuickLook(this.#entries);
  /** The objects that hold what a test imports or finds as a global. */
  readonly #roots = new Map<unknown, Entry | undefined>();
  readonly #resets: (() => void)[] = [];
  /** Plain functions are most of the objects. It is enough to see that their shape stays. */
  readonly #functions: { object: object; label: string; keys: Key[]; prototype: object | null }[] = [];
  readonly #readings: { label: string; read(): unknown; value: unknown }[] = [];
  readonly #volatile = new Map<object, Key[]>();
  readonly #onWrite: (label: string) => void;
  #isKeeping = false;
  /** While it is set, only this many entries and functions are within a file's reach. */
  #reach: { entries: number; functions: number } | undefined;

  /**
   * `onWrite` hears of assignments to accessors, whose state is out of sight.
   * `onRead` hears of the first read of each, and says whether its value is still worth adding.
   */
  constructor(onWrite: (label: string) => void, onRead: () => boolean) {
    this.#onWrite = onWrite;
    this.getters = new Getters({
      read: (value, label) => onRead() && this.add(value, label),
      written: onWrite,
    });
  }

  /** Leaves out some keys of an object that is yet to be added, and all that is behind them. */
  ignore(object: object, keys: Key[]): void {
    this.#volatile.set(object, keys);
  }

  /** Leaves out a proxy whose target is added in its place. */
  passOver(proxy: object): void {
    this.#seen.add(proxy);
  }

  /** Adds a value that no property shows, such as the working folder. */
  watch(label: string, read: () => unknown): void {
    this.#readings.push({ label, read, value: read() });
  }

  /** Whether an object is in the snapshot. */
  has(object: unknown): boolean {
    return this.#seen.has(object as object);
  }

  /** Whether an object was added with `addRoots`. */
  isRoot(object: unknown): boolean {
    return this.#roots.has(object);
  }

  /** Adds objects such as a module's exports, whose properties are all that they are. */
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

  /** Has `changes` pass over all that is added from now on, until `reachAll`. */
  endReach(): void {
    this.#reach = { entries: this.#entries.length, functions: this.#functions.length };
  }

  /** Has `changes` look at everything. */
  reachAll(): void {
    this.#reach = undefined;
  }

  /** All that is no longer as it was. */
  changes(): Change[] {
    const changes: Change[] = [];
    const suspects = this.#quickLook.suspects(this.#reach?.entries ?? this.#entries.length);
    const functions = this.#reach?.functions ?? this.#functions.length;
    for (let index = 0; index < suspects.length; index++) findChanges(suspects[index] as Entry, changes);
    for (let index = 0; index < functions; index++) {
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

  /** Whether a test has replaced a method that adding an object may call. */
  isBlinded(): boolean {
    const changes = this.changes();
    for (let index = 0; index < changes.length; index++) {
      const { entry, was } = changes[index] as Change;
      for (let used = 0; was && used < USED_PROTOTYPES.length; used++)
        if (entry.object === USED_PROTOTYPES[used]) return true;
    }
    return false;
  }

  /** The changes of the roots' own properties. */
  changesOfRoots(): Change[] {
    const changes: Change[] = [];
    for (const entry of this.#roots.values()) if (entry) findChanges(entry, changes);
    return changes;
  }

  /** Names the first watched value that is no longer as it was. */
  changedReading(): string | undefined {
    return this.#readings.find(({ read, value }) => !is(read(), value))?.label;
  }

  /** Gives each plain setter its first value again, and brings back the getters that were used up. */
  undoAssignments(): void {
    for (const undo of this.#resets) undo();
    this.getters.reset();
  }

  /** Runs dut's own `work`, and keeps what it changes, which would otherwise be undone with the file's changes. */
  keepChangesOf(work: () => void): void {
    // One module's guard may load another. The outer look sees what both have changed.
    if (this.#isKeeping) {
      work();
      return;
    }
    const before = this.changes();
    this.#isKeeping = true;
    try {
      work();
    } finally {
      this.#isKeeping = false;
    }
    for (const change of this.changes()) {
      const earlier = before.find(
        ({ entry, key }) => entry.object === change.entry.object && key === change.key,
      );
      if (!earlier) {
        adopt(change);
        this.#quickLook.forget();
      } else if (!isSame(earlier.now, change.now)) this.#onWrite(nameOf(change));
    }
  }

  #record(object: object, label: string, keys: Key[], isPart: boolean, queue: Queue): void {
    const volatile = this.#volatile.get(object);
    const descriptors = keys.map((key) =>
      volatile?.includes(key) ? undefined : getOwnPropertyDescriptor(object, key),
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
    if (this.getters.knows(get)) return;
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

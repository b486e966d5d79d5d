// Node keeps some classes behind getters, and the snapshot takes each when a test first reads it. But an
// instance leads to its class too, as `fs.createReadStream()` does. So dut reads those getters itself.
import type { Snapshot } from "./snapshot.ts";

const { moduleLoadList } = process as unknown as { moduleLoadList: string[] };

/** For each of Node's own modules, whose getters load nothing else: who has those getters, and their keys. */
const CLASSES: [id: string, owner: string, keys: RegExp][] = [
  ["abort_controller", "globalThis", /^Abort/],
  ["blob", "globalThis", /^Blob$/],
  ["crypto/webcrypto", "globalThis", /^(Subtle)?Crypto/],
  ["file", "globalThis", /^File$/],
  ["fs/dir", "fs", /^Dir$/],
  ["fs/streams", "fs", /^(Read|Write)Stream$/],
  ["mime", "util", /^MIME/],
  ["perf/observe", "globalThis", /^PerformanceObserverEntryList$/],
  ["perf/performance_entry", "globalThis", /^PerformanceEntry$/],
  ["perf/resource_timing", "globalThis", /^PerformanceResourceTiming$/],
  ["perf/usertiming", "globalThis", /^Performance(Mark|Measure)$/],
  ["webstreams/readablestream", "globalThis", /^Readable/],
  ["webstreams/transformstream", "globalThis", /^Transform/],
  ["webstreams/writablestream", "globalThis", /^Writable/],
  ["worker/io", "globalThis", /^Message(Port|Event)$/],
];

/** Has the snapshot take the classes of which a file can get an instance. */
export class LazyClasses {
  readonly #snapshot: Snapshot;
  readonly #owners = new Map<string, object>([["globalThis", globalThis]]);

  constructor(snapshot: Snapshot) {
    this.#snapshot = snapshot;
  }

  /** Takes those of a built-in module, or of "globalThis", as far as Node has loaded them. */
  takeOf(name: string, owner: object): void {
    this.#owners.set(name, owner);
    for (const row of CLASSES)
      if (row[1] === name && moduleLoadList.includes(`NativeModule internal/${row[0]}`)) this.#take(row);
  }

  /** Takes those of a module that Node has just loaded for itself. */
  takeLoaded(id: string): void {
    for (const row of CLASSES) if (id === `internal/${row[0]}`) this.#take(row);
  }

  #take([, name, keys]: (typeof CLASSES)[number]): void {
    const owner = this.#owners.get(name);
    for (const key of owner ? Object.getOwnPropertyNames(owner) : [])
      if (keys.test(key)) this.#snapshot.readAhead(owner as object, key);
  }
}

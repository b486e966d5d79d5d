// A class behind one of Node's getters joins the snapshot when a file reads that getter. But an instance leads
// to its class too, as `fs.createReadStream()` does. So dut reads the getter as soon as Node has loaded the class.

import { hasLoaded } from "../node/sources.ts";
import type { Snapshot } from "./snapshot/snapshot.ts";

/** For each of Node's own modules, whose getters load nothing else: who has those getters, and how their keys start. */
const CLASSES: [id: string, owner: string, starts: string[]][] = [
  ["abort_controller", "globalThis", ["Abort"]],
  ["blob", "globalThis", ["Blob"]],
  ["crypto/webcrypto", "globalThis", ["Crypto", "SubtleCrypto"]],
  ["file", "globalThis", ["File"]],
  ["fs/dir", "fs", ["Dir"]],
  ["fs/streams", "fs", ["ReadStream", "WriteStream"]],
  ["mime", "util", ["MIME"]],
  ["perf/observe", "globalThis", ["PerformanceObserverEntryList"]],
  ["perf/performance_entry", "globalThis", ["PerformanceEntry"]],
  ["perf/resource_timing", "globalThis", ["PerformanceResourceTiming"]],
  ["perf/usertiming", "globalThis", ["PerformanceMark", "PerformanceMeasure"]],
  ["webstreams/readablestream", "globalThis", ["Readable"]],
  ["webstreams/transformstream", "globalThis", ["Transform"]],
  ["webstreams/writablestream", "globalThis", ["Writable"]],
  ["worker/io", "globalThis", ["MessagePort", "MessageEvent"]],
];

/** Adds Node's lazily loaded classes to the snapshot, before a file can change one. */
export class LazyClasses {
  readonly #snapshot: Snapshot;
  readonly #owners = new Map<string, object>();

  constructor(snapshot: Snapshot) {
    this.#snapshot = snapshot;
  }

  /** Adds the classes of a built-in module, or of "globalThis", that Node has loaded so far. */
  addOwner(name: string, owner: object): void {
    this.#owners.set(name, owner);
    for (const row of CLASSES) if (row[1] === name && hasLoaded(`internal/${row[0]}`)) this.#readGetters(row);
  }

  /** Adds the classes of an internal module that Node has just loaded. */
  addLoaded(id: string): void {
    for (const row of CLASSES) if (id === `internal/${row[0]}`) this.#readGetters(row);
  }

  #readGetters([, name, starts]: (typeof CLASSES)[number]): void {
    const owner = this.#owners.get(name);
    for (const key of owner ? Object.getOwnPropertyNames(owner) : [])
      if (starts.some((start) => key.startsWith(start)))
        this.#snapshot.getters.readAhead(owner as object, key);
  }
}

// Each object in the snapshot costs time after every file. So Node's own join it only once a file can reach them.
// A class behind a getter joins when that is read. But an instance leads to its class too, as
// `fs.createReadStream()` does. So dut reads such getters itself.

import { builtin } from "../node/builtins.ts";
import { hasLoaded } from "../node/sources.ts";
import type { GuardContext } from "./guard.ts";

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

/** Has the snapshot take each of Node's objects before a file can change it. */
export class LateObjects {
  readonly #context: GuardContext;
  readonly #owners = new Map<string, object>([["globalThis", globalThis]]);
  /** Whether files have so far had only the objects of the language. */
  #isNarrow = false;
  #wasAsked = false;

  constructor(context: GuardContext) {
    this.#context = context;
  }

  /** Adds the last of what a file can reach without reading a getter. */
  endNarrow(): void {
    const { snapshot } = this.#context;
    // A getter tells only of its first read, and Node itself may have made that.
    const wasAsked = this.#wasAsked;
    snapshot.getters.readAhead(globalThis, "DOMException");
    this.#wasAsked = wasAsked;
    // After Node 20 the classes of the web are no getters, so nothing tells when a file gets a Buffer from one.
    if (!Reflect.getOwnPropertyDescriptor(globalThis, "Blob")?.get) snapshot.addRoots({ Buffer });
    snapshot.endReach();
  }

  /** Starts the watch, once the first snapshot is whole. */
  begin(): void {
    this.#isNarrow = true;
    if (this.#wasAsked) this.widen();
  }

  /** Takes buffers, streams and the classes of the web, to which nearly all of Node leads. */
  widen(): void {
    this.#wasAsked = true;
    if (!this.#isNarrow) return;
    this.#isNarrow = false;
    const context = this.#context;
    context.snapshot.reachAll();
    if (context.snapshot.isBlinded()) {
      context.markDirty("it first printed or used Node while a method of the language was replaced");
      return;
    }
    context.snapshot.addRoots({ Buffer });
    // A file may have changed the size of Node's pool of small buffers, or detached it.
    context.snapshot.watch("the pool of Buffer", () => Buffer.allocUnsafe(1).buffer.byteLength);
    for (const name of ["stream", "string_decoder"]) builtin(`node:${name}`);
    this.takeOf("globalThis", globalThis);
  }

  /** Takes the classes of a built-in module, or of "globalThis", as far as Node has loaded them. */
  takeOf(name: string, owner: object): void {
    this.#owners.set(name, owner);
    for (const row of CLASSES) if (row[1] === name && hasLoaded(`internal/${row[0]}`)) this.#take(row);
  }

  /** Takes the classes of a module that Node has just loaded for itself. */
  takeLoaded(id: string): void {
    for (const row of CLASSES) if (id === `internal/${row[0]}`) this.#take(row);
  }

  #take([, name, starts]: (typeof CLASSES)[number]): void {
    const owner = this.#owners.get(name);
    for (const key of owner ? Object.getOwnPropertyNames(owner) : [])
      if (starts.some((start) => key.startsWith(start)))
        this.#context.snapshot.getters.readAhead(owner as object, key);
  }
}

const MB = 1024 * 1024;
/** A host that runs React under jsdom levels off just below this. A lower limit would replace it every ten files. */
const LIMIT_MB = 440;
/** How much the heap may grow before it is collected. V8 would let it grow to several times its live size. */
const SLACK = 96 * MB;
/** A look costs as much as a small file's checks, and a host cannot grow by much in this time. */
const PAUSE_SECONDS = 0.02;

const { memoryUsage, uptime } = process;
const { runInNewContext } = require("node:vm") as typeof import("node:vm");

let collect: (() => void) | undefined = globalThis.gc;
let liveSize = 0;
let lookedAt = 0;

function collector(setFlags: (flags: string) => void): () => void {
  setFlags("--expose-gc");
  const gc = runInNewContext("gc");
  setFlags("--no-expose-gc");
  return gc;
}

/** Frees the modules of past files once they weigh enough, and says so if the host is too large all the same. */
export function memoryReason(): string | undefined {
  if (uptime() - lookedAt < PAUSE_SECONDS) return undefined;
  lookedAt = uptime();
  if (memoryUsage.rss() < SLACK) return undefined;
  if (memoryUsage().heapUsed > liveSize + SLACK) {
    collect ??= collector(unguarded.setFlags ?? require("node:v8").setFlagsFromString);
    collect();
    liveSize = memoryUsage().heapUsed;
  }
  return memoryUsage.rss() > LIMIT_MB * MB ? `the host has grown past ${LIMIT_MB} MB` : undefined;
}

/** Where the guard of `v8` leaves the function that it makes a tripwire of. */
export const unguarded: { setFlags?: (flags: string) => void } = {};

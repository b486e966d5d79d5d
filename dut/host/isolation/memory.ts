const MB = 1024 * 1024;
const LIMIT_MB = 384;
/** How much the heap may grow before it is collected. V8 would let it grow to several times its live size. */
const SLACK = 96 * MB;

const { memoryUsage, resourceUsage } = process;
const { runInNewContext } = require("node:vm") as typeof import("node:vm");

let collect: (() => void) | undefined = globalThis.gc;
let liveSize = 0;

function collector(setFlags: (flags: string) => void): () => void {
  setFlags("--expose-gc");
  const gc = runInNewContext("gc");
  setFlags("--no-expose-gc");
  return gc;
}

/** Frees the modules of past files once they weigh enough, and says so if the host is too large all the same. */
export function memoryReason(): string | undefined {
  // The peak is far cheaper to ask for than the present size.
  if (resourceUsage().maxRSS * 1024 < SLACK) return undefined;
  if (memoryUsage().heapUsed > liveSize + SLACK) {
    collect ??= collector(unguarded.setFlags ?? require("node:v8").setFlagsFromString);
    collect();
    liveSize = memoryUsage().heapUsed;
  }
  return memoryUsage.rss() > LIMIT_MB * MB ? `the host has grown past ${LIMIT_MB} MB` : undefined;
}

/** Where the guard of `v8` leaves the function that it makes a tripwire of. */
export const unguarded: { setFlags?: (flags: string) => void } = {};

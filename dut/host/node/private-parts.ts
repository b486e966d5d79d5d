// All that a reused host assumes of Node's private parts. Node promises none of it, so even a minor release may change it.
// Each entry names words that must stand in Node's source. If one is missing, the guard that rests on it may be blind.
import { sourceOf } from "./sources.ts";

interface Assumption {
  /** What of dut's rests on it. */
  user: string;
  /** Node's modules, one of which must have each word. They have moved between versions. */
  sources: string[];
  words: string[];
}

const http = (part: string): string[] => [`_http_${part}`, `internal/http/${part}`];

/** By the built-in module whose guard needs them, or "start" for every host, or "fetch". */
const ASSUMPTIONS: Record<string, Assumption[]> = {
  start: [
    {
      user: "guards/node-loads.ts",
      sources: ["internal/bootstrap/realm"],
      words: ["moduleLoadList", "`NativeModule "],
    },
    {
      user: "guards/timers.ts",
      sources: ["internal/timers"],
      words: ["this._destroyed", "this._onTimeout", "this._onImmediate"],
    },
    { user: "reuse-check.ts", sources: ["events"], words: ["this._events"] },
    {
      user: "process-events.ts",
      sources: ["internal/process/per_thread"],
      words: ["process.reallyExit(", "process.emit('exit'"],
    },
    {
      user: "guards/process-state.ts",
      sources: ["internal/bootstrap/switches/is_main_thread"],
      words: ["'newListener'", "'removeListener'"],
    },
    {
      user: "lazy-classes.ts",
      sources: [
        "internal/abort_controller",
        "internal/blob",
        "internal/fs/streams",
        "internal/webstreams/readablestream",
      ],
      words: ["class AbortController", "class Blob", "function ReadStream", "class ReadableStream"],
    },
  ],
  fetch: [
    {
      user: "network/fetch.ts",
      sources: ["internal/deps/undici/undici"],
      words: ['Symbol.for("undici.globalDispatcher.1")', "(new Agent())"],
    },
    {
      user: "guards/fetch-clock.ts",
      sources: ["internal/deps/undici/undici"],
      words: ["function refreshTimeout("],
    },
  ],
  child_process: [
    {
      user: "guards/children.ts",
      sources: ["internal/child_process"],
      words: ["this._handle = null", "ChildProcess.prototype.spawn"],
    },
    { user: "guards/services.ts", sources: ["internal/child_process"], words: ["this._handle.onexit = "] },
  ],
  diagnostics_channel: [
    {
      user: "network/diagnostics-channel.ts",
      sources: ["diagnostics_channel"],
      words: ["ObjectSetPrototypeOf(channel, ActiveChannel.prototype)"],
    },
  ],
  http: [
    {
      user: "network/http.ts",
      sources: http("agent"),
      words: ["this.freeSockets", "this.requests", "this.totalSocketCount"],
    },
    { user: "network/http.ts", sources: http("common"), words: ["new FreeList('parsers'"] },
    { user: "network/http.ts", sources: http("outgoing"), words: ["prototype._storeHeader"] },
    { user: "network/http.ts", sources: ["internal/http"], words: ["function resetCache("] },
  ],
  https: [{ user: "network/http.ts", sources: ["https"], words: ["this._sessionCache"] }],
  net: [
    {
      user: "network/net.ts",
      sources: ["net"],
      words: ["_createServerHandle", "this._handle", "[kTimeout]"],
    },
    { user: "network/net.ts", sources: ["internal/timers"], words: ["kTimeout: Symbol('timeout')"] },
  ],
};

/** Why a host must retire, if Node's source is not as a part of dut assumes. */
export function falseAssumption(part: string, read: typeof sourceOf = sourceOf): string | undefined {
  for (const { user, sources, words } of ASSUMPTIONS[part] ?? []) {
    const missing = words.find((word) => !sources.some((id) => read(id)?.includes(word)));
    if (missing) return `this Node's ${sources[0]} lacks ${missing}, on which dut's ${user} rests`;
  }
  return undefined;
}

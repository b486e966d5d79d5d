// What a snapshot cannot see: state that Node keeps in closures or in native code.

/**
 * The built-in modules that a host can hand out and still be reused, each with its functions that
 * leave hidden state. Any other module retires the host, unless it has a guard.
 */
export const KNOWN_MODULES: Record<string, string[]> = {
  assert: [],
  "assert/strict": [],
  buffer: [],
  child_process: [],
  console: [],
  constants: [],
  crypto: ["setFips", "setEngine"],
  events: [],
  fs: ["watch", "watchFile"],
  "fs/promises": ["watch"],
  module: [
    "register",
    "registerHooks",
    "syncBuiltinESMExports",
    "enableCompileCache",
    "setSourceMapsSupport",
  ],
  os: ["setPriority"],
  path: [],
  "path/posix": [],
  "path/win32": [],
  process: [],
  punycode: [],
  querystring: [],
  readline: [],
  "readline/promises": [],
  stream: ["setDefaultHighWaterMark"],
  "stream/consumers": [],
  "stream/promises": [],
  "stream/web": [],
  string_decoder: [],
  timers: ["enroll", "active", "_unrefActive"],
  "timers/promises": [],
  tty: ["ReadStream.prototype.setRawMode"],
  url: [],
  util: ["setTraceSigInt"],
  "util/types": [],
  worker_threads: ["setEnvironmentData", "BroadcastChannel"],
  zlib: [],
};

/** The same, for what every file can reach from `globalThis`. */
export const GLOBAL_TRIPWIRES: string[] = [
  "Atomics.waitAsync",
  "BroadcastChannel",
  "EventSource",
  "URL.createObjectURL",
  "WebSocket",
  "localStorage",
  "sessionStorage",
  "performance.__proto__.setResourceTimingBufferSize",
  ...[
    "_linkedBinding",
    "dlopen",
    "finalization",
    "initgroups",
    "openStdin",
    "setSourceMapsEnabled",
    "setUncaughtExceptionCaptureCallback",
    "setegid",
    "seteuid",
    "setgid",
    "setgroups",
    "setuid",
  ].map((name) => `process.${name}`),
];

/** Prototypes that no global leads to, each by one of its instances. */
export function unlistedPrototypes(): Record<string, unknown> {
  const { Iterator } = globalThis as { Iterator?: { from(source: object): { drop(count: number): object } } };
  const instances = {
    "an array iterator": [].values(),
    "a map iterator": new Map().values(),
    "a set iterator": new Set().values(),
    "a string iterator": ""[Symbol.iterator](),
    "a match iterator": "".matchAll(/x/g),
    "a URLSearchParams iterator": new URLSearchParams().keys(),
    // Node 20 has neither of these two.
    "an iterator helper": Iterator?.from([]).drop(0) ?? {},
    "a wrapped iterator": Iterator?.from({ next() {} }) ?? {},
    "a generator function": function* () {},
    "an async function": async () => {},
    "an async generator function": async function* () {},
  };
  return Object.fromEntries(
    Object.entries(instances).map(([name, value]) => [`${name}.__proto__`, Object.getPrototypeOf(value)]),
  );
}

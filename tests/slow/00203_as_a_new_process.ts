// A host's own work must not show. Each row looks in a new host and in a used one; a process of its own is the oracle.
import { TESTEQ } from "dut";
import { Project } from "../support/project.ts";

const kind = (key) => `Object.keys(Object.getOwnPropertyDescriptor(globalThis, "${key}"))`;
const kindsOnRead = (...keys) => `[${keys.map((key) => `${kind(key)}, typeof ${key}, ${kind(key)}`)}]`;
const ASSERT = `(() => { try { require("assert").deepStrictEqual([1], [2]); } catch (error) { return error.message; } })()`;
const AS_TERMINAL = (work) => `(process.stderr.isTTY = true, ${work}, delete process.stderr.isTTY)`;

/** Each has what to look at, and what the first file does afterwards. */
const ROWS = {
  "lazy globals": [kindsOnRead("atob", "AbortController", "Blob", "DOMException"), "globalThis.atob = 1"],
  "guarded globals": [kindsOnRead("PerformanceObserver", "MessageChannel")],
  "the classes of fetch": [kindsOnRead("Response")],
  "the last match": ['(/(a)/.exec("a"), Buffer, new AbortController(), console.log(""), RegExp.$1)'],
  listeners: ['["warning", "worker", "newListener"].map((event) => process.listenerCount(event))'],
  "what is open": ["process.getActiveResourcesInfo()"],
  "colours after a print": [`globalThis.second && ${ASSERT}`, AS_TERMINAL('console.error("", {})')],
  "colours after an assertion": [ASSERT, AS_TERMINAL(ASSERT)],
  "the size of the pool": [
    'Buffer.from("a").buffer.byteLength',
    "Buffer.poolSize = 65536; Buffer.allocUnsafe(20000)",
  ],
  "a detached pool": [
    'Buffer.from("a").toString()',
    'try { new ReadableStream({ type: "bytes", start: (stream) => stream.enqueue(Buffer.from("a")) }); } catch {}',
  ],
  "the list of languages": [
    "globalThis.second && globalThis.navigator?.languages",
    'if (globalThis.navigator) { Object.defineProperty(navigator, "language", { value: "fr", configurable: true }); navigator.languages; delete navigator.language; }',
  ],
  "fetch with another class of signals": [
    `globalThis.second && (globalThis.AbortSignal = class extends EventTarget { aborted = false; }, await (await fetch("data:,a", { signal: new AbortSignal() }).catch((error) => new Response(error.message))).text())`,
    "new Headers()",
  ],
  "fetch after a file with another class": [
    'globalThis.second && new Response(new URLSearchParams("a=1")).headers.get("content-type")',
    "globalThis.URLSearchParams = class {}; new Headers()",
  ],
  "a body of another class": [
    `globalThis.second && (globalThis.URLSearchParams = class { toString() { return "a=1"; } }, new Response(new URLSearchParams()).headers.get("content-type"))`,
    "new Headers()",
  ],
  "a wrapped function": ['[require("fs/promises").open.name, require("fs/promises").open.length]'],
};

const file = (name, look, after = "") =>
  `import { PASS } from "dut"; const seen = JSON.stringify(${look}); ${after};\nPASS("${name}: " + seen);`;
const project = new Project(
  Object.fromEntries([
    ...Object.entries(ROWS).flatMap(([name, [look, after]], index) => [
      [`tests/${10 + index}1_new.ts`, file(name, look, after)],
      [
        `tests/${10 + index}2_used.ts`,
        `globalThis.second = true; ${file(name, look, 'process.title = "used"')}`,
      ],
    ]),
    ["tests/999_last.ts", file("last", 1)],
  ]),
);
// Under DUT_EXPLAIN, each new host tries to stay, however many have retired before it.
const [reused, alone] = await Promise.all(
  ["auto", "process"].map((mode) => project.make("-k", "dut_test", `DUT_ISOLATE=${mode}`, "DUT_EXPLAIN=1")),
);
TESTEQ("every file sees what it sees alone", reused.names, alone.names);
TESTEQ("and passes", [reused.status, alone.status], [0, 0]);
TESTEQ("printing keeps the last match", alone.names.includes('the last match: "a"'), true);

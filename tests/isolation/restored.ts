// Ways to leak through what a host puts back, and through the modules that reach into the runtime.
// The rows are as in leaks.ts; the last item is the reason to retire, if there is one.
const packageOf = (name) => ({ link: new URL(`../../node_modules/${name}`, import.meta.url).pathname });

export const FILES = {
  "node_modules/pino": packageOf("pino"),
  "node_modules/on-exit-leak-free": packageOf("on-exit-leak-free"),
  "node_modules/metadata/index.js":
    'Object.defineProperty(Reflect, Symbol.for("registry"), { value: new Map() });',
  "src/fake.mjs": "export default {};",
  "node_modules/talks/index.js": 'module.exports = "use import(x) instead";',
  "node_modules/registry/index.js": `
    const key = Symbol.for("registry");
    for (const owner of [globalThis, require("fs")]) if (!owner[key]) Object.defineProperty(owner, key, { value: [] });
    exports.redefine = () => Object.defineProperty(globalThis, key, { value: 1 });`,
};

const later = "await new Promise((done) => setTimeout(done, 30))";
const tick = "() => { globalThis.ticked = true; }";
const ticksOn = (action) => `(globalThis.ticked = false, ${action}, ${later}, globalThis.ticked)`;
const hooks = 'require("async_hooks")';
const vm = 'require("vm")';
const registry = 'Symbol.for("registry")';
const throws = (code) => `(() => { try { ${code}; return false; } catch { return true; } })()`;
const isCaught = (signal) =>
  `(BigInt("0x" + /SigCgt:\\s*(\\w+)/.exec(require("fs").readFileSync("/proc/self/status", "utf8"))[1]) >> BigInt(require("os").constants.signals.${signal} - 1) & 1n) === 1n`;
const hiddenImport = `(await eval("imp" + "ort('../src/fake.mjs')"))`;

const hasExitListener = 'process.listenerCount("exit") > 0';

export const PROBES = [
  // It comes first, since a host loads Node's module for terminals only once.
  [
    "a variable of colour while Node loads its module for terminals",
    'process.env.FORCE_COLOR = "3"',
    'require("tty").WriteStream.prototype.getColorDepth() === 24 && "FORCE_COLOR" in process.env',
  ],
  ["a package's registry on Reflect", 'require("metadata")', `${registry} in Reflect`],
  ["pino's default logger", 'require("pino")().info("logged")', hasExitListener],
  [
    "another callback in pino's listener for exit",
    'require("pino")(); require("on-exit-leak-free").register(globalThis, () => {})',
    hasExitListener,
    "it left a listener for exit",
  ],
  [
    "a listener for exit beside pino's",
    'require("pino")(); process.on("exit", () => {})',
    hasExitListener,
    "it left a listener for exit",
  ],
  ["the words of an import in a string", 'globalThis.leak = require("talks")', '"leak" in globalThis'],
  [
    "an import that no text shows",
    `const { emitWarning } = process; process.emitWarning = () => {}; ${hiddenImport}.default.leak = 1; process.emitWarning = emitWarning`,
    `${hiddenImport}.default.leak === 1`,
    "Node's own loader",
  ],
  [
    "a package's fixed global",
    `dut.TESTEQ("it is still fixed", ${throws('require("registry").redefine()')}, true)`,
    `${registry} in globalThis || ${registry} in require("fs")`,
  ],
  ["the order of keys", "delete JSON.parse", 'Reflect.ownKeys(JSON)[0] !== "parse"'],
  [
    "a polluted Object.prototype",
    "Object.prototype.leak = 1; Math.abs = null",
    "({}).leak === 1 || !Math.abs",
  ],
  ["a patched array method", "Array.prototype.findLast = () => 1", "[].findLast(Boolean) === 1"],
  ["a replaced environment", 'process.env = { ...process.env, LEAK: "1" }', '"LEAK" in process.env'],
  [
    "the time zone of Intl",
    'process.env.TZ = "Africa/Bamako"',
    'Intl.DateTimeFormat().resolvedOptions().timeZone === "Africa/Bamako"',
  ],
  [
    "a folder behind a patched cwd",
    'process.chdir("src"); process.chdir = () => {}',
    'require("fs").existsSync("fake.mjs")',
  ],
  [
    "a variable that Node keeps",
    'process.env.NODE_LEAK = "1"',
    '"NODE_LEAK" in process.env',
    "process.env.NODE_LEAK",
  ],
  [
    "a patch that a module of Node takes along",
    'const buffer = require("buffer"), real = Buffer; buffer.Buffer = new Proxy(real, { get: (target, key) => (globalThis.ticked = true, target[key]) }); require("dgram"); buffer.Buffer = real',
    // The port is refused once the text has been made a buffer.
    `(globalThis.ticked = false, ${throws('require("dgram").createSocket("udp4").send("a", -1, "127.0.0.1")')} && globalThis.ticked)`,
    "while buffer.Buffer was changed",
  ],
  [
    "a listener for exit",
    'process.on("exit", () => {})',
    'process.listenerCount("exit") > 0',
    "listener for exit",
  ],
  ...(process.platform === "linux"
    ? [["a caught signal", 'process.on("SIGHUP", () => {})', isCaught("SIGHUP")]]
    : []),
  [
    "a signal that Node ignores",
    'process.on("SIGXFSZ", Boolean).off("SIGXFSZ", Boolean); globalThis.leak = 1',
    `globalThis.leak === 1 || (process.kill(process.pid, "SIGXFSZ"), ${later}, false)`,
  ],
  ["standard input", "for await (const _ of process.stdin);", "process.stdin.readableEnded"],
  ["a measure", 'performance.measure("leak")', 'performance.getEntriesByType("measure").length > 0'],
  [
    "a performance observer",
    `new (require("perf_hooks").PerformanceObserver)(${tick}).observe({ type: "mark" })`,
    ticksOn('performance.mark("a")'),
  ],
  [
    "the prototype of a histogram",
    'Object.getPrototypeOf(require("perf_hooks").createHistogram()).leak = 1',
    'require("perf_hooks").createHistogram().leak === 1',
  ],
  [
    "a message port",
    `const { port1, port2 } = new MessageChannel(); port1.onmessage = () => { globalThis.ticked = true; port2.postMessage(1); }; port1.unref(); port2.postMessage(1)`,
    ticksOn("0"),
  ],
  [
    "a listener for a port's end",
    'globalThis.port = new MessageChannel().port1.on("close", () => {})',
    '"port" in globalThis',
    "message port",
  ],
  ["an enabled hook", `${hooks}.createHook({ init: ${tick} }).enable()`, ticksOn("0")],
  [
    "a storage that was entered",
    `const storage = new (${hooks}.AsyncLocalStorage)(); storage.enterWith("leak"); globalThis.leak = 1`,
    `globalThis.leak === 1 || (${later}, ${hooks}.executionAsyncId() !== 0)`,
  ],
  [
    "the top-level resource",
    `await 0; ${hooks}.executionAsyncResource().leak = 1`,
    `(await 0, ${hooks}.executionAsyncResource().leak === 1)`,
  ],
  ["a promise hook", `require("v8").promiseHooks.onInit(${tick})`, ticksOn("0"), "v8.promiseHooks.onInit"],
  [
    "a flag of V8",
    'require("v8").setFlagsFromString("--allow-natives-syntax")',
    `!${throws('eval("%IsSmi(1)")')}`,
    "v8.setFlagsFromString",
  ],
  [
    "the flag that gives new contexts gc",
    'require("v8").setFlagsFromString("--expose-gc")',
    `${vm}.runInNewContext("typeof gc") === "function"`,
  ],
  [
    "that flag, with another",
    'require("v8").setFlagsFromString("--expose-gc --allow-natives-syntax")',
    `!${throws('eval("%IsSmi(1)")')}`,
    "v8.setFlagsFromString",
  ],
  [
    "a change behind globals that deny it",
    `Math.leak = 1; const none = { ownKeys: () => [], getOwnPropertyDescriptor() {}, is: () => true, hasOwn: () => true };
    for (const name of ["Reflect", "Object"]) globalThis[name] = { __proto__: globalThis[name], ...none }`,
    "Math.leak === 1",
  ],
  [
    "a serializer",
    'require("v8").serialize(1); require("v8").Serializer.prototype.leak = 1',
    '"leak" in new (require("v8").Serializer)()',
  ],
  [
    "a script's global",
    `${vm}.runInThisContext("leak = 1"); ${vm}.runInNewContext("let a = 1")`,
    '"leak" in globalThis',
  ],
  [
    "a script's class",
    `new (${vm}.Script)("class Leak {}").runInThisContext()`,
    'typeof Leak === "function"',
    "declare a global name",
  ],
  [
    "a script's variable",
    `${vm}.runInThisContext("var leak = 1")`,
    '"leak" in globalThis',
    "globalThis.leak",
  ],
  [
    "a shared object as a context",
    `${vm}.runInNewContext("1", Math)`,
    `${vm}.isContext(Math)`,
    "made a context",
  ],
  [
    "the inspector, merely loaded",
    'require("inspector").leak = require("inspector").url() ?? 1',
    '"leak" in require("inspector")',
  ],
  [
    "a session of the inspector",
    `const session = new (require("inspector").Session)(); session.connect(); session.post("Runtime.enable"); session.on("Runtime.consoleAPICalled", ${tick})`,
    ticksOn('require("inspector").console.log("")'),
    "inspector",
  ],
];

// Ways to leak through the network's modules. Each row has the code that leaks, an expression that is true
// where the leak shows, and whether the host stays. `undefined` leaves that to the snapshot.
// A last `false` leaves out a row that this Node cannot leak by.
import tls from "node:tls";

/** TLS without a certificate. */
export const PSK = { ciphers: "PSK+HIGH", maxVersion: "TLSv1.2" };

/** What both pieces of code can use. The servers at PORT and SECURE_PORT outlive the files. */
export const HELPERS = `
const { PORT, SECURE_PORT } = process.env, URL_ = "http://127.0.0.1:" + PORT;
const DISPATCHER = Symbol.for("undici.globalDispatcher." + (Number.parseInt(process.versions.node) < 26 ? 1 : 2));
const later = (ms) => new Promise((done) => setTimeout(done, ms));
const tick = () => { globalThis.ticked = true; };
const ticks = async (cause) => { globalThis.ticked = false; await cause?.(); await later(30); return globalThis.ticked; };
const get = (name, options) => new Promise((done, fail) =>
  require(name).get({ host: "127.0.0.1", port: PORT, ...options }, (res) =>
    res.resume().on("end", () => setImmediate(done, res))).on("error", fail));
const secure = { port: SECURE_PORT, ...${JSON.stringify(PSK)}, rejectUnauthorized: false,
  pskCallback: () => ({ psk: Buffer.alloc(16), identity: "a" }) };
const text = async (path = "") => (await fetch(URL_ + path)).text();
const connect = () => new Promise((done) => { const s = require("net").connect(PORT, "127.0.0.1", () => done(s)); });
const head = (status) => new (require("http").ServerResponse)({ method: "GET" }).writeHead(status)._header;
const channels = () => require("diagnostics_channel");
const collect = async () => { for (let n = 0; n < 3; n++) { await later(1); gc(); } };
`;

const STAYS = true;
const RETIRES = false;
const pooled = (name) => `Object.keys(require("${name}").globalAgent.freeSockets).length > 0`;

export const LEAKS = [
  ["an idle socket of http", 'await get("http")', pooled("http"), STAYS],
  ["the agent's count", 'await get("http")', 'require("http").globalAgent.totalSocketCount > 0', STAYS],
  ["an idle socket of https", 'await get("https", secure)', pooled("https"), STAYS],
  [
    "a TLS session",
    'await get("https", secure)',
    'require("https").globalAgent._sessionCache.list.length > 0',
    STAYS,
  ],
  ["an idle parser", 'await get("http")', 'require("_http_common").parsers.list.length > 0', STAYS],
  [
    "a listener on an idle socket",
    'const s = await connect(); s.on("data", tick).on("close", tick).unref().write("GET /hold HTTP/1.1\\r\\nHost: a\\r\\n\\r\\n"); await text("/held")',
    'await ticks(() => text("/poke"))',
    STAYS,
  ],
  [
    "a socket's timeout",
    'const s = new (require("net").Socket)(); s.on("timeout", () => { tick(); s.setTimeout(1); }).setTimeout(1)',
    "await ticks()",
    STAYS,
  ],
  [
    "a refreshed timer",
    "const t = setTimeout(tick, 1).unref(); await later(5); for (let n = 0; n < 1100; n++) clearTimeout(setTimeout(tick).unref()); t._onTimeout = () => { tick(); t.refresh(); }; t.refresh()",
    "await ticks()",
    STAYS,
  ],
  [
    "the cached date",
    'const real = Date.prototype.toUTCString; Date.prototype.toUTCString = () => "leak"; head(200); Date.prototype.toUTCString = real',
    'head(200).includes("leak")',
    STAYS,
    process.binding("natives")["internal/http"].includes(".toUTCString()"),
  ],
  [
    "a status line",
    'const codes = require("http").STATUS_CODES, was = codes[418]; codes[418] = "leak"; const line = head(418); codes[418] = was',
    '(typeof line === "string" ? line : head(418)).includes("leak")',
    RETIRES,
  ],
  [
    "the family setting",
    'require("net").setDefaultAutoSelectFamily(false)',
    '!require("net").getDefaultAutoSelectFamily()',
    STAYS,
  ],
  [
    "the family timeout",
    'require("net").setDefaultAutoSelectFamilyAttemptTimeout(77)',
    'require("net").getDefaultAutoSelectFamilyAttemptTimeout() === 77',
    STAYS,
  ],
  [
    "the limit of parsers",
    'require("http").setMaxIdleHTTPParsers(3)',
    'require("_http_common").parsers.max === 3',
    RETIRES,
  ],
  [
    "a listener on the agent",
    'require("https").globalAgent.on("x", tick)',
    'require("https").globalAgent.listenerCount("x") > 0',
  ],
  [
    "another agent",
    'require("_http_agent").globalAgent = { leak: 1 }',
    '"leak" in require("http").globalAgent',
  ],
  [
    "a default of tls",
    'require("tls").DEFAULT_MIN_VERSION = "TLSv1.3"',
    'require("tls").DEFAULT_MIN_VERSION === "TLSv1.3"',
  ],
  [
    "the trusted certificates",
    'const tls = require("tls"); tls.setDefaultCACertificates([])',
    'require("tls").getCACertificates().length === 0',
    RETIRES,
    "setDefaultCACertificates" in tls,
  ],
  [
    "the DNS servers",
    'require("dns").setServers(["127.0.0.9"])',
    'require("dns").getServers()[0] === "127.0.0.9"',
    RETIRES,
  ],
  [
    "the DNS order, by promises",
    'require("dns").promises.setDefaultResultOrder("ipv4first")',
    'require("dns").getDefaultResultOrder() === "ipv4first"',
    RETIRES,
  ],
  [
    "a subscriber",
    'channels().channel("net.client.socket").subscribe(tick)',
    'channels().hasSubscribers("net.client.socket")',
    STAYS,
  ],
  [
    "a tracing subscriber",
    'channels().tracingChannel("t").subscribe({ end: tick })',
    'channels().hasSubscribers("tracing:t:end")',
    STAYS,
  ],
  ["a bound store", 'channels().channel("s").bindStore({})', 'channels().hasSubscribers("s")', STAYS],
  [
    "a patched channel",
    'channels().channel("net.client.socket").leak = 1',
    '"leak" in channels().channel("net.client.socket")',
    RETIRES,
  ],
  ["the dispatcher", "await text()", "DISPATCHER in globalThis", STAYS],
  [
    "a listener on the dispatcher",
    'new Headers(); globalThis[DISPATCHER].on("connect", tick)',
    'await ticks(() => text("/close"))',
    STAYS,
  ],
  [
    "another dispatcher",
    'await text(); globalThis[DISPATCHER] = { dispatch() { throw new Error("leak"); } }',
    "await text().then(() => false, () => true)",
    STAYS,
  ],
  [
    "a connection of fetch",
    'await text("/mark"); await later(5)',
    '(await text("/marked")) === "true"',
    STAYS,
  ],
  [
    "a timing of fetch",
    "await text(); await later(5)",
    'performance.getEntriesByType("resource").length > 0',
    STAYS,
  ],
  ["another class of fetch", "globalThis.Response = { leak: 1 }", '"leak" in Response', STAYS],
  [
    "a response's prototype",
    "Object.getPrototypeOf(await fetch(URL_)).leak = 1",
    '"leak" in Response.prototype',
  ],
  [
    "a finalizer",
    "const r = new FinalizationRegistry(() => { tick(); r.register({}); }); r.register({}); new (class extends class { constructor() { return process; } } { #keepsAlive = r; })()",
    "await ticks(collect)",
    STAYS,
  ],
  [
    "a UDP socket",
    'const s = require("dgram").createSocket("udp4"); await new Promise((done) => s.bind(0, "127.0.0.1", done)); s.close()',
    'typeof s === "object"',
    RETIRES,
  ],
  ["an HTTP/2 server", 'const s = require("http2").createServer()', 'typeof s === "object"', RETIRES],
  // After a retirement, so that fetch has no clock yet.
  [
    "a fake timer as the clock of fetch",
    "new Headers(); const real = setTimeout; globalThis.setTimeout = () => ({ refresh() {}, unref() {} }); await text(); globalThis.setTimeout = real",
    'typeof real === "function"',
    RETIRES,
  ],
];

const ALIASES = [
  "_http_agent",
  "_http_client",
  "_http_common",
  "_http_incoming",
  "_http_outgoing",
  "_http_server",
];
const MODULES = [
  "tty",
  "net",
  "http",
  "https",
  "tls",
  "dns",
  "dns/promises",
  "http2",
  "dgram",
  "diagnostics_channel",
];

/** Ordinary uses, each with an expression that must be true. All keep their host. */
export const USES = [
  ["loading", [...MODULES, ...ALIASES].map((name) => `await import("node:${name}")`).join(";"), "true"],
  [
    "a server and fetch",
    `const server = require("http").createServer((_, res) => res.end("hi"));
     await new Promise((done) => server.listen(0, "127.0.0.1", done));
     const body = await (await fetch("http://127.0.0.1:" + server.address().port)).text(); server.close()`,
    'body === "hi"',
  ],
  ["a body that is never read", "const { ok } = await fetch(URL_)", "ok"],
  [
    "a timeout of fetch, after other files have used its clock",
    `new Headers(); const dispatcher = new globalThis[DISPATCHER].constructor({ headersTimeout: 1 });
     const error = await fetch(URL_ + "/never", { dispatcher }).catch((error) => error)`,
    'error.cause.code === "UND_ERR_HEADERS_TIMEOUT"',
  ],
  [
    "a lookup",
    'const { address } = await require("dns").promises.lookup("127.0.0.1")',
    'address === "127.0.0.1"',
  ],
];

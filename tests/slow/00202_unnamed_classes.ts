// An instance leads to its class. Each row is the first of a new host to get one, and never names the class.
import { TESTEQ } from "dut";
import { EXITS, LACKS, Project } from "../support/project.ts";

const closed = (make) => `((opened) => (opened.close(), opened))(${make})`;
const INSTANCES = {
  "an error of the web": "(() => { try { atob('*'); } catch (error) { return error; } })()",
  "the process": "process",
  "standard output": "process.stdout",
  "the console's stream": "console._stderr",
  "standard input": "process.stdin",
  "a buffer": 'require("fs").readFileSync("Makefile")',
  "a mark": 'performance.mark("a")',
  "a signal": "new AbortController().signal",
  "a message port": closed("new MessageChannel().port1"),
  "a blob's stream": "new Blob([]).stream()",
  "a file's slice": 'new File([], "a").slice()',
  "a stream's writer": "new TransformStream().writable.getWriter()",
  "a key": 'await crypto.subtle.generateKey({ name: "HMAC", hash: "SHA-1" }, true, ["sign"])',
  "a file's stream": closed('require("fs").createWriteStream("/dev/null")'),
  "an open folder": closed('await require("fs/promises").opendir(".")'),
  "a stream's decoder": 'new (require("stream").Readable)({ encoding: "utf8" })._readableState.decoder',
  "a file's lines":
    'await require("fs/promises").open("Makefile").then((handle) => handle.readLines()).then((lines) => (lines.close(), lines.input.destroy(), lines))',
  "an emitter's resource":
    'Object.getPrototypeOf(Object.getPrototypeOf(new (require("events").EventEmitterAsyncResource)({ name: "a" }).asyncResource))',
  "a secret key": 'require("crypto").createSecretKey("a")',
  "a public key": 'require("crypto").generateKeyPairSync("ed25519").publicKey',
  "a type's parameters": 'new (require("util").MIMEType)("a/b").params',
};

const file = (body) => `import { TESTEQ } from "dut";\n${body}\n`;
const files = Object.entries(INSTANCES).flatMap(([name, make], index) => [
  [
    `tests/${10 + index}1_leak.ts`,
    file(`(${make}).constructor.prototype.leak = 1; TESTEQ("leaks", (${make}).leak, 1);`),
  ],
  [
    `tests/${10 + index}2_look.ts`,
    file(`TESTEQ("${name}", (${make}).leak, undefined); process.title = "used";`),
  ],
]);
const run = await new Project(Object.fromEntries(files)).make("-k", "dut_test", "DUT_EXPLAIN=1");
TESTEQ("no class keeps what a file put on it", run.all.match(/^not ok.*/gm), null);
EXITS("and all ran", run, 0);
TESTEQ("no host retires for that", run.stderr.match(/.*_leak.ts retired.*/g), null);

const spying = await new Project({
  "tests/1_spy.ts": file(`const { includes } = Array.prototype; let calls = 0;
    Array.prototype.includes = function (...args) { calls++; return includes.apply(this, args); };
    console.log(Buffer.name);
    Array.prototype.includes = includes;
    TESTEQ("calls", calls, 0);`),
  "tests/2_next.ts": file('TESTEQ("next", 1, 1);'),
}).make("dut_test", "DUT_EXPLAIN=1");
EXITS("a test's own method of arrays is not called by the snapshot", spying, 0);
LACKS("and its host stays", spying.stderr, "retired");

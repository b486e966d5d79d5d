// dut_changed: what counts as an input.
import { rmSync } from "node:fs";
import { TESTEQ } from "dut";
import { eventually } from "../support/processes.ts";
import { CLI, CONTAINS, INCLUDE, LACKS, Project, source } from "../support/project.ts";

const test = (body) => source(`import fs from "node:fs";\n${body}\nPASS("end");`);
const ran = ({ tap }) => tap.comments.flatMap((line) => /^tests\/\d+_(.*)\.\w+$/.exec(line)?.[1] ?? []);

const small = new Project({
  "tests/1_a.ts": source('TESTEQ("a", process.env.BREAK, undefined);'),
  "tests/2_hold.sh":
    '#!/bin/sh\n[ "$BREAK" ] && : >held; while [ -e held ]; do sleep 0.05; done; echo ok; echo 1..1',
});
const inSmall = (env, ...args) => small.run(process.execPath, [CLI, "changed", ...args], env);
await inSmall({});
TESTEQ("a pass is reused", ran(await inSmall({})), ["hold"]);
const killed = inSmall({ BREAK: "1" }, "-k");
await eventually(() => small.has("held"));
killed.child.kill("SIGKILL");
rmSync(small.path("held"));
await killed;
TESTEQ("but not after a failure in a run that was killed", ran(await inSmall({})), ["a", "hold"]);
TESTEQ("nor in a second round", ran(await inSmall({}, "--only=1", "--repeat=2")), ["a"]);
const natives = {};
for (const [name, value] of Object.entries({ TZ: "Pacific/Chatham", NODE_DEBUG: "none", LC_TIME: "POSIX" })) {
  natives[name] = value;
  TESTEQ(`${name} counts, though no test reads it`, ran(await inSmall(natives, "--only=1")), ["a"]);
}
await inSmall({}, "--only=1", "--wrap=env");
TESTEQ("what a wrapper reads is not known", ran(await inSmall({}, "--only=1", "--wrap=env")), ["a"]);
const withFile = ["--only=1", "--ld-flags=--env-file=variables"];
small.write({ variables: "" });
await inSmall({}, ...withFile);
TESTEQ("nor what Node reads for a flag", ran(await inSmall({}, ...withFile)), ["a"]);

// Each row: a file, and the edit that must make it, and no other, run again.
const INPUTS = {
  import: ['import "../src/a.ts";', { "src/deep.ts": "export {}; 2;" }],
  shadowed: ['import "../src/b";', { "src/b.ts": "" }],
  dynamic: ['await import("../src/" + "c.ts");', { "src/c.ts": "2;" }],
  missingImport: ['await import("../src/none.ts").catch(() => {});', { "src/none.ts": "" }],
  package: ['require("pkg");', { "node_modules/pkg/index.js": "2;" }],
  file: ['fs.readFileSync("data/file");', { "data/file": "2" }],
  promise: [
    'await fs.promises.readFile(new URL("../data/promise", import.meta.url));',
    { "data/promise": "2" },
  ],
  stream: ['for await (const _ of fs.createReadStream("data/stream"));', { "data/stream": "2" }],
  missing: ['fs.existsSync("data/missing");', { "data/missing": "" }],
  folder: ['fs.readdirSync("list", { recursive: true });', { "list/below/new": "" }],
  output: ['fs.writeFileSync("data/output", "1"); fs.readFileSync("data/output");', { "data/output": "2" }],
  worker: [
    'await new Promise((done) => new (require("worker_threads").Worker)("./src/worker.ts").on("exit", done));',
    { "data/worker": "2" },
  ],
  signal: [
    'await TESTSIG("a", () => { fs.readFileSync("data/signal"); process.abort(); }, "SIGABRT");',
    { "data/signal": "2" },
  ],
  argument: ['await require("dut/shell").$`./tool data/argument ${"a b"}`;', { "data/argument": "2" }],
  variable: ["process.env.CHOSEN;", {}],
  scratch: [
    'const dir = fs.mkdtempSync(require("os").tmpdir() + "/x"); fs.appendFileSync(dir + "/a", ""); fs.rmSync(dir, { recursive: true });',
  ],
  copy: [
    'TEST("a", { dir: tempDir }, ({ dir }) => PASS(`${fs.cpSync("tree", dir, { recursive: true })}`));',
    { "tree/leaf": "2" },
  ],
  stat: ['fs.statSync("data/stat");', { "data/stat": "longer" }],
  lstat: ['await fs.promises.lstat("data/lstat");', { "data/lstat": "longer" }],
  opendir: ['fs.opendirSync("opened").closeSync();', { "opened/new": "" }],
  bytes: ['fs.readFileSync(new TextEncoder().encode("data/bytes"));', { "data/bytes": "2" }],
  behindLink: ['fs.readFileSync("shortcut/../behind");', { "far/behind": "2" }],
  failedWrite: [
    'try { fs.writeFileSync("data/kept", 1); } catch {} fs.readFileSync("data/kept");',
    { "data/kept": "2" },
  ],
  handle: [
    'const h = await fs.promises.open("data/handle"); await h.stat(); await h.close();',
    { "data/handle": "1;" },
  ],
  fstat: [
    'const fd = fs.openSync("data/fstat"); fs.fstatSync(fd); fs.closeSync(fd);',
    { "data/fstat": "1;" },
  ],
  load: ['require("module")._load(process.cwd() + "/src/load.js");', { "src/load.js": "2;" }],
  resolve: [
    'try { require("module")._resolveFilename("./src/missing.js"); } catch {}',
    { "src/missing.js": "" },
  ],
  clone: ['TESTEQ("clones", typeof structuredClone(process.env).PATH, "string");'],
};
const ALWAYS = {
  program: 'require("child_process").execFileSync("true");',
  pipeline: 'require("child_process").execSync("./tool | cat");',
  server: 'const server = require("http").createServer().listen(0, "127.0.0.1", () => server.close());',
  link: 'TEST("a", { dir: tempDir }, ({ dir }) => PASS(`${fs.symlinkSync(process.cwd(), dir + "/l")}`));',
  counter: 'fs.appendFileSync("data/counter", "x");',
  findPath: 'require("module")._findPath(process.cwd() + "/src/b.js");',
  descriptor: 'const fd = fs.openSync("data/mode"); fs.fchmodSync(fd, 0o644); fs.closeSync(fd);',
  method: 'const h = await fs.promises.open("data/mode"); await h.chmod(0o644); await h.close();',
  hardLink: 'fs.rmSync("data/hard", { force: true }); fs.linkSync("data/mode", "data/hard");',
  manyChecks: 'for (let n = 0; n < 20_000; n++) PASS("p");',
  manyPaths: "for (let n = 0; n <= 20_000; n++) fs.existsSync(`data/absent${n}`);",
  oddName: "fs.existsSync(Buffer.from([0xff]));",
  copiedLink: 'TEST("a", { dir: tempDir }, ({ dir }) => PASS(`${fs.cpSync("shortcut", dir + "/l")}`));',
  walkedLink: 'fs.readdirSync("linked", { recursive: true });',
  folderArgument: 'require("child_process").execFileSync("./tool", ["data"]);',
  vmImport:
    'new (require("vm").Script)("1", { importModuleDynamically: require("vm").constants.USE_MAIN_CONTEXT_DEFAULT_LOADER });',
  litter: 'fs.mkdtempSync("data/litter");',
  device: 'fs.closeSync(fs.openSync("/dev/urandom"));',
};
const bodies = [...Object.entries(INPUTS).map(([name, [body]]) => [name, body]), ...Object.entries(ALWAYS)];
const edits = Object.assign({}, ...Object.values(INPUTS).map(([, edit]) => edit));
const project = new Project({
  Makefile: `DUT_OBJS = tool\n${INCLUDE}`,
  "linked/below": { link: "../far" },
  ...Object.fromEntries(
    Object.keys(edits).flatMap((name) => (/none|missing|new|b\.ts/.test(name) ? [] : [[name, "1;"]])),
  ),
  ...Object.fromEntries(bodies.map(([name, body], index) => [`tests/${10 + index}_${name}.ts`, test(body)])),
  "tests/80_dependent.ts": `// dut-needs: 15\n${test("")}`,
  "tests/90_script.sh": "#!/bin/sh\necho ok; echo 1..1",
  "src/a.ts": 'import "./deep.ts";',
  "src/b.js": "",
  "src/worker.ts": 'require("fs").readFileSync("data/worker");',
  "list/below/old": "",
  "opened/old": "",
  "data/mode": "",
  "far/away/old": "",
  shortcut: { link: "far/away" },
  tool: "#!/bin/sh\n",
});
const always = [...Object.keys(ALWAYS), "script"];
// The files that always run cost a host each, so only the first two runs have them.
const followed = `DUT_ONLY=10-${9 + Object.keys(INPUTS).length} 80`;
const changed = async (env = {}, ...args) => {
  const run = await project.run("make", ["dut_changed", followed, ...args], env);
  CONTAINS("dut_changed passes", run.all, " passed, 0 failed");
  return ran(run);
};

const whole = await project.make("dut_test");
const again = await project.make("dut_changed", "DUT_EXPLAIN=1");
TESTEQ("after dut_test, only what dut cannot follow runs", ran(again), always);
TESTEQ("the reused checks are in the report", again.names, whole.names);
CONTAINS("and are marked", again.stdout, "# tests/10_import.ts (reused)\n");
CONTAINS("DUT_EXPLAIN says why a file runs", again.stderr, "_server.ts runs: it opens a socket");
project.write({ "src/deep.ts": "1;", "data/file": "1;", "data/unread": "" });
TESTEQ("the same bytes, saved again, are no change", await changed(), []);
project.write(edits);
const edited = Object.keys(INPUTS).filter((name) => INPUTS[name][1] && name !== "variable");
TESTEQ("each kind of input makes its file run, and what needs that", await changed(), [
  ...edited,
  "dependent",
]);
// Starting a program hands it the whole environment, and so does cloning it.
TESTEQ("a variable that is not read does not count", await changed({ OTHER: "1" }), ["argument", "clone"]);
TESTEQ("one that is read does", await changed({ OTHER: "1", CHOSEN: "secret-value" }), [
  "argument",
  "variable",
  "clone",
]);
LACKS("its value is not stored", project.read(".dut/dut-results/last.json"), "secret-value");
project.write({ "tests/70_cd.ts": test('process.chdir("list/below");') });
await changed({}, "DUT_ONLY=70");
rmSync(project.path("list"), { recursive: true });
CONTAINS(
  "the folder that a file enters counts",
  (await project.make("dut_changed", "DUT_ONLY=70")).stdout,
  "ENOENT",
);
const few = "DUT_ONLY=10-11";
TESTEQ("a setting counts", await changed({}, few, "DUT_EPSILON=0.1"), ["import", "shadowed"]);
project.write({ tool: "#!/bin/sh\n:" });
TESTEQ("DUT_OBJS count", await changed({}, few, "DUT_EPSILON=0.1"), ["import", "shadowed"]);
project.write({ ".dut/dut-results/last.json": project.read(".dut/dut-results/last.json").slice(0, -9) });
TESTEQ("damaged results are dropped", await changed({}, few, "DUT_EPSILON=0.1"), ["import", "shadowed"]);
LACKS("dut_test reuses nothing", (await project.make("dut_test", few, "DUT_EPSILON=0.1")).stdout, "reused");

const effects = new Project({
  "tests/1_clean.ts": test('fs.rmSync("errors.log", { force: true });'),
  "tests/2_work.ts": test('fs.appendFileSync("errors.log", "broken");'),
  "tests/3_check.ts": test('TESTEQ("nothing was logged", fs.existsSync("errors.log"), false);'),
});
await effects.dut("test");
TESTEQ("a write is not skipped", (await effects.dut("changed")).failure?.name, "nothing was logged");

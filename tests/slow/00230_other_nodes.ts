// What differs between the Nodes that dut knows, and what it does on one that it does not.
import { TESTEQ } from "dut";
import { falseAssumption } from "../../dut/host/node/private-parts.ts";
import { sourceOf } from "../../dut/host/node/sources.ts";
import { watchOthers } from "../../dut/host/node/unaccounted.ts";
import { CONTAINS, EXITS, LACKS, Project, source } from "../support/project.ts";
import { pathWithNode } from "../support/runner-versions.ts";

const PID = source("PASS(String(process.pid));");
const on = (major, files) => new Project(files).setEnv({ PATH: pathWithNode(major) });

const unknown = on(25, {
  "tests/1_a.ts": PID,
  "tests/2_b.ts": PID,
  "tests/3_c.ts": source('CHECK(!require("node:util").types.isProxy(process.env));'),
});
const first = await unknown.make("dut_changed", "DUT_STRICT=1");
EXITS("an unknown Node runs the tests, unpatched", first, 0);
TESTEQ("each file has a process", new Set(first.names.slice(0, 2)).size, 2);
TESTEQ("dut says so once", first.stderr.match(/note: dut does not know Node 25/g).length, 1);
LACKS("and reuses no result", (await unknown.make("dut_changed")).stdout, "(reused)");

const FETCH = source(`const server = require("node:http").createServer((_, response) => response.end("pong"));
server.listen(0, "127.0.0.1", async () => {
  const text = await (await fetch("http://127.0.0.1:" + server.address().port)).text();
  server.closeAllConnections(); server.close(); TESTEQ(String(process.pid), text, "pong");
});`);
const newest = on(26, {
  "tests/1_a.ts": FETCH,
  "tests/2_b.ts": FETCH,
  "tests/3_lock.ts": source(
    'await new Promise((held) => navigator.locks.request("a", () => (held(), new Promise(() => {})))); PASS("held");',
  ),
  "tests/4_limit.ts": source(
    'require("node:zlib").setMaxZipContentSize(1); TESTEQ("free", await navigator.locks.request("a", { ifAvailable: true }, Boolean), true);',
  ),
  "tests/5_own.ts": `// dut-loader: node\n${PID}`,
  "tests/7_last.ts": PID,
  "tests/6_snapshot.mjs": 'import { test } from "node:test"; test("a", (t) => t.assert.snapshot(1));',
});
const run = await newest.make("dut_test", "DUT_EXPLAIN=1", "DUT_UPDATE=1");
EXITS("Node 26", run, 0);
TESTEQ("fetch works twice in one host", run.names[1], run.names[0]);
CONTAINS("a lock retires its host", run.stderr, "3_lock.ts retired its host: it used navigator.locks");
CONTAINS(
  "so does a function that dut has not accounted for",
  run.stderr,
  "it used zlib.setMaxZipContentSize",
);
LACKS("Node's own loader draws no warning", run.all, /deprecat/i);
TESTEQ("DUT_UPDATE writes node:test's snapshots", newest.has("tests/6_snapshot.mjs.snapshot"), true);

const [owner, used] = [{ old() {}, call() {}, part: {} }, []];
watchOthers(owner, "old", (name) => used.push(name));
TESTEQ(
  "only new members are watched",
  [owner.old(), owner.call(), owner.part, used],
  [undefined, undefined, {}, ["call", "part"]],
);
CONTAINS(
  "a private name that Node has changed is found",
  String(falseAssumption("start", (id) => sourceOf(id)?.replaceAll("_onTimeout", "_callback"))),
  "lacks this._onTimeout",
);

const PROTOTYPES =
  "[[].values().drop(0), Iterator.from({ next() {} }), new Intl.Segmenter().segment(''), new Headers().keys()].map(Object.getPrototypeOf)";
const marking = on(26, {
  "tests/1_a.ts": source(`for (const prototype of ${PROTOTYPES}) prototype.mark = 1; PASS("marked");`),
  "tests/2_b.ts": source(`TESTEQ("no mark", ${PROTOTYPES}.filter(({ mark }) => mark).length, 0);`),
});
EXITS("prototypes that only an instance leads to are put back", await marking.make("dut_test"), 0);

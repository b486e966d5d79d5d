// DUT_LOADER=node and `// dut-loader: node`. No project here has dut installed, or a "type".
import { TESTEQ } from "dut";
import { CONTAINS, EXITS, PASSING, Project, source } from "../support/project.ts";
import { checkRows } from "../support/rows.ts";

const files = {
  "src/add.ts": "export const add = (a: number, b: number): number => a + b;",
  "src/data.json": '{ "n": 1 }',
  "src/waits.ts": "export const late: number = await Promise.resolve(7);",
  "src/broken.mjs": "export {};\nconst a = ;",
  "src/plain.mjs": "export const f = () => 1;",
  "src/no-suffix.mjs": '\nimport "./plain";',
  "src/no-attribute.mjs": 'import "./data.json";',
  "src/requires.mjs": 'require("node:fs");',
  "src/exports.cjs": "export const a = 1;",
  "src/guesses.cjs": 'require("./add");',
  "src/job.ts": 'import { PASS } from "dut"; const name: string = "in a worker"; PASS(name);',
  "lib.ts": "globalThis.fromLibrary = 1 as number;",
  "setup.ts": 'export function setup(): void { process.env.FROM_SETUP = "yes"; }',
};

await checkRows(
  {
    "CommonJS TypeScript is the main module, after the libraries and the set-up": [
      `import { add } from "../src/add.js"; import "dut/mock";
      TESTEQ("all", [add(1, 2), require.main === module, fromLibrary, process.env.FROM_SETUP], [3, true, 1, "yes"]);
      export function test_exported() { CHECK(add(1, 1) === 2); }`,
      ["+all", "+test_exported > add(1, 1) === 2"],
    ],
    "a top-level await, a signal and a worker": [
      `import { add } from "../src/add"; import data from "../src/data.json"; import { Worker } from "node:worker_threads";
      await TESTSIG("aborts", () => process.abort(), "SIGABRT");
      await new Promise((done) => new Worker("./src/job.ts").on("exit", done));
      TESTEQ("wrong", add(data.n, 1), 3);`,
      ["+aborts", "+in a worker", "-wrong"],
      "FILE:5:7",
    ],
    "a top-level await in an import": [
      'import { late } from "../src/waits.ts"; TESTEQ("late", late, 7);',
      ["+late"],
    ],
    "JavaScript has Node's strictness": [
      `for (const name of ["no-suffix.mjs", "no-attribute.mjs", "requires.mjs", "exports.cjs", "guesses.cjs"])
        TESTEQ(name, await import("../src/" + name).then(() => "loaded", () => "refused"), "refused");`,
      ["+no-suffix.mjs", "+no-attribute.mjs", "+requires.mjs", "+exports.cjs", "+guesses.cjs"],
    ],
    "a missing module has its place": [
      'import "../src/no-suffix.mjs"; await 0;',
      ["-FILE: did not compile"],
      "src/no-suffix.mjs:2:8",
    ],
    "so has an ES module that Node cannot parse": [
      'import "../src/broken.mjs"; await 0;',
      ["-FILE: did not compile"],
      "src/broken.mjs:2:11",
    ],
    "so has bad syntax": ["const a = ;", ["-FILE: did not compile"], "FILE:2:11"],
    "a mock of a built-in module reaches a named import": [
      'import { spy } from "dut/mock"; import os, { tmpdir } from "node:os"; await 0; spy(os, "tmpdir").returns("x"); TESTEQ("a", tmpdir(), "x");',
      ["+a"],
    ],
    "a module mock is refused": [
      'import { mock } from "dut/mock"; import * as plain from "../src/plain.mjs"; await 0; mock(plain, "f");',
      ["-wrong call: cannot mock f…"],
    ],
    "a call that nothing awaits, and that never ends": [
      'async function main() { PASS("a"); await new Promise(() => {}); FAIL("b"); }\nmain();',
      ["+a", "-FILE: never finished"],
      "main() is not awaited",
    ],
    "one that ends, beside one that is kept": [
      'async function main() { await 0; PASS("a"); }\nmain();\nasync function serve() { PASS("b"); await new Promise(() => {}); }\nconst kept = serve(); await 0;',
      ["+b", "+a"],
    ],
    "an await that never ends": ['PASS("a"); await new Promise(() => {});', ["+a", "-FILE: never finished"]],
  },
  { files, flags: ["--loader=node", "--ld-libs=lib.ts", "--setup=setup.ts"] },
);

const mixed = new Project({
  "src/b.ts": 'export const b: string = "undefined";',
  "src/a.js": "exports.a = 1;",
  "tests/10_own.ts": source('import "../src/a.js"; PASS("fine");'),
  "tests/20_node.mjs": `// dut-loader: node
    import test from "node:test"; import assert from "node:assert"; import { b } from "../src/b.ts";
    test("no require", () => assert.equal(typeof require, b));`,
  "tests/30_node.cjs": '// dut-loader: node\nrequire("dut").PASS("fine");',
});
const covered = await mixed.dut("coverage");
EXITS("a comment chooses for one file, of any framework", covered, 0);
CONTAINS("coverage says what it misses", covered.stderr, "coverage does not reach tests/30_node.cjs");
const changed = await mixed.dut("changed", "--explain", "--only=10,30");
TESTEQ("dut_changed always runs such a file", changed.stderr.match(/\S+ runs: Node's own loader/g), [
  "tests/30_node.cjs runs: Node's own loader",
]);

for (const [name, content, flags, message] of [
  ["10_a.ts", PASSING, ["coverage", "--loader=node"], "coverage and DUT_LOADER=node do not go together"],
  ["10_a.ts", PASSING, ["test", "--loader=node", "--cc-flags=--minify"], "DUT_CC_FLAGS and DUT_LOADER=node"],
  ["10_a.ts", "// dut-loader: bun", ["test"], "dut-loader: bun is wrong: it must be dut or node"],
  ["10_a.sh", "#!/bin/sh\n# dut-loader: node", ["test"], "is a program"],
]) {
  const run = await new Project({ [`tests/${name}`]: content }).dut(...flags);
  CONTAINS(`refused: ${message}`, `${run.status} ${run.stderr}`, new RegExp(`^2 .*${message}`));
}

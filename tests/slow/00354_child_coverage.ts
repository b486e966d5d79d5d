// The coverage of child processes. The oracle is what dut's own counters make of the same code in a host.

import { TESTEQ, TESTEQS } from "dut";
import { KNOWN_MAJORS } from "../../dut/shared/node-version.ts";
import { CONTAINS, EXITS, INCLUDE, Project, ROOT, source } from "../support/project.ts";
import { pathWithNode } from "../support/runner-versions.ts";

const code = (type) => `// Größe: 😀
${type && "interface Shape { side: number }"}
export const curried = (a${type}) => (b${type}) => a + b;
export function sign(n${type}) {
  if (n < 0) return "negative";
  if (n === 0) {
    return "zero";
  } else if (n > 100) {
    return "large";
  }
  return n % 2 ? "odd" : "even";
}
export function never(n${type}) {
  return n && 1;
}
class Box {
  get size() { return 1; }
  static async open() {
    await 0;
    return new Box();
  }
}
for (const n of [-1, 1, 3]) {
  switch (sign(n)) {
    case "odd":
      curried(n || 7);
      break;
    case "zero":
      never(n);
  }
}
Box.open();
`;
const [JS, TS] = [code(""), code(": number")];
const starting = (...args) =>
  source(`import { execFileSync } from "node:child_process";
execFileSync(process.execPath, ${JSON.stringify(args)}, { env: { PATH: process.env.PATH } }); PASS("ran");`);
const BIN = `${ROOT}/node_modules`;
const built = (command) => `DUT_OBJS = dist/a.js\n${INCLUDE}dist/a.js: ; ${command}\n`;

async function lcovOf(files, env = {}) {
  const project = new Project({ "package.json": '{ "type": "module" }', ...files }).setEnv(env);
  const run = await project.make("-s", "dut_coverage");
  return run.status === 0 ? project.read(".dut/dut-coverage/lcov.info") : run.all;
}
const inHost = (name, text) =>
  lcovOf({ [`src/${name}`]: text, "tests/1_a.ts": source(`import "../src/${name}"; PASS("ran");`) });
const [ofJs, ofTs] = await Promise.all([inHost("a.js", JS), inHost("a.ts", TS)]);
CONTAINS("the oracle has lines that ran twice, and lines that never ran", ofJs, /^DA:7,0\n[\s\S]*^DA:11,2$/m);

for (const [name, wanted, files, env] of [
  ["JavaScript", ofJs, { "src/a.js": JS, "tests/1_a.ts": starting("src/a.js") }],
  [
    "with a byte-order mark and CRLF",
    ofJs,
    { "src/a.js": `\ufeff${JS.replaceAll("\n", "\r\n")}`, "tests/1_a.ts": starting("src/a.js") },
  ],
  [
    "under a script",
    ofJs,
    { "src/a.js": JS, "tests/1_a.sh": "#!/bin/sh\nnode src/a.js; echo ok; echo 1..1\n" },
  ],
  [
    "under DUT_SETUP",
    ofJs,
    {
      "src/a.js": JS,
      "tests/setup.ts": 'export const setup = () => require("child_process").execSync("node src/a.js");',
      "tests/1_a.ts": source('PASS("p");'),
      Makefile: `DUT_SETUP = tests/setup.ts\n${INCLUDE}`,
    },
  ],
  [
    "TypeScript under tsx",
    ofTs,
    { "src/a.ts": TS, "tests/1_a.ts": starting("--import", `${BIN}/tsx/dist/loader.mjs`, "src/a.ts") },
  ],
  [
    "TypeScript under Node 24",
    ofTs,
    { "src/a.ts": TS, "tests/1_a.ts": starting("src/a.ts") },
    { PATH: pathWithNode(24) },
  ],
  [
    "built by tsc",
    ofTs,
    {
      "src/a.ts": TS,
      "tests/1_a.ts": starting("dist/a.js"),
      Makefile: built(
        `${BIN}/typescript/bin/tsc --sourceMap --target es2022 --module nodenext --outDir dist src/a.ts`,
      ),
    },
  ],
  [
    "bundled by esbuild",
    ofTs,
    {
      "src/a.ts": TS,
      "tests/1_a.ts": starting("dist/a.js"),
      Makefile: built(`${BIN}/.bin/esbuild --bundle --format=esm --sourcemap --outfile=$@ src/a.ts`),
    },
  ],
  [
    "a worker, which has dut's counters, counts once",
    ofJs,
    {
      "src/a.js": JS,
      "tests/1_a.ts": source(
        'import { Worker } from "node:worker_threads"; await new Promise((done) => new Worker("./src/a.js").on("exit", done)); PASS("ran");',
      ),
    },
  ],
])
  TESTEQS(name, await lcovOf(files, env), wanted);

const common = await lcovOf({
  "src/a.cjs": "#!/usr/bin/env node\nfunction f(a = 1) {\n  return a;\n}\nf();\n",
  "tests/1_a.ts": starting("src/a.cjs"),
});
CONTAINS(
  "CommonJS counts too, but V8 does not see a default value",
  common,
  /^DA:3,1\nDA:5,1\n[\s\S]*^BRDA:2,0,0,0$/m,
);

for (const [map, flag] of [
  ["with", ""],
  ["without", "--sources-content=false"],
]) {
  const stale = new Project({
    "package.json": '{ "type": "module" }',
    "src/a.ts": TS,
    "tests/1_a.ts": starting("dist/a.js"),
    Makefile: built(`${BIN}/.bin/esbuild --sourcemap ${flag} --outfile=$@ src/a.ts`),
  });
  const run = () => stale.make("dut_coverage", "DUT_COVERAGE_MIN=40");
  EXITS(`by a map ${map} the sources, the threshold counts a child's lines`, await run(), 0);
  stale.write({ "src/a.ts": TS.replace("negative", "under it") });
  EXITS("but not for a source that has changed since the build", await run(), 2);
}
const left = await new Project({
  "tests/1_a.ts": source('TESTEQ("p", process.env.NODE_V8_COVERAGE, undefined);'),
}).make("dut_test");
TESTEQ("dut_test has no child count", left.status, 0);

const failing = (status) =>
  source(
    `TESTEQ("status", require("child_process").spawnSync(process.execPath, ["src/main.js"]).status, ${status});`,
  );
for (const major of KNOWN_MAJORS) {
  for (const [end, status, own] of [
    ['throw new Error("no key")', 1, 0],
    ["process.exit(3)", 3, 1],
  ]) {
    const lcov = await lcovOf(
      {
        "src/a.js": `${end};\n`,
        "src/b.js": "console.log(1);\n",
        "src/main.js": 'import "./a.js"; import "./b.js"; console.log(2);\n',
        "tests/1_a.ts": failing(status),
      },
      { PATH: pathWithNode(major) },
    );
    TESTEQ(`Node ${major}: the modules after ${end} do not count`, lcov.match(/^DA:.*/gm), [
      `DA:1,${own}`,
      "DA:1,0",
      "DA:1,0",
    ]);
  }
}

import { dirname } from "node:path";
import { INCLUDE, PASSING, source } from "../support/project.ts";

const passes = (name, body, files, more) => ({ name, body, files, outcome: "passed", ...more });
const imports = (name, specifier, files, more) =>
  passes(name, `import { one } from "${specifier}"; TESTEQ("one", one, 1);`, files, more);

const ONE = "export const one: number = 1;";
const ACCENTS = source('TESTEQ("café", `é\n`, "\\u00e9\\n");\nTESTEQ_WARN("place", 1, 2);');
const utf16 = (text) => Buffer.from(text, "utf16le");
const PATHS = '{ // comment\n"compilerOptions": { "paths": { "@/*": ["./src/*"], }, /* more */ } }';
const ODD = `a b'c"d$e#f%g é\`h;`;

const ADDON = `#include <node_api.h>
NAPI_MODULE_INIT() { napi_value one; napi_create_int32(env, 1, &one); napi_set_named_property(env, exports, "one", one); return exports; }`;
const LINK_FLAGS = process.platform === "darwin" ? "-undefined dynamic_lookup" : "-fPIC";

export const PROJECTS = [
  ...["module", "commonjs", undefined].map((type) =>
    passes(
      `await beside require, with type ${type}`,
      'TESTEQ("both", await require("../src/a.ts").one, 1);',
      { "src/a.ts": ONE, ...(type && { "package.json": `{ "type": "${type}" }` }) },
    ),
  ),
  ...["./a", "./a.js", "./a.ts"].map((specifier) =>
    imports(`an import of ${specifier}`, specifier, { "tests/a.ts": ONE }),
  ),
  imports("a source beside tsc's stale output", "./a.js", {
    "tests/a.ts": ONE,
    "tests/a.js": "export const one = 0;",
  }),
  imports("a folder's index", "../src", { "src/index.ts": ONE }),
  imports("tsconfig paths, with comments and a byte-order mark", "@/a", {
    "src/a.ts": ONE,
    "tsconfig.json": `\ufeff${PATHS}`,
  }),
  imports("a tsconfig.json in UTF-16", "@/a", { "src/a.ts": ONE, "tsconfig.json": utf16(`\ufeff${PATHS}`) }),
  imports("package imports", "#a", {
    "src/a.ts": ONE,
    "package.json": '\ufeff{ "imports": { "#*": "./src/*.js" } }',
  }),
  imports("JSON", "./a.json", { "tests/a.json": '\ufeff{ "one": 1 }' }),
  passes("JSON with an attribute", 'import a from "./a.json" with { type: "json" }; TESTEQ("a", a, [1]);', {
    "tests/a.json": "[1]",
  }),
  imports("a cycle through an index", "../src", {
    "src/index.ts": 'export * from "./a"; export * from "./b"; export { Shape } from "./b";',
    "src/a.ts": "export class Base { static n = 1 }",
    "src/b.ts":
      'import { Base } from "."; export interface Shape {} export const one = class extends Base {}.n;',
  }),
  imports("a linked workspace package", "lib", {
    "node_modules/lib": { link: "../packages/lib" },
    "packages/lib/package.json": '{ "exports": "./main.ts" }',
    "packages/lib/main.ts": ONE,
  }),
  passes(
    "an ESM-only package",
    'import { one } from "e"; TESTEQ("both ways", [one, require("e").one], [1, 1]);',
    {
      "node_modules/e/package.json": '{ "type": "module", "exports": { "default": "./e.js" } }',
      "node_modules/e/e.js": "export const one = 1;",
    },
  ),
  imports("a CommonJS package", "c", { "node_modules/c/index.js": "module.exports = { one: 1 };" }),
  passes("export = and import = require", 'import a from "./a.cts"; TESTEQ("a", a, ["/", "/"]);', {
    "tests/a.cts":
      'import path = require("node:path"); import { sep } from "node:path"; export = [path.sep, sep];',
  }),
  imports("a native addon", "../a.node", {
    "a.c": ADDON,
    Makefile: `DUT_OBJS = a.node\n${INCLUDE}a.node: a.c\n\t@$(CC) -shared ${LINK_FLAGS} -I${dirname(dirname(process.execPath))}/include/node -o $@ $<\n`,
  }),
  passes(
    "enums, namespaces, decorators and using",
    `enum E { A = 2 } namespace N { export const b = 3 } const seen = [];
    const mark = (_, context) => { seen.push(context.name) }; @mark class C {}
    { using r = { [Symbol.dispose]() { seen.push("disposed") } }; }
    TESTEQ("all", [E.A, N.b, C.name, seen], [2, 3, "C", ["C", "disposed"]]);`,
  ),
  imports("JSX", "./a", {
    "tests/a.tsx": "const h = (_, props) => props.n; export const one = <b n={1} />;",
    "tsconfig.json": '{ "compilerOptions": { "jsx": "react", "jsxFactory": "h" } }',
  }),
  passes(
    "emitDecoratorMetadata",
    'let key; class C { @((_, name) => { key = name }) m() {} } TESTEQ("legacy decorators", key, "m");',
    {
      "tsconfig.json":
        '{ "compilerOptions": { "experimentalDecorators": true, "emitDecoratorMetadata": true } }',
    },
    { says: "decorators get no type metadata", alone: true },
  ),
  {
    name: "a tsconfig.json that extends nothing",
    body: 'PASS("a");',
    files: { "tsconfig.json": '{ "extends": "./gone.json" }' },
    outcome: "did not compile",
    says: "gone.json",
    alone: true,
  },
  imports("a helper that reads beside itself", "../src/a", {
    "src/n.txt": "1",
    "src/a.ts": `import { readFileSync as read } from "node:fs";
      export const one = +read(new URL("n.txt", import.meta.url)) * +read(__dirname + "/n.txt");`,
  }),
  passes(
    "a forked TypeScript child",
    'require("node:child_process").fork("src/a.ts", { cwd: __dirname + "/.." }).on("message", (n) => TESTEQ("one", n, 1));',
    { "src/a.ts": "process.send(1 as number);" },
  ),
  ...Object.entries({
    "a byte-order mark": `\ufeff${ACCENTS}`,
    CRLF: ACCENTS.replaceAll("\n", "\r\n"),
    "a shebang": `#!/usr/bin/env tsx\n${ACCENTS.replace("\n", "")}`,
    "UTF-16": utf16(`\ufeff${ACCENTS}`),
    "UTF-16, big-endian": utf16(`\ufeff${ACCENTS}`).swap16(),
    "UTF-16 without a mark": utf16(ACCENTS),
  }).map(([name, text]) =>
    passes(
      `a source with ${name}`,
      undefined,
      { "tests/10_a.ts": text },
      {
        says: ["ok 1 - café", 'at: tests/10_a.ts:4:1\n  source: "TESTEQ_WARN('],
      },
    ),
  ),
  {
    name: "a source in a legacy code page",
    files: { "tests/10_a.ts": Buffer.from(ACCENTS, "latin1") },
    outcome: "did not compile",
    says: "Windows-1252",
    at: "tests/10_a.ts:2:1",
  },
  {
    name: "odd characters in names, and in the rerun command",
    folder: ODD,
    files: {
      "tests/10_a.ts": PASSING,
      [`tests/20_${ODD} (x).ts`]: source('import "./h#%.ts"; FAIL("odd");'),
      "tests/h#%.ts": "",
    },
    act: async (project) => {
      const { stdout } = await project.make("dut_test");
      return project.sh(/^# To run it again: (.*)/m.exec(stdout)[1]);
    },
    outcome: "failed",
    says: "not ok 1 - odd",
    at: `tests/20_${ODD} (x).ts:2:20`,
  },
  {
    name: "a line break in a file's name",
    files: { "tests/10_a\nok 2.ts": source('FAIL("a");') },
    outcome: "failed",
    lacks: /^ok 2/m,
    alone: true,
  },
  passes(
    "an odd tests folder",
    undefined,
    { [`${ODD}/10_a.ts`]: PASSING },
    { args: [`DUT_TESTS_DIR=${ODD.replace("$", "$$$$")}`] },
  ),
  passes(
    "editor leftovers and declarations",
    'PASS("a");',
    Object.fromEntries(
      ["10_a.ts~", ".10_a.ts.swp", "10_a.ts.orig", "10_a.d.ts", ".#10_a.ts"].map((name) => [
        `tests/${name}`,
        "(",
      ]),
    ),
    { says: "1..2\n", lacks: "warning", alone: true },
  ),
  passes("a trailing space in a value", undefined, {
    "t/10_a.ts": PASSING,
    Makefile: `DUT_TESTS_DIR = t  # here\nDUT_NODE = node # too\nDUT_STRICT = 1 # and\n${INCLUDE}`,
  }),
  passes(
    "a test that runs make",
    `const { stdout, stderr } = require("node:child_process").spawnSync("make", ["-C", "inner", "-s", "dut_test"], { encoding: "utf8" });
    TESTEQ("its own settings and slots", stderr, "1 passed, 0 failed\\n");
    TESTEQ("nothing of make's", Object.keys(process.env).filter((name) => /^(MAKE|MFLAGS|DUT__)/.test(name)), []);`,
    { "inner/Makefile": INCLUDE, "inner/tests/5_b.ts": source('TESTEQ_WARN("w", 1, 2); PASS("a");') },
    { args: ["-j4", "-k", "DUT_ONLY=10", "DUT_STRICT=1"] },
  ),
  {
    name: "a misspelt value",
    body: 'PASS("a");',
    args: ["DUT_EPSILON=abc"],
    outcome: "refused",
    says: "DUT_EPSILON=abc is wrong",
  },
  passes(
    "a misspelt variable",
    'PASS("a");',
    {},
    { args: ["DUT_TIMOUT=1"], says: "Did you mean DUT_TIMEOUT?" },
  ),
];

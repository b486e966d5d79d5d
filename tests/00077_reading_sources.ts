// What dut reads before it runs anything: a source's imports, and Node's flags.
import { spawnSync } from "node:child_process";
import { TESTEQ } from "dut";
import { referencesIn } from "../dut/driver/plan/imports.ts";
import { mayPreload, readNodeFlags, readsDataFile, resolverFlags } from "../dut/shared/node-flags.ts";
import { CONTAINS, Project, source } from "./support/project.ts";
import { signs } from "./support/rows.ts";

const SOURCES = {
  "each form of import": [
    'import "a"; import b, { c } from "b"; export * from "c"; import d = require("d"); import(`e`);',
    ["import a", "import b", "import c", "import d", "import e"],
  ],
  "comments between the words": ['import /* a */ x // b\nfrom /* c */ "d";', ["import d"]],
  "a comment that looks like the last import": ['require /* import "a" */ (\n"b"); f(); g();', ["import b"]],
  "white space and code before the last import": [
    'import "a"; f(1, 2, 3); require\n(\n"b"\n);',
    ["import a", "import b"],
  ],
  "a string": ["const text = 'import { it } from \"a\"';", []],
  "a template": ['`\nimport "a";\n${require("b")} require("c")`', ["import b"]],
  "a comment": ['f(); // import "a"\n/*\nimport "b"\n*/', []],
  "a pattern": ['/import "a"/.test(x); /["`]/; import "b";', ["import b"]],
  "a method": ['Array.from("a"); x.require("b"); x?.import("c"); module.require("d");', ["import d"]],
  "only types": [
    'import type { A } from "a"; export type * from "b"; type C = typeof import("c"); import "d";',
    ["type a", "type b", "type c", "import d"],
  ],
  "a default import named type": [
    'import type from "a"; import type, { b } from "b";',
    ["import a", "import b"],
  ],
  "an import after a type": ['export type A = 1;\nimport { b } from "b";', ["import b"]],
  "a worker": [
    'new Worker(new URL("./a.ts", import.meta.url)); new Worker("./b.ts");',
    ["url ./a.ts", "url ./b.ts"],
  ],
  "the text of JSX": ['<p>don\'t import "a" `</p>; import "b";', ["import b"], "a.tsx"],
  "a type parameter beside JSX": ['const same = <T,>(a: T) => a;\nimport "a";', ["import a"], "a.tsx"],
};
for (const [name, [text, wanted, path = "a.ts"]] of Object.entries(SOURCES)) {
  const found = [...referencesIn(path, text)].map(({ kind, specifier }) => `${kind} ${specifier}`);
  TESTEQ(`imports: ${name}`, found, wanted);
}

const NODE_TEST = 'import { test } from "node:test";\ntest("runs", () => {});';
const frameworks = await new Project({
  "tests/1_string.mjs": `${NODE_TEST}\nconst sample = 'import { it } from "vitest";';`,
  "tests/2_type.ts": `${NODE_TEST}\nimport type { Matcher } from "dut";`,
  "tests/3_fixture.mjs": `${NODE_TEST}\nnew URL("../fixture.mjs", import.meta.url);`,
  "fixture.mjs": 'import "vitest";',
}).dut("test", "-k");
TESTEQ("a mention of a framework is no import", signs(frameworks.tap.points), ["+runs", "+runs", "+runs"]);

const fuzzed = await new Project({
  "tsconfig.json": '{ "compilerOptions": { "paths": { "@/*": ["./lib/*"] } } }',
  "lib/property.mts": 'import { FUZZ, boolean } from "dut/random";\nFUZZ("holds", [boolean()], () => true);',
  "tests/1_alias.ts": 'import "@/property.mjs";',
  "tests/2_string.ts": source("FAIL('import \"dut/random\"');"),
}).dut("fuzz", "--fuzz-time=0.05");
TESTEQ("dut_fuzz follows imports as the compiler does", signs(fuzzed.tap.points), ["+holds"]);

// Node is the oracle: each of these either loads the file, or only looks as if it did.
const project = new Project({
  "a b.cjs": "globalThis.level = 1;",
  "a.cjs": "globalThis.level = 1;",
  "tests/1_a.ts": source('TESTEQ("the level", globalThis.level, 1);'),
});
for (const NODE_OPTIONS of [
  '"--require=./a.cjs"',
  '"-r" "./a b.cjs"',
  '--re"quire" ./a.cjs',
  '--title=a  --require  ./a"\\.cjs"',
  '--title="a --require ./a.cjs"',
  '--title="a\\" -r ./a.cjs"',
]) {
  const options = { cwd: project.dir, env: { NODE_OPTIONS }, encoding: "utf8" };
  const { stdout } = spawnSync(process.execPath, ["-p", "globalThis.level === 1"], options);
  TESTEQ(`NODE_OPTIONS=${NODE_OPTIONS}`, `${mayPreload(readNodeFlags(NODE_OPTIONS, []))}\n`, stdout);
}
for (const [flag, reader] of [
  ["--experimental_loader=./a.mjs", mayPreload],
  ["--env_file=.env", mayPreload],
  ["--experimental-config-file=node.json", mayPreload],
  ["--openssl-config=a.cnf", readsDataFile],
  ["--icu_data_dir=a", readsDataFile],
]) {
  const [given, quoted] = [`"${flag}"`, `--title="a ${flag}"`].map((text) => reader(readNodeFlags(text, [])));
  TESTEQ(`${flag} counts, but not inside a value`, [given, quoted], [true, false]);
}
TESTEQ(
  "a word of the command line is not split again",
  resolverFlags(readNodeFlags('-C "a b"', ["--conditions", "c d"])).conditions.slice(1, 3),
  ["a b", "c d"],
);

project.setEnv({ NODE_OPTIONS: '"--require=./a b.cjs"' });
CONTAINS("a quoted preload runs", (await project.dut("test")).all, "1 passed, 0 failed");
project.write({ "a b.cjs": "globalThis.level = 2;" });
CONTAINS("and dut_changed does not trust the pass", (await project.dut("changed")).all, "0 passed, 1 failed");

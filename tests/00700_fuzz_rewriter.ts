// The module rewriter on any source. make dut_fuzz searches on; its saved finds are replayed here.
import { spawnSync } from "node:child_process";
import { compileFunction } from "node:vm";
import { TESTEQ, TESTEXCEPTION } from "dut";
import { array, enumOf, FUZZ, string, tuple } from "dut/random";
import { parse } from "../dut/driver/compile/parse.ts";
import { refuseReservedName } from "../dut/driver/compile/reserved.ts";
import { toFunction } from "../dut/driver/compile/to-function.ts";

const succeeds = (work) => {
  try {
    work();
    return true;
  } catch {
    return false;
  }
};
const nodeAccepts = (input, type) =>
  spawnSync(process.execPath, ["--check", `--input-type=${type}`], { input }).status === 0;
const linesIn = (text) => text.split(/\r\n|[\n\r\u2028\u2029]/).length;

/** What Node can compile, it can compile once rewritten, and each line keeps its place. */
function survives(source, isModule) {
  if (!succeeds(() => refuseReservedName(parse(source, isModule), source))) return true;
  const { code, format } = toFunction(source, isModule, true);
  const compiles = succeeds(() => compileFunction(code, ["__dut"]));
  if (!compiles && !nodeAccepts(source, format === "esm" ? "module" : "commonjs")) return true;
  TESTEQ("it compiles", compiles, true);
  TESTEQ("the lines", linesIn(code), linesIn(`\n${source}${format === "esm" ? "\n" : ""}`));
}

TESTEXCEPTION(
  "a variable that would hide the loader is refused",
  () => toFunction("(__dut) => import.meta;", true, true),
  /reserves the name __dut\./,
);
const NAMES = "__dut0, __dut$0, __dut$$0, __dutDefault";
const { code: shadowing } = toFunction(`import { a } from "m"; give((${NAMES}) => a);`, true, true);
const given = [];
const loader = { imports: [{ a: 1 }], publish() {} };
Array.from(compileFunction(shadowing, ["__dut", "give"])(loader, (read) => given.push(read))());
TESTEQ("no other name hides an import", given[0](), 1);

const SOURCES = [
  'import a, { b as c, "d e" as f } from "m"; import * as n from "n" with { type: "json" };\nc(a)`${f}`; n.x = { a };',
  'export default class extends (await import("m")).a { static { import.meta.url } }\nexport * as q from "m"',
  '#!/bin/sh\n"use strict"\nexport const [a, { b = 1, ...c }] = []; export { a as default }; export async function* f() {}',
  'import { vi } from "vitest"\nvi.mock(import("m"), () => ({}));\nconst a = vi.hoisted(() => 1)\nmain()',
  'jest.mock("m"); async function main() {}\nmain();\nlabel: for (var a of b) eval("import(a)")',
];
const either = enumOf([true, false]);

FUZZ("any text", [string({ max: 200 }), either], survives, {
  seeds: SOURCES.map((source) => [source, false]),
});

const PHRASES = `import a from "m"|import * as n from "m"|import { b, c as d } from "m"|import "m"|export default|export
|export * from "m"|export { a, b as e }|export { x as y } from "m"|const x =|let y|var z|function|function f() {}|async|class
|class C {}|a|b|d|n|n.a|f()|main()|async function main() {}|import("m")|import.meta|await|new|typeof|void|=>|=|,|.|?.|(|)|[|]|{|}
|()|\`\`|/a/|...|*|if (a)|else|for (;;)|l:|"use strict"|vi.mock("m")|jest.mock("m")|vi.hoisted(f)|import { vi } from "vitest"|return`;
const GAPS = [" ", " ", "\n", ";", "", "/*\n*/", "//\n"];
const phrases = array(tuple(enumOf(PHRASES.split(/\n?\|/)), enumOf(GAPS)), { max: 12 });

FUZZ("phrases of JavaScript", [phrases, either], (parts, isModule) =>
  survives(parts.flat().join(""), isModule),
);

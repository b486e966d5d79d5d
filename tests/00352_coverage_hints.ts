// The ignore comments of istanbul, c8 and v8. Each source has the lines and branches that stay unreached.
import { TESTEQ } from "dut";
import { Project, source } from "./support/project.ts";

const SOURCES = {
  "istanbul if": ["/* istanbul ignore if */\nif (no) {\n  f();\n}", [], 0],
  "if leaves the else": ["/* istanbul ignore if */\nif (!no) f();\nelse\n  f();", [5], 1],
  "istanbul else": ["// istanbul ignore else\nif (!no) f();\nelse {\n  f();\n}", [], 0],
  "an unwritten else": ["/* istanbul ignore else */\nif (!no) f();", [], 0],
  "a function": [
    "/* istanbul ignore next */\nexport function a(): void {\n  f();\n}\nexport function b() {\n  f();\n}",
    [7],
    0,
  ],
  "a method": [
    "export class A {\n  /* istanbul ignore next: why */\n  private a() {\n    f();\n  }\n}",
    [],
    0,
  ],
  "an operand": ["f(!no || /* istanbul ignore next */ f());", [], 0],
  "a switch's case": [
    "switch (no) {\n  case false: break;\n  /* istanbul ignore next */\n  default:\n    f();\n}",
    [],
    0,
  ],
  "a type takes the hint": ["/* istanbul ignore next */\ntype A = 1;\nif (no)\n  f();", [5], 1],
  "c8 lines": ["/* c8 ignore next 2 */\nif (no) {\n  f();\n  f();\n}", [5], 0],
  "c8 in a line": ["if (no) f(); /* c8 ignore next */\nif (no)\n  f();", [4], 1],
  "v8 next": ["/* v8 ignore next -- @preserve */\nif (no) {\n  f();\n}", [], 0],
  "start and stop": ["/* v8 ignore start */\nif (no)\n  f();\n/* v8 ignore stop */\nif (no)\n  f();", [7], 1],
  "after a pattern that follows a keyword": [
    "void /`/;\n/* c8 ignore start */\nif (no)\n  f();\n/* c8 ignore stop */",
    [],
    0,
  ],
  "not in text": [
    'f("/* c8 ignore start */", /["`]/, `\n// istanbul ignore file\n`);\nif (no)\n  f();',
    [6],
    1,
  ],
};
const entries = Object.entries(SOURCES);
const project = new Project({
  ...Object.fromEntries(
    entries.map(([, [text]], n) => [
      `src/${n}.ts`,
      `export const no = Math.abs(1) > 1, f = Math.abs;\n${text}\n`,
    ]),
  ),
  "src/whole.ts": "/* istanbul ignore file */\nMath.abs(1);",
  "tests/1_a.ts": source(`${entries.map((_, n) => `import "../src/${n}.ts";`).join("")} PASS("loaded");`),
});
await project.dut("coverage");
const records = project.read(".dut/dut-coverage/lcov.info").split("end_of_record");
for (const [n, [name, [, ...wanted]]] of entries.entries()) {
  const record = records.find((text) => text.includes(`src/${n}.ts`));
  const lines = [...record.matchAll(/^DA:(\d+),0$/gm)].map(([, line]) => Number(line));
  TESTEQ(name, [lines, record.match(/^BRDA:.*,0$/gm)?.length ?? 0], wanted);
}
TESTEQ("an ignored file is not listed", records.length - 1, entries.length);

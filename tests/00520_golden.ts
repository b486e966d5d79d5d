import { cpSync } from "node:fs";
import { TESTEQ } from "dut";
import { CONTAINS, EXITS, Project, source } from "./support/project.ts";
import { checkRows } from "./support/rows.ts";

const head = 'import { TESTGOLDEN, TESTGOLDEN_WARN } from "dut/golden"; ';
const goldens = (project) =>
  project
    .list("tests")
    .filter((name) => /^golden\/.*\/./.test(name))
    .map((name) => `tests/${name}`);

const project = new Project({
  "tests/1_a.ts":
    head +
    source(`import { $ } from "dut/shell"; const { TEXT = "one\\ntwo é\\n", BYTE = 1 } = process.env;
TESTGOLDEN("a text", TEXT); TESTGOLDEN("b bytes", Buffer.from([0, BYTE])); TESTGOLDEN("c output", await $\`echo out\`);
TESTGOLDEN("d value", Array.from({ length: 30000 }, (_, n) => (n === 29999 && process.env.LAST) || n));`),
});
const missing = await project.make("dut_test");
CONTAINS(
  "a missing file fails",
  missing.failure.diag.message,
  /^tests\/golden\/1_a.ts\/a-text\.\w{10}\.txt: there is no such golden file/,
);
TESTEQ("and nothing is written", project.has("tests/golden"), false);
EXITS(
  "the command that it names writes them",
  await project.sh(/To write it: (.*)/.exec(missing.failure.diag.message)[1]),
  0,
);
const [text, , output] = goldens(project);
TESTEQ(
  "they are plain files",
  [project.read(text), project.read(output)],
  ["one\ntwo é\n", "stdout| out\n[exit status 0]\n"],
);
const failure = async (env, ...args) => (await project.run("make", ["dut_changed", ...args], env)).all;
CONTAINS(
  "other text shows a diff",
  await failure({ TEXT: "one\nthree\n" }, "DUT_REPORT=pretty"),
  /^ +- two é\n +\+ three$/m,
);
CONTAINS("other bytes name the offset", await failure({ BYTE: "2" }), /differ at offset 1.*00 02.*00 01/s);
CONTAINS("the end of a long value counts", await failure({ LAST: "x" }), "not ok 4");
CONTAINS("text that has turned to CRLF fails", await failure({ TEXT: "one\r\ntwo é\r\n" }), "not ok 1");
for (const [name, content] of Object.entries({
  "CRLF and a byte-order mark": "\ufeffone\r\ntwo é\r\n",
  "UTF-16": Buffer.from("\ufeffone\ntwo é\n", "utf16le"),
})) {
  EXITS(`a file with ${name} matches`, await project.write({ [text]: content }).make("dut_test"), 0);
}
project.write({ [text]: "one\ntwo é\n\n" });
CONTAINS("a line break that an editor adds is named", await failure({}), "only the white space at the end");
project.write({ [text]: Buffer.from("one\ntwo é\n", "latin1") });
CONTAINS("one in a legacy code page says so", await failure({}), "encoding is not UTF-8");

const names = [
  "a b",
  "a-b",
  "A B",
  "../../../x",
  "/etc/x",
  "..",
  "",
  "é",
  "è",
  "x".repeat(999),
  `${"x".repeat(999)}y`,
];
const named = await checkRows(
  {
    "odd descriptions": [
      `for (const name of ${JSON.stringify(names)}) TESTGOLDEN(name, name);`,
      names.map(() => "+…"),
    ],
    "the same description twice": [
      'TESTGOLDEN("a", 1); TESTGOLDEN_WARN("a", 2);',
      ["+a", "-a"],
      "would share its file",
    ],
    "a value that hides what it holds": [
      'TESTGOLDEN("a", [new (class Secret { #a = 1; })()]);',
      ["-a"],
      "an instance of Secret. Give plain data",
    ],
    "a promise": ['TESTGOLDEN("a", Promise.resolve(1));', ["-a"], "Did you forget await?"],
  },
  { head, flags: ["--update"] },
);
TESTEQ(
  "each description has a file of its own, in the folder",
  goldens(named).filter((name) => /^tests\/golden\/100_a.ts\/[\w.-]+$/.test(name)).length,
  names.length,
);

const outputs = await checkRows(
  {
    "a failed command": [
      'await require("dut/shell").$`echo out; exit 3`.nothrow().then((output) => TESTGOLDEN("a", output));',
      ["+a"],
    ],
    "an error and a deep value": [
      `const logs = require("dut/log").captureLogs(); console.error(new Error("x"), { a: { b: { c: { d: 1 } } } }); console.log('{"order":{"stack":"A"}}'); TESTGOLDEN("a", logs);`,
      ["+a"],
    ],
  },
  { head, flags: ["--update"] },
);
TESTEQ(
  "golden output has the status and all data, and no stack trace",
  goldens(outputs).map((name) => outputs.read(name).replace(/\s+/g, " ")),
  [
    "stdout| out [exit status 3] ",
    'error: Error: x { a: { b: { c: { d: 1 } } } } log: {"order":{"stack":"A"}} ',
  ],
);

const stored = new Project();
cpSync(`${import.meta.dirname}/fixtures/golden-v1`, stored.path("tests"), { recursive: true });
CONTAINS("golden files of format version 1 match", (await stored.make("dut_test")).all, "6 passed, 0 failed");

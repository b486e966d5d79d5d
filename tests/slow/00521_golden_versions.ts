// Version 2 of the golden format keeps what version 1 lost, and files of version 1 still match.
import { cpSync } from "node:fs";
import { TESTEQ } from "dut";
import { differsOnlyInOrder } from "../../dut/host/kit/golden/order.ts";
import { CONTAINS, LACKS, Project, source } from "../support/project.ts";

const sample = new Project();
cpSync(`${import.meta.dirname}/../fixtures/golden-v2`, sample.path("tests"), { recursive: true });
CONTAINS("files of version 2 match", (await sample.dut("test", "--strict")).all, /^9 passed, 0 failed$/m);

const project = new Project();
cpSync(`${import.meta.dirname}/../fixtures/golden-lossy-v1`, project.path("tests"), { recursive: true });
const stored = await project.dut("test");
CONTAINS("files of version 1 match", stored.all, "18 passed, 0 failed");
CONTAINS("with a warning", stored.all, /warning: \S+an-error-name\S+ is of format version 1/);

await project.dut("test", "--update");
const names = project.list("tests/golden/1_a.ts");
TESTEQ("an update replaces each", [names.length, names.filter((name) => !name.includes(".v2."))], [18, []]);
const updated = await project.dut("test");
CONTAINS("the new files match", updated.all, "18 passed, 0 failed");
LACKS("with no warning", updated.all, "warning:");
const changed = await project.setEnv({ CHANGED: "1" }).dut("test", "-k");
TESTEQ(
  "and no changed value does",
  changed.tap.points.map(({ ok }) => ok),
  Array(18).fill(false),
);

const ordered = new Project({
  "tests/1_a.ts": `import { TESTGOLDEN } from "dut/golden"; ${source('TESTGOLDEN("a", process.env.SWAP ? { b: 2, a: 1 } : { a: 1, b: 2 });')}`,
});
await ordered.dut("test", "--update");
CONTAINS(
  "another order is named",
  (await ordered.setEnv({ SWAP: "1" }).dut("test")).all,
  "only the order of keys",
);
for (const [first, second, expected] of [
  ["[Set { 1, 2 }]", "[Set { 2, 1 }]", true],
  ['log: {"a":{"x":1,"y":"}"},"b":2}', 'log: {"b":2,"a":{"y":"}","x":1}}', true],
  ["{ a: [1, 2] }", "{ a: [2, 1] }", false],
  ["{ a: 1, b: 2 }", "{ b: 1, a: 2 }", false],
  ['"{ a, b }"', '"{ b, a }"', false],
  ["a  b c", "a b  c", false],
]) {
  TESTEQ(`only the order: ${first} and ${second}`, differsOnlyInOrder(first, second), expected);
}

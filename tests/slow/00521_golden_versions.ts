// Each version of the golden format keeps what the one before lost, and files of all versions still match.
import { cpSync, rmSync } from "node:fs";
import { TESTEQ } from "dut";
import { differsOnlyInOrder } from "../../dut/host/kit/golden/order.ts";
import { CONTAINS, LACKS, Project, source } from "../support/project.ts";

const sample = new Project();
cpSync(`${import.meta.dirname}/../fixtures/golden-v2`, sample.path("tests"), { recursive: true });
CONTAINS("files of version 2 match", (await sample.dut("test", "--strict")).all, /^9 passed, 0 failed$/m);

const third = new Project();
cpSync(`${import.meta.dirname}/../fixtures/golden-v3`, third.path("tests"), { recursive: true });
CONTAINS("files of version 3 match", (await third.dut("test", "--strict")).all, /^5 passed, 0 failed$/m);

const script = (text) => ({ "run.sh": `#!/bin/sh\n${text}` });
const streams = new Project({
  "tests/1_a.ts":
    'import { TESTGOLDEN } from "dut/golden"; import { $ } from "dut/shell"; TESTGOLDEN("a", await $`./run.sh`.quiet());',
});
const passesWith = async (text, ...flags) =>
  (await streams.write(script(text)).dut("test", ...flags)).status === 0;
const [OUT_FIRST, ERR_FIRST] = ["echo 1; sleep .05; echo 2 >&2", "echo 2 >&2; sleep .05; echo 1"];
await passesWith(OUT_FIRST, "--update");
TESTEQ(
  "the streams are kept apart, in any order",
  [await passesWith(ERR_FIRST), await passesWith("echo 1; echo 2")],
  [true, false],
);
const [name] = streams.list("tests/golden/1_a.ts").map((own) => `tests/golden/1_a.ts/${own}`);
rmSync(streams.path(name));
streams.write({ [name.replace(".v3.", ".v2.")]: "1\n2\n" });
TESTEQ(
  "a file of version 2 takes either order of two streams, but not another within one",
  [await passesWith(OUT_FIRST), await passesWith(ERR_FIRST), await passesWith("echo 2; echo 1")],
  [true, true, false],
);

const project = new Project();
cpSync(`${import.meta.dirname}/../fixtures/golden-lossy-v1`, project.path("tests"), { recursive: true });
const stored = await project.dut("test");
CONTAINS("files of version 1 match", stored.all, "18 passed, 0 failed");
CONTAINS("with a warning", stored.all, /an-error-name\S+ is of format version 1 # TODO warning/);

await project.dut("test", "--update");
const names = project.list("tests/golden/1_a.ts");
TESTEQ("an update replaces each", [names.length, names.filter((name) => !/\.v[23]\./.test(name))], [18, []]);
const updated = await project.dut("test");
CONTAINS("the new files match", updated.all, "18 passed, 0 failed");
LACKS("with no warning", updated.all, "warning");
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

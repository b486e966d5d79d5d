import { cpSync, rmSync } from "node:fs";
import { TESTEQ, TESTEQS } from "dut";
import fc from "fast-check";
import { split } from "../../dut/driver/plan/shard-split.ts";
import { refusalOfShards } from "../support/in-process.ts";
import { CONTAINS, EXITS, INCLUDE, inParallel, PASSING, Project, source } from "../support/project.ts";

const graphs = fc.array(fc.array(fc.nat(), { maxLength: 2 }), { maxLength: 30 });
const unsound = fc
  .sample(fc.tuple(graphs, fc.integer({ min: 1, max: 6 })), { seed: 1, numRuns: 300 })
  .filter(([graph, count]) => {
    const tests = graph.map(() => ({ needs: [] }));
    for (const [n, needs] of graph.entries())
      tests[n].needs = needs.flatMap((need) => tests[need % 90] ?? []);
    const places = split(tests, count, new Map());
    const shards = Array.from({ length: count }, (_, index) =>
      tests.filter((test) => places.get(test) === index + 1),
    );
    const isWhole = shards.flat().length === tests.length && new Set(shards.flat()).size === tests.length;
    return (
      !isWhole ||
      shards.some((shard) => shard.some(({ needs }) => needs.some((need) => !shard.includes(need))))
    );
  });
TESTEQ("every file is in one shard, with its needs", unsound, []);

const FILES = {
  "src/n.ts": "export const n = 1;\n",
  "tests/1_a.ts": source(
    'import { n } from "../src/n.ts"; console.log("printed"); TESTEQ_WARN("soft", n, 2);',
  ),
  "tests/2_b.ts": source('TESTEQ("b", process.env.BREAK, undefined);'),
  "tests/3_c.sh": "#!/bin/sh\necho ok - c; echo 1..1",
  "tests/4_d.ts": `// dut-needs: 1\n${PASSING}`,
};

/** Runs each shard in a checkout of its own, and gathers the results in another. */
async function sharded(count, env = {}, ...args) {
  const merger = new Project(FILES);
  await inParallel(Array.from({ length: count }), async (_, index) => {
    const machine = new Project(FILES, `machine ${index}`);
    await machine.run("make", ["dut_test", `DUT_SHARD=${index + 1}/${count}`, ...args], env);
    cpSync(machine.path(".dut/dut-shards"), merger.path(`results/${index}`), { recursive: true });
  });
  return merger;
}
const merge = (merger) => merger.make("dut_merge", "DUT_SHARD_DIR=results");

for (const [name, count, env, ...args] of [
  ["a pass, with more shards than needed", 4, {}],
  ["a halt", 2, { BREAK: "1" }],
  ["a failure under -k", 2, { BREAK: "1" }, "-k"],
]) {
  const merger = await sharded(count, env, ...args);
  const [merged, whole] = await Promise.all([merge(merger), merger.run("make", ["dut_test", ...args], env)]);
  TESTEQ(
    `${name}: the merged report is that of one run`,
    [merged.status, merged.stdout],
    [whole.status, whole.stdout],
  );
}

const good = await sharded(2);
const SECOND = "results/1/dut-shard-2-of-2.jsonl";
const text = good.read(SECOND);
const lenient = new Project(FILES);
await lenient.make("dut_test", "DUT_SHARD=2/2", "DUT_EPSILON=0.5");
function changed(files) {
  const merger = new Project(FILES);
  cpSync(good.path("results"), merger.path("results"), { recursive: true });
  return merger.write(files);
}
const incomplete = changed({});
rmSync(incomplete.path(SECOND));
const { status, tap } = await merge(incomplete);
CONTAINS(
  "a missing shard is refused",
  `${status} ${tap.ok} ${tap.bailout}`,
  /^2 false .*shard 2\/2 is missing/,
);
for (const [name, files, says] of [
  ["one cut short", { [SECOND]: text.slice(0, text.trimEnd().lastIndexOf("\n") + 1) }, "cut short"],
  ["an empty one", { [SECOND]: "" }, "cut short"],
  ["a damaged one", { [SECOND]: text.replace('"pass"', '"skip"') }, "damaged"],
  ["a later version", { [SECOND]: text.replace('"version":1', '"version":2') }, "format version 2"],
  ["the same shard twice", { "results/dut-shard-2-of-2.jsonl": text }, "the same shard"],
  [
    "one with other settings",
    { [SECOND]: lenient.read(".dut/dut-shards/dut-shard-2-of-2.jsonl") },
    "DUT_EPSILON differs",
  ],
  ["a changed source", { "src/n.ts": "export const n = 2;" }, "other sources: src/n.ts differs"],
  ["a changed test", { "tests/3_c.sh": "#!/bin/sh\n" }, "tests/3_c.sh differs"],
  ["a new test", { "tests/5_e.ts": PASSING }, "did not have tests/5_e.ts"],
])
  CONTAINS(`${name} is refused`, refusalOfShards(changed(files), { DUT_SHARD_DIR: "results" }), says);
const converted = changed({
  [SECOND]: `\ufeff${text.replaceAll("\n", "\r\n")}`,
  "src/n.ts": "export const n = 1;\r\n",
});
EXITS("CRLF and a byte-order mark change nothing", await merge(converted), 0);

const reused = new Project({ ...FILES, Makefile: `${INCLUDE}broken:\n\t@false\n` });
for (const wrong of ["DUT_OBJS=broken", "DUT_TIMEOUT=x"]) {
  const run = (...args) => reused.make("dut_test", "DUT_SHARD=1/1", "DUT_JUNIT=junit.xml", ...args);
  const left = () => [
    reused.has(".dut/dut-shards/dut-shard-1-of-1.jsonl"),
    reused.read("junit.xml").includes('errors="1"'),
  ];
  await run();
  TESTEQ("a run leaves its result, and a report without errors", left(), [true, false]);
  await run(wrong);
  TESTEQ(`a run that does not start (${wrong}) leaves no pass from before`, left(), [false, true]);
}

const stored = new Project();
cpSync(`${import.meta.dirname}/../fixtures/shards-v1`, stored.path("results"), { recursive: true });
cpSync(`${import.meta.dirname}/../fixtures/shards-v1/tests`, stored.path("tests"), { recursive: true });
TESTEQS("results of format version 1 open", (await merge(stored)).stdout, stored.read("results/merged.tap"));

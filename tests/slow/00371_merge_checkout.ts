// dut_merge vouches only for this checkout, these settings and the text that was run.
import { cpSync, rmSync } from "node:fs";
import { refusalOfShards } from "../support/in-process.ts";
import { CONTAINS, EXITS, Project, source } from "../support/project.ts";
import { hasTool } from "../support/tools.ts";

const FILES = {
  "src/n.js": "export const n = 1;",
  "data/value": "1",
  "list/one": "",
  "script.txt": "1",
  "tsconfig.json": "{}",
  "tests/1_a.sh": "#!/bin/sh\necho $$ >by-script; echo ok; echo 1..1",
  "tests/2_b.ts": source(`import fs from "node:fs"; import { n } from "../src/n";
fs.readFileSync("data/value"); fs.existsSync("data/off"); fs.readdirSync("list"); fs.readFileSync("by-script");
fs.appendFileSync("log", "x"); TESTEQ_WARN("soft", n, 2);`),
};
const COMMIT = "git add -A . && git -c user.name=t -c user.email=t@example.invalid commit -qm a";

/**
 * Each row: a name, a change to the checkout, the flags of dut_merge, and what its refusal says.
 * A refusal that takes no flag is asked of the driver's functions; the command runs for the other rows.
 */
async function checkMerges(shard, rows) {
  for (const [name, change, flags, says] of rows) {
    const merger = new Project();
    cpSync(shard.dir, merger.dir, { recursive: true });
    if (typeof change === "string") await merger.sh(change);
    else merger.write(change);
    if (says && flags.length === 0) {
      CONTAINS(`${name} is refused`, refusalOfShards(merger), says);
      continue;
    }
    const run = await merger.dut("merge", ...flags);
    if (says)
      CONTAINS(`${name} is refused`, `${run.status > 0} ${run.tap.bailout}`, new RegExp(`^true .*${says}`));
    else EXITS(`${name} is merged`, run, 0);
  }
}

const plain = new Project(FILES);
await plain.dut("test", "--shard=1/1");
await checkMerges(plain, [
  ["a checkout without what the tests wrote", "rm log by-script", []],
  ["DUT_STRICT for the merge alone", {}, ["--strict"], "DUT_STRICT differs"],
  ["another time-out", {}, ["--timeout=1"], "DUT_TIMEOUT differs"],
  ["another compiler flag", {}, ["--cc-flags=--define:A=1"], "DUT_CC_FLAGS differs"],
  ["another seed", {}, ["--seed=9999999999"], "DUT_SEED was"],
  ["changed data", { "data/value": "2" }, [], "data/value differs"],
  ["a file that was missing", { "data/off": "" }, [], "data/off differs"],
  ["a new name in a listed folder", { "list/two": "" }, [], "list differs"],
  ["a changed tsconfig.json", { "tsconfig.json": "{ }" }, [], "tsconfig.json differs"],
  ["a module that takes an import over", { "src/n.ts": "" }, [], "src/n.ts differs"],
  ["a removed module", "rm src/n.js", [], "src/n.js, which is missing"],
]);

const edited = new Project({
  "src/n.ts": "export const n = 1;",
  "tests/1_a.ts": source('import { n } from "../src/n.ts"; TESTEQ("n", n, 1);'),
  "tests/2_b.sh": "#!/bin/sh\necho 'export const n = 2;' >src/n.ts; echo ok; echo 1..1",
});
await edited.dut("test", "--shard=1/1");
await checkMerges(edited, [["a module that was edited after it ran", {}, [], "src/n.ts differs"]]);

const reused = new Project({
  "src/n.ts": "export const n = 1;",
  "data/value": "1",
  "tests/1_a.ts": source(`import fs from "node:fs"; import "../src/n.ts";
fs.mkdirSync("data", { recursive: true }); fs.writeFileSync("data/out", fs.readFileSync("data/value")); PASS("a");`),
});
await reused.dut("test", "--shard=1/1");
await checkMerges(reused, [
  ["changed data beside an output", { "data/value": "2" }, [], "data/value differs"],
]);
CONTAINS("a shard may reuse a result", (await reused.dut("changed", "--shard=1/1")).stdout, "(reused)");
await checkMerges(reused, [
  ["a reused result", "rm data/out", []],
  ["a changed module of a reused result", { "src/n.ts": "" }, [], "src/n.ts differs"],
  ["changed data of a reused result", { "data/value": "2" }, [], "data/value differs"],
]);

const outside = new Project({ "../source/tests/1_a.ts": source('PASS("a");') });
await outside.dut("test", "--shard=1/1", "--tests-dir=../source/tests");
outside.write({ "../source/tests/1_a.ts": source('FAIL("a");') });
const { stdout } = await outside.dut("merge", "--tests-dir=../source/tests");
CONTAINS("a changed test out of tree is refused", stdout, "1_a.ts differs");

if (hasTool("git", "dut_merge compares commits")) {
  rmSync(plain.path("log"));
  await plain.write({ ".gitignore": "log\nby-script\n" }).sh(`git init -q && ${COMMIT}`);
  await plain.dut("test", "--shard=1/1");
  await checkMerges(plain, [
    ["the same commit", {}, []],
    ["another commit", `echo 2 >script.txt && ${COMMIT}`, [], "commit differs"],
    ["an uncommitted edit", { "script.txt": "2" }, [], "script.txt differs"],
    ["a tracked module that is gone", "rm src/n.js", [], "src/n.js differs"],
  ]);
}

const unsteady = new Project({
  "data/value": "1",
  "tests/1_a.ts": source('require("fs").readFileSync("data/value"); PASS("a");'),
  "tests/2_b.sh": "#!/bin/sh\nprintf 2 >data/value; echo ok; echo 1..1",
  "tests/3_c.ts": source('require("fs").readFileSync("data/value"); PASS("c");'),
});
await unsteady.dut("test", "--shard=1/1");
await checkMerges(unsteady, [
  ["the first of two texts that a run saw", { "data/value": "1" }, [], "data/value differs"],
  ["the second of them", { "data/value": "2" }, [], "data/value differs"],
]);

// dut_merge builds nothing, so it cannot see a generated module. The shards must agree on it.
const USES_GENERATED = source('import "../generated.ts"; PASS("a");');
const generated = new Project({ stamp: "", "tests/1_a.ts": USES_GENERATED, "tests/2_b.ts": USES_GENERATED });
const shardWith = (shard, text) =>
  generated.write({ "generated.ts": text }).dut("test", `--shard=${shard}`, "--objs=stamp");
await shardWith("1/2", "// one");
for (const [text, status, says] of [
  ["// one", 0, "generated.ts, missing here"],
  ["// two", 2, "generated.ts differs"],
]) {
  await shardWith("2/2", text);
  rmSync(generated.path("generated.ts"));
  const run = await generated.dut("merge", "--objs=stamp");
  CONTAINS(
    `a generated module: ${says}`,
    `${run.status} ${run.all}`,
    new RegExp(`^${status} .*${says}`, "s"),
  );
}

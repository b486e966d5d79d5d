// dut-locks and DUT_SHARD_TIMES, with real files.
import { createHash } from "node:crypto";
import { TESTEQ } from "dut";
import { CONTAINS, EXITS, Project } from "../support/project.ts";
import { RunnerProject } from "../support/runners.ts";

// mkdir fails while another file is inside.
const holding = (locks) => `#!/bin/sh\n# dut-locks: ${locks}
for lock in ${locks}; do mkdir $lock || exit; done; sleep 0.2; rmdir ${locks}; echo ok; echo 1..1\n`;
const locked = new Project({
  "tests/1_a.sh": "#!/bin/sh\n# dut-locks: db\necho not ok; echo 1..1\n",
  "tests/2_b.sh": holding("db port"),
  "tests/3_c.sh": holding("db"),
  "tests/4_d.sh": holding("port"),
});
const { tap } = await locked.make("-k", "-j4", "dut_test", "DUT_ORDER=needs");
TESTEQ(
  "files with one lock take turns, and a failure skips none",
  tap.points.map(({ ok, skip }) => [ok, skip]),
  [
    [false, false],
    [true, false],
    [true, false],
    [true, false],
  ],
);

const ofVitest = `// dut-locks: db
import { mkdirSync, rmdirSync } from "node:fs"; import { test } from "vitest";
test("holds it", async () => { mkdirSync("db"); await new Promise((done) => setTimeout(done, 1500)); rmdirSync("db"); });`;
const handed = new RunnerProject("vitest-4", {
  "t/a.test.ts": ofVitest,
  "t/b.test.ts": ofVitest,
  "t/0.test.ts": 'import { test } from "vitest"; test("free", () => {});',
});
EXITS("also in a hand-off", await handed.test("-j3", "DUT_ORDER=needs", "DUT_RUNNER=own"), 0);

const lasting = (name, seconds) =>
  `#!/bin/sh\necho ${name} >>log; sleep ${seconds}; echo "\${FAIL_${name}}ok - ${name}"; echo 1..1\n`;
const FILES = {
  "tests/1_a.sh": lasting("a", 0.3),
  "tests/2_b.sh": lasting("b", 0.3),
  "tests/3_c.sh": lasting("c", 0.3),
  "tests/4_d.sh": lasting("d", 3),
};
const timed = new Project(FILES);
async function firstTwo(env = {}, ...words) {
  timed.write({ log: "" });
  const { names } = await timed.run("make", ["-k", "-j2", "dut_test", "DUT_ORDER=needs", ...words], env);
  return { started: timed.read("log").split("\n").slice(0, 2).sort(), names };
}
TESTEQ("without times, files start in order", (await firstTwo({}, "DUT_JUNIT=times.xml")).started, [
  "a",
  "b",
]);
const second = await firstTwo({ FAIL_c: "not " });
TESTEQ(
  "then the longest is among the first, and the report keeps its order",
  [second.started[1], second.names],
  ["d", ["a", "b", "c", "d"]],
);
TESTEQ("so is one that has failed", (await firstTwo()).started, ["c", "d"]);

const listed = (...words) => timed.make("-s", "dut_list", "DUT_SHARD=1/2", ...words);
TESTEQ(
  "by its time, the long file has a shard to itself",
  (await listed("DUT_SHARD_TIMES=times.xml")).stdout,
  "tests/4_d.sh\n",
);
const missing = await listed("DUT_SHARD_TIMES=none.xml");
TESTEQ(
  "without that file, the split is by count, and dut says so",
  [missing.stdout, missing.stderr],
  [
    "tests/1_a.sh\ntests/3_c.sh\n",
    "dut: note: DUT_SHARD_TIMES=none.xml does not exist, so it changes nothing\n",
  ],
);
CONTAINS(
  "another kind of file is refused",
  (await listed("DUT_SHARD_TIMES=Makefile")).stderr,
  "DUT_SHARD_TIMES=Makefile is no JUnit file",
);
CONTAINS(
  "and so is the run's own",
  (await timed.make("dut_test", "DUT_SHARD_TIMES=j.xml", "DUT_JUNIT=./j.xml")).stderr,
  "name one file",
);

await timed.make("dut_test", "DUT_SHARD=2/2", "DUT_SHARD_TIMES=times.xml");
await timed.make("dut_test", "DUT_SHARD=1/2");
CONTAINS(
  "dut_merge refuses shards that split differently",
  (await timed.make("dut_merge")).stderr,
  "split the files differently",
);
await timed.make("dut_test", "DUT_SHARD=1/2", "DUT_SHARD_TIMES=times.xml");
const merged = await timed.make("dut_merge");
TESTEQ("it needs no times itself", [merged.status, merged.names], [0, ["a", "b", "c", "d"]]);

// An early result does not say how it was split.
const path = ".dut/dut-shards/dut-shard-1-of-2.jsonl";
await timed.make("dut_test", "DUT_SHARD=1/2");
const lines = timed
  .read(path)
  .replace(/,"split":"[^"]*"/, "")
  .replace(/.*\n$/, "");
timed.write({
  [path]: `${lines}${JSON.stringify({ sha256: createHash("sha256").update(lines).digest("hex") })}\n`,
});
const lacking = await timed.make("dut_merge");
CONTAINS(
  "a file that ran in no shard fails it",
  `${lacking.status} ${lacking.tap.bailout}`,
  /^2 tests\/4_d\.sh ran in no shard/,
);

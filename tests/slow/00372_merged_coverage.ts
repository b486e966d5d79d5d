// dut_merge on shards of dut_coverage. The oracle is one run of dut_coverage.
import { cpSync } from "node:fs";
import { TESTEQ, TESTEQS } from "dut";
import { ADDS, cProject, cSource } from "../support/c-tests.ts";
import { CONTAINS, EXITS, INCLUDE, Project, ROOT, source } from "../support/project.ts";

const signOf = (n) => source(`import { sign } from "../src/sign.ts"; TESTEQ("sign", sign(${n}), ${n});`);
const SIGNS = {
  "src/sign.ts": "export function sign(n: number) {\n  if (n < 0) return -1;\n  return 1;\n}\n",
  "tests/1_minus.ts": signOf(-1),
  "tests/2_plus.ts": signOf(1),
};
const lcovOf = (project) => project.read(".dut/dut-coverage/lcov.info");

const machine = () =>
  cProject(
    {
      ...SIGNS,
      "src/cli.mjs": 'if (process.argv[2]) console.log("given");\nelse console.log("none");\n',
      "src/inner.c": "static int inner(int n) {\n  return n > 0 ? n : -n;\n}\n",
      "twice.h":
        "static inline int twice(int n) {\n  return 2 * n;\n}\nstatic inline int half(int n) {\n  return n / 2;\n}\n",
      "tests/3_a.c": ADDS,
      "tests/4_b.c": cSource(
        'TESTEQ("a", twice(inner(1)), 2);',
        '#include "twice.h"\n#include "src/inner.c"',
      ),
      "tests/5_c.c": cSource('TESTEQ("a", half(twice(1)), 1);', '#include "twice.h"'),
      "tests/6_d.sh": "#!/bin/sh\nnode src/cli.mjs x >&2; echo ok; echo 1..1\n",
      "tests/7_e.sh": "#!/bin/sh\nnode src/cli.mjs >&2; echo ok; echo 1..1\n",
    },
    "DUT_OBJS = calc.o\nCFLAGS = --coverage\nLDFLAGS = --coverage\nDUT_COVERAGE_MIN = 70\nDUT_STRICT = 1",
  );
const [whole, merger, ...shards] = [1, 2, 3, 4, 5].map(machine);
const runs = await Promise.all([
  whole.make("-s", "dut_coverage"),
  ...shards.map((shard, index) =>
    shard.make("dut_coverage", `DUT_SHARD=${index + 1}/3`, `DUT_SHARD_DIR=${merger.path("results")}`),
  ),
]);
for (const run of runs) EXITS("no shard fails for its own part", run, 0);
const merged = await merger.make("-s", "dut_merge", "DUT_SHARD_DIR=results");
TESTEQS("the merged report, with its table, is that of one run", merged.stdout, runs[0].stdout);
/** Two runs may meet the functions of a header in another order. */
const sorted = (lcov) => lcov.split("end_of_record").map((record) => record.trim().split("\n").sort());
TESTEQ(
  "and so is every count, in C and in child processes too",
  sorted(lcovOf(merger)),
  sorted(lcovOf(whole)),
);
CONTAINS(
  "which are there",
  lcovOf(merger),
  /SF:twice\.h[^S]*DA:2,2\n.*SF:src\/cli\.mjs\n[^S]*DA:2,1\n.*SF:src\/inner\.c/s,
);

const project = new Project({ ...SIGNS, "src/untested.ts": "export const n = 1;\n" });
async function mergeAfter(first, second, ...words) {
  await project.make(...first.split(" "), "DUT_SHARD=1/2");
  await project.make(...second.split(" "), "DUT_SHARD=2/2");
  const { status, all } = await project.make("dut_merge", ...words);
  return `${status} ${all}`;
}
const [plain, counted, UNDER] = [
  "dut_test",
  "dut_coverage",
  /^2 .*not ok \d+ - 66\.66% of lines are covered/s,
];
for (const [name, says, ...steps] of [
  ["the threshold holds for the sum", UNDER, counted, counted, "DUT_COVERAGE_MIN=80"],
  ["also if only a shard was given it", UNDER, counted, `${counted} DUT_COVERAGE_MIN=80`],
  [
    "a shard without coverage is refused",
    /^2 .*2-of-2\.jsonl has no coverage, and other shards have/s,
    counted,
    plain,
  ],
  [
    "so is one that counts other sources",
    /^2 .*DUT_COVERAGE_SRC differs/s,
    counted,
    `${counted} DUT_COVERAGE_SRC=src/sign.ts`,
  ],
  [
    "and a threshold for shards that have none",
    /^2 .*DUT_COVERAGE_MIN cannot be applied/s,
    plain,
    plain,
    "DUT_COVERAGE_MIN=1",
  ],
])
  CONTAINS(name, await mergeAfter(...steps), says);
await mergeAfter(counted, counted);
const grown = await project.write({ "src/new.ts": "export const n = 2;\n" }).make("dut_merge");
CONTAINS(
  "a source that no shard had fails the merge",
  `${grown.status} ${grown.stdout}`,
  /^2 .*no shard had src\/new\.ts/s,
);
project.write({ Makefile: `DUT_COVERAGE_MIN = 80\n${INCLUDE}` });
CONTAINS(
  "the makefile's own threshold is for dut_coverage",
  await mergeAfter(plain, plain),
  /^0 .*note: the shards did not run under dut_coverage/s,
);

const stored = new Project();
cpSync(`${ROOT}/tests/fixtures/shards-coverage-v1`, stored.dir, { recursive: true });
EXITS("a stored result with coverage opens", await stored.make("dut_merge", "DUT_SHARD_DIR=."), 0);
TESTEQS("with all its counts", lcovOf(stored), stored.read("merged.info"));

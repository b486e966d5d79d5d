// The workload `programs`: files that each run a built C program through TESTRUN, beside bats and a bare loop of zx.

import { counts, type Entrant } from "./contest.ts";
import { MAKEFILE, PEERS, project, ROOT } from "./measure.ts";

const FILES = 50;
const RUNS_IN_A_FILE = 4;

/** How many runs are made, each with one check. */
const CHECKS = FILES * RUNS_IN_A_FILE;

const ADD = `#include <stdio.h>
#include <stdlib.h>
int main(int count, char **words) {
  if (count != 3) return 2;
  printf("%d\\n", atoi(words[1]) + atoi(words[2]));
  return 0;
}
`;

const testFile = (file: number): string => `import { $, TESTRUN } from "dut/shell";

for (let run = 0; run < ${RUNS_IN_A_FILE}; run++)
  await TESTRUN(\`${file} + \${run}\`, $\`./add ${file} \${run}\`, { stdout: \`\${${file} + run}\\n\` });
`;

const batsFile = (file: number): string =>
  Array.from(
    { length: RUNS_IN_A_FILE },
    (_, run) => `@test "${file} + ${run}" {
  run ./add ${file} ${run}
  [ "$status" = 0 ]
  [ "$output" = ${file + run} ]
}
`,
  ).join("");

const ZX_LOOP = `import { $ } from ${JSON.stringify(`${ROOT}/node_modules/zx/build/core.js`)};
let passed = 0;
for (let file = 0; file < ${FILES}; file++)
  for (let run = 0; run < ${RUNS_IN_A_FILE}; run++)
    if (Number((await $\`./add \${file} \${run}\`).stdout) === file + run) passed++;
console.log(passed, "passed");
`;

/** The project's files. Every command builds the program if it is missing. */
const PROJECT: Record<string, string> = {
  Makefile: `DUT_OBJS = add
${MAKEFILE}add: add.c
bats: add ; @${PEERS}/bats/bin/bats --tap test
# Without SHLVL, each bash of zx would read ~/.bashrc.
zx: add ; @SHLVL=1 node zx.mjs
`,
  "add.c": ADD,
  "zx.mjs": ZX_LOOP,
  ...Object.fromEntries(
    Array.from({ length: FILES }, (_, file) => [
      [`tests/${100 + file}_add.ts`, testFile(file)],
      [`test/${100 + file}_add.bats`, batsFile(file)],
    ]).flat(),
  ),
};

const GOALS = { dut: "dut_test", bats: "bats", "loop of zx, not isolated": "zx" };

/** dut, bats, and the loop that dut cannot beat while it runs commands through zx. */
export const PROGRAMS: Entrant[] = Object.entries(GOALS).map(([runner, goal]) => ({
  workload: "programs",
  runner,
  build: () => project(PROJECT),
  command: ["make", "-s", goal],
  hasPassed:
    goal === "bats" ? (tap) => tap.match(/^ok /gm)?.length === CHECKS : counts(/^(\d+) passed/m, CHECKS),
}));

// The workload `programs`: files that each run a built C program through `$`, beside loops that run no tests.

import { counts, type Entrant } from "./contest.ts";
import { MAKEFILE, project, ROOT } from "./measure.ts";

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

const testFile = (file: number): string => `import { TESTEQ } from "dut";
import { $ } from "dut/shell";

for (let run = 0; run < ${RUNS_IN_A_FILE}; run++) {
  const { stdout } = await $\`./add \${${file}} \${run}\`;
  TESTEQ(\`${file} + \${run}\`, stdout, \`\${${file} + run}\\n\`);
}
`;

const loop = (command: string): string => `passed=0
for ((file = 0; file < ${FILES}; file++)); do
  for ((run = 0; run < ${RUNS_IN_A_FILE}; run++)); do
    [ "$(${command})" = $((file + run)) ] || exit 1
    passed=$((passed + 1))
  done
done
echo "$passed passed"
`;

const nodeLoop = (head: string, output: string): string => `${head}
let passed = 0;
for (let file = 0; file < ${FILES}; file++)
  for (let run = 0; run < ${RUNS_IN_A_FILE}; run++) if (Number(${output}) === file + run) passed++;
console.log(passed, "passed");
`;

/** The project's files. Every command builds the program if it is missing. */
const PROJECT: Record<string, string> = {
  Makefile: `DUT_OBJS = add\n${MAKEFILE}add: add.c\nshells direct: add\n\t@bash $@.sh\nzx node: add\n\t@node $@.mjs\n`,
  "add.c": ADD,
  "shells.sh": loop('bash -c "set -euo pipefail; ./add $file $run"'),
  "direct.sh": loop("./add $file $run"),
  "zx.mjs": nodeLoop(
    `import { $ } from ${JSON.stringify(`${ROOT}/node_modules/zx/build/core.js`)};`,
    "(await $`./add ${file} ${run}`).stdout",
  ),
  "node.mjs": nodeLoop(
    'import { execFile } from "node:child_process";',
    'await new Promise((done) => execFile("./add", [file, run], (_, stdout) => done(stdout)))',
  ),
  ...Object.fromEntries(
    Array.from({ length: FILES }, (_, file) => [`tests/${100 + file}_add.ts`, testFile(file)]),
  ),
};

const GOALS = {
  dut: "dut_test",
  "shell loop, a bash for each run": "shells",
  "shell loop, direct": "direct",
  "loop of zx, not isolated": "zx",
  "loop of execFile, not isolated": "node",
};

/** dut and the loops. */
export const PROGRAMS: Entrant[] = Object.entries(GOALS).map(([runner, goal]) => ({
  workload: "programs",
  runner,
  build: () => project(PROJECT),
  command: ["make", "-s", goal],
  hasPassed: counts(/^(\d+) passed/m, CHECKS),
}));

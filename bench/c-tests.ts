// The workload `C tests`: files that use dut.h, built from cold and run, beside a pattern rule and CTest.
import { execFileSync } from "node:child_process";
import { counts, type Entrant } from "./contest.ts";
import { MAKEFILE, project, ROOT } from "./measure.ts";

const FILES = 100;
const CHECKS = 10;
const names = Array.from({ length: FILES }, (_, index) => `${100 + index}_add`);

function source(file: number): string {
  const checks = Array.from(
    { length: CHECKS },
    (_, n) => `  TESTEQ("sum ${n}", add(${file}, ${n}), ${file + n});\n`,
  );
  return `#include "dut.h"\n#include "calc.h"\nDUT_FILE_HEADER\n${checks.join("")}DUT_FILE_FOOTER\n`;
}

/** Both goals build the same sources with the same flags. */
const PROJECT: Record<string, string> = {
  Makefile: `DUT_OBJS = calc.o
${MAKEFILE}build/%: tests/%.c calc.o ; @$(CC) -I. -I${ROOT}/dut -o $@ $^
ctest: ${names.map((name) => `build/${name}`).join(" ")} ; @ctest -j2
`,
  "calc.h": "int add(int a, int b);\n",
  "calc.c": "int add(int a, int b) { return a + b; }\n",
  "CTestTestfile.cmake": names.map((name) => `add_test(${name} "build/${name}")\n`).join(""),
  ...Object.fromEntries(names.map((name, index) => [`tests/${name}.c`, source(index)])),
};

/** dut and CTest, each with two jobs. */
export const C_TESTS: Entrant[] = [
  { runner: "dut", goal: "dut_test", hasPassed: counts(/^(\d+) passed, 0 failed$/m, FILES * CHECKS) },
  {
    runner: "a pattern rule and CTest",
    goal: "ctest",
    hasPassed: counts(/^100% tests passed.* out of (\d+)$/m, FILES),
  },
].map(({ runner, goal, hasPassed }) => ({
  workload: "C tests",
  runner,
  build: () => project(PROJECT),
  command: ["make", "-s", "-j2", goal],
  hasPassed,
  beforeEach: (cwd) => execFileSync("sh", ["-c", "rm -rf .dut build calc.o; mkdir build"], { cwd }),
}));

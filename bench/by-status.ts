// The workload `by status`: programs whose exit status is their result, beside CTest.
import { counts, type Entrant } from "./contest.ts";
import { MAKEFILE, project } from "./measure.ts";

const PROGRAMS = 200;
const names = Array.from({ length: PROGRAMS }, (_, index) => `t${100 + index}`);

/** Both goals have make check that all programs are built. CTest needs no more of CMake than its list of tests. */
const PROJECT: Record<string, string> = {
  Makefile: `DUT_OBJS = ${names.join(" ")}
DUT_BY_STATUS = $(DUT_OBJS)
${MAKEFILE}$(DUT_OBJS): passes ; @cp $< $@
passes: passes.c
ctest: $(DUT_OBJS) ; @ctest
`,
  "passes.c": "int main(void) { return 0; }\n",
  "CTestTestfile.cmake": names.map((name) => `add_test(${name} "./${name}")\n`).join(""),
};

/** dut and CTest, each running one program at a time. */
export const BY_STATUS: Entrant[] = [
  { runner: "dut", goal: "dut_test", passed: /^(\d+) passed, 0 failed$/m },
  { runner: "CTest", goal: "ctest", passed: /^100% tests passed.* out of (\d+)$/m },
].map(({ runner, goal, passed }) => ({
  workload: "by status",
  runner,
  build: () => project(PROJECT),
  command: ["make", "-s", goal],
  hasPassed: counts(passed, PROGRAMS),
}));

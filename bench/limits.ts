// How dut scales with the checks and the output of one file.
import { MACHINE, MAKEFILE, measure, median, project, target } from "./measure.ts";

const checks = (count: number): string => `for (let i = 0; i < ${count}; i++) TESTEQ("check " + i, i, i);`;
const printing = (write: string): string =>
  `const line = "x".repeat(999); for (let i = 0; i < 1e6; i++) ${write}; TESTEQ("done", 1, 1);`;

const WORKLOADS: [name: string, body: string, count: number][] = [
  ["100,000 checks", checks(1e5), 1e5],
  ["1,000,000 checks", checks(1e6), 1e6],
  ["1 GB through console.log", printing("console.log(line)"), 1],
  ["1 GB in one line, to descriptor 1", printing('require("node:fs").writeSync(1, line + "x")'), 1],
];

console.log(MACHINE);
for (const report of ["tap", "pretty"]) {
  const seconds: number[] = [];
  for (const [name, body, count] of WORKLOADS) {
    const folder = project({ Makefile: MAKEFILE, "tests/1_a.ts": `import { TESTEQ } from "dut";\n${body}` });
    const command = ["make", "dut_test", `DUT_REPORT=${report}`];
    const { output, megabytes } = await measure(folder, command, true);
    if (!output.endsWith(`\n${count} passed, 0 failed\n`)) throw new Error(`${name}: checks are missing`);
    target(`${report}, ${name}, MB in the largest process`, megabytes, "<=", 256);
    const times: number[] = [];
    for (let round = 0; round < 3 && count > 1; round++) times.push((await measure(folder, command)).seconds);
    seconds.push(median(times));
  }
  const [few = 0, many = 0] = seconds;
  target(`${report}, 1,000,000 checks (${many.toFixed(1)} s) over 100,000`, many / few, "<=", 12);
}

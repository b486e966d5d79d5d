import { TESTEQ, TESTEQS } from "dut";
import { CONTAINS, EXITS, LACKS, Project, source } from "../support/project.ts";

// A line that ends in "// never" is not reached, and one in "// half" has a branch that is not.
const SOURCE = `import type { A } from "./types.ts";
export enum Color { Red, Green }
export namespace Space { export const one = 1; }
export function sign(n: number, zero = "zero"): string { // half
  if (n < 0) { // half
    return "minus"; // never
  }
  return n > 0 ? "plus" : zero;
}
export function fail(): void {
  JSON.parse("{");
  console.log("after a throw"); // never
}
export const either = (a: A, b: A) => a || b; // half
export class Box {
  constructor(readonly size: number) {}
  unused(): number {
    return this.size; // never
  }
  name(): string {
    outer: for (const n of [1]) if (n) continue outer; // half
    switch (this.size) { // half
      case 1:
        return "one";
      default:
        return "other"; // never
    }
  }
}
export default function inWorker(): number {
  return 1;
}
`;
const project = new Project({
  "src/a.ts": SOURCE,
  "src/types.ts": "export type A = unknown;",
  "src/unloaded.ts": "export const a = 1;\n",
  "tests/worker.ts": 'import inWorker from "../src/a.ts"; inWorker();',
  "tests/1_a.ts":
    source(`import { sign, fail } from "../src/a.ts"; TESTEQ("a", sign(1, ""), "plus"); TESTEXCEPTION("b", fail, SyntaxError);
new (require("worker_threads").Worker)("./tests/worker.ts");`),
  "tests/2_b.ts": source(
    'import { sign, either, Box } from "../src/a.ts"; TESTEQ("a", [sign(0, "z"), either(1, 2)], ["z", 1]);',
  ),
  "tests/3_c.ts":
    'import { test } from "node:test"; import { Box } from "../src/a.ts"; test("a", () => new Box(1).name());',
});
const marked = (mark) =>
  SOURCE.split("\n").flatMap((line, index) => (line.endsWith(`// ${mark}`) ? index + 1 : []));
const lcov = () => project.read(".dut/dut-coverage/lcov.info");
const missed = (pattern) => [
  ...new Set([...lcov().split("end_of_record")[0].matchAll(pattern)].map(([, line]) => Number(line))),
];

const run = await project.make("dut_coverage");
EXITS("dut_coverage passes", run, 0);
TESTEQ("exactly the lines that are not reached", missed(/^DA:(\d+),0$/gm), marked("never"));
TESTEQ("and the branches", missed(/^BRDA:(\d+),\d+,\d+,0$/gm), marked("half"));
CONTAINS("counts add up over files", lcov(), "\nDA:8,2\n");
TESTEQ("sources count, loaded or not, and tests do not", lcov().match(/(?<=^SF:).*/gm), [
  "src/a.ts",
  "src/unloaded.ts",
]);
CONTAINS("the table", run.stdout, /^# +a\.ts .*\| 6,12,18,26/m);
CONTAINS("the HTML", project.read(".dut/dut-coverage/a.ts.html"), /cstat-no[^\n]*return "minus"/);
const auto = lcov();
await project.make("dut_coverage", "DUT_ISOLATE=process");
TESTEQS("a process for each file gives the same", lcov(), auto);

const under = await project.make("dut_coverage", "DUT_COVERAGE_MIN=70", "DUT_COVERAGE_SRC=!src/unloaded.ts");
TESTEQ(
  "under the threshold the run fails, in TAP too",
  [under.status, under.tap.ok, under.failure.name],
  [2, false, "54.54% of branches are covered"],
);
LACKS("! leaves a source out", lcov(), "unloaded");
EXITS("above it the run passes", await project.make("dut_coverage", "DUT_COVERAGE_MIN=50"), 0);
const named = new Project({
  "src/a.ts": "export const name = (done = () => 1) => done.name;",
  "tests-kit/b.ts": "export const b = 1;",
  "tests/1_a.ts": source('import { name } from "../src/a.ts"; import "../tests-kit/b.ts"; PASS(name());'),
});
TESTEQ("a default value keeps its name", (await named.make("dut_coverage")).names, ["done"]);
CONTAINS(
  "a folder whose name only starts like that of the tests counts",
  named.read(".dut/dut-coverage/lcov.info"),
  "SF:tests-kit/b.ts",
);
named.write({ "tests/2_b.ts": source('require("fs").rmSync(".dut", { recursive: true }); PASS("b");') });
EXITS("a test may remove the build folder", await named.make("dut_coverage"), 0);
const hadReports = named.has(".dut/dut-coverage");
await named.make("dut_clean");
TESTEQ("and dut_clean still knows the reports", [hadReports, named.has(".dut/dut-coverage")], [true, false]);
project.write({ "tests/0_first.ts": source('import { fail } from "../src/a.ts"; fail();') });
TESTEQ("a failure keeps its place", (await project.make("dut_coverage")).failure.diag.at, "src/a.ts:11:8");
TESTEQ("and leaves no report from before", project.has(".dut/dut-coverage/lcov.info"), false);

// dut beside its peers. Arguments choose workloads or runners by a part of their name.
import { ADOPTED } from "./adopted.ts";
import { BY_STATUS } from "./by-status.ts";
import { C_TESTS } from "./c-tests.ts";
import { contest, type Standing } from "./contest.ts";
import { MACHINE, target } from "./measure.ts";
import { PACKAGES } from "./packages.ts";
import { PROGRAMS } from "./programs.ts";
import { SMALL_MODULES } from "./workloads.ts";
import { ZOD } from "./zod.ts";

const ALL = [...ADOPTED, ...PACKAGES, ...PROGRAMS, ...BY_STATUS, ...C_TESTS, ...SMALL_MODULES, ...ZOD];

const words = process.argv.slice(2);
function isChosen(field: "workload" | "runner", name: string): boolean {
  const matches = (text: string): boolean => words.some((word) => text.includes(word));
  return matches(name) || !ALL.some((entrant) => matches(entrant[field]));
}

const standings = await contest(
  ALL.filter(
    ({ workload, runner }) =>
      isChosen("workload", workload) && (runner === "dut" || isChosen("runner", runner)),
  ),
);

const sleepers = standings.filter(({ workload }) => workload === "sleep").map(({ output }) => output);
if (new Set(sleepers).size > 1) throw new Error("side by side, the TAP is not that of a run in order");

const perPackage = standings.filter(({ workload }) => workload.startsWith("packages: "));
for (const runner of new Set(perPackage.map((standing) => standing.runner))) {
  const own = perPackage.filter((standing) => standing.runner === runner);
  const sum = (field: "seconds" | "processorSeconds"): number =>
    own.reduce((total, standing) => total + standing[field], 0);
  const megabytes = Math.max(...own.map((standing) => standing.megabytes));
  standings.push({
    workload: "packages",
    runner,
    seconds: sum("seconds"),
    processorSeconds: sum("processorSeconds"),
    megabytes,
    output: "",
  });
}

const find = (workload: string, runner: string): Standing | undefined =>
  standings.find((standing) => standing.workload === workload && standing.runner === runner);
const time = (workload: string, runner: string): number => find(workload, runner)?.seconds ?? 0;

console.log(
  `${MACHINE}\n\n| Workload | Runner | Seconds | Times dut's | Processor seconds | Largest process, MB |\n|---|---|---|---|---|---|`,
);
for (const { workload, runner, seconds, processorSeconds, megabytes } of standings) {
  const figures = [seconds, seconds / time(workload, "dut"), processorSeconds].map((figure) =>
    figure.toFixed(2),
  );
  console.log(`| ${[workload, runner, ...figures, megabytes.toFixed(0)].join(" | ")} |`);
}
console.log();

const TARGETS: [workload: string, runner: string, relation: "<=" | ">=", bound: number][] = [
  ["packages", "node --test, 2 at a time", ">=", 2.2],
  ["packages", "bun test --isolate", ">=", 1 / 1.6],
  ["programs", "bats", ">=", 2],
  ["by status", "CTest", ">=", 1 / 2],
  ["C tests", "a pattern rule and CTest", ">=", 1 / 1.3],
  ["find-my-way", "node --test, 1 at a time", ">=", 1],
  ["minimist", "node, file by file", ">=", 1],
  ["zod's suite", "vitest run", ">=", 5],
  ["many", "uvu with tsx", ">=", 1],
  ["many", "Jest with swc", ">=", 12],
  ["many", "Vitest", ">=", 25],
  ["many", "dut, empty cache", "<=", 2],
  ["many", "dut, a TEST for each check", "<=", 1.3],
  ["wide", "Jest with swc", ">=", 3.5],
  ["wide", "Vitest", ">=", 10],
  ["wide", "dut_changed, no change", "<=", 0.2],
  ["sleep", "dut, -j4 DUT_ORDER=needs", "<=", 0.4],
  ["one", "node --import tsx", ">=", 1 / 0.8],
  ["dirty", "dut, DUT_ISOLATE=process", ">=", 1],
];
for (const workload of new Set(perPackage.map((standing) => standing.workload)))
  TARGETS.push([workload, "node --test, 2 at a time", ">=", 1]);

function ratio(name: string, over = 0, under = 0, relation: "<=" | ">=", bound: number): void {
  if (over > 0 && under > 0) target(name, over / under, relation, bound);
}
for (const [workload, runner, relation, bound] of TARGETS)
  ratio(`${workload}: ${runner} over dut`, time(workload, runner), time(workload, "dut"), relation, bound);
ratio("1,000 files over 100", time("thousand", "dut"), time("many", "dut"), "<=", 10);
ratio(
  "packages: the processor time of DUT_ISOLATE=process over Node's",
  find("packages", "dut, DUT_ISOLATE=process")?.processorSeconds,
  find("packages", "node, file by file")?.processorSeconds,
  "<=",
  1,
);

const largest = (isWanted: (workload: string) => boolean): number =>
  Math.max(
    0,
    ...standings.flatMap(({ workload, runner, megabytes }) =>
      runner.startsWith("dut") && isWanted(workload) ? megabytes : [],
    ),
  );
ratio(
  "MB in dut's largest process on small modules",
  largest((name) => SMALL_MODULES.some(({ workload }) => workload === name)),
  1,
  "<=",
  400,
);
ratio(
  "MB in dut's largest process",
  largest(() => true),
  1,
  "<=",
  512,
);

// dut beside its peers. Arguments choose workloads or runners by a part of their name.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { MACHINE, measure, median, target } from "./measure.ts";
import { build, CHECKS_IN_A_FILE, RUNNERS, type Workload } from "./workloads.ts";

type RunnerName = keyof typeof RUNNERS;

const ROUNDS = 9;
// A runner that takes seconds varies little, and nine rounds of it would take very long.
const SLOW = { seconds: 4, rounds: 3 };
const PEERS: RunnerName[] = [
  "uvu with tsx",
  "Jest with swc",
  "Vitest",
  "node:test with tsx",
  "bun test --isolate",
];

const SUITES: Record<string, [Workload, RunnerName[]]> = {
  many: [
    { files: 100 },
    ["dut", "dut, empty cache", "dut, a TEST for each check", "dut, DUT_ISOLATE=process", ...PEERS],
  ],
  wide: [{ files: 50, wide: true }, ["dut", "dut_changed, no change", "dut, DUT_ISOLATE=process", ...PEERS]],
  one: [{ files: 1 }, ["dut", "node --import tsx"]],
  dirty: [{ files: 100, dirty: true }, ["dut", "dut, DUT_ISOLATE=process"]],
  sleep: [{ files: 8, sleeps: true }, ["dut", "dut, -j4 DUT_ORDER=needs"]],
  thousand: [{ files: 1000 }, ["dut"]],
};

const words = process.argv.slice(2);
function chosen<Name extends string>(names: Name[], all: string[]): Name[] {
  const matches = (name: string): boolean => words.some((word) => name.includes(word));
  return all.some(matches) ? names.filter(matches) : names;
}

const entries = chosen(Object.keys(SUITES), Object.keys(SUITES)).flatMap((suite) => {
  const [workload, runners] = SUITES[suite] as [Workload, RunnerName[]];
  return [...new Set<RunnerName>(["dut", ...chosen(runners, Object.keys(RUNNERS))])].map((name) => {
    const folder = build(workload, RUNNERS[name]);
    return {
      suite,
      name,
      folder,
      checks: workload.files * CHECKS_IN_A_FILE,
      times: [] as number[],
      megabytes: 0,
      output: "",
    };
  });
});

async function run(entry: (typeof entries)[number], watchMemory: boolean): Promise<number> {
  const { command, passed } = RUNNERS[entry.name];
  if (entry.name === "dut, empty cache") rmSync(join(entry.folder, ".dut"), { recursive: true, force: true });
  const { seconds, output, megabytes } = await measure(entry.folder, command, watchMemory);
  if (Number(passed.exec(output)?.[1]) !== entry.checks) {
    throw new Error(
      `${entry.name} did not pass ${entry.checks} checks on ${entry.suite}:\n${output.slice(-1000)}`,
    );
  }
  entry.output = output;
  entry.megabytes = Math.max(entry.megabytes, megabytes);
  return seconds;
}

// The first round warms the caches and watches memory; it is not timed.
for (const entry of entries) await run(entry, true);
for (let round = 0; round < ROUNDS; round++) {
  console.error(`round ${round + 1} of ${ROUNDS}`);
  for (const entry of entries) {
    const isSlow = (entry.times[0] ?? 0) > SLOW.seconds;
    if (!isSlow || round % (ROUNDS / SLOW.rounds) === 0) entry.times.push(await run(entry, false));
  }
}

const sleepers = entries.filter(({ suite }) => suite === "sleep").map(({ output }) => output);
if (new Set(sleepers).size > 1) throw new Error("side by side, the TAP is not that of a run in order");

const time = (suite: string, name: RunnerName): number =>
  median(entries.find((entry) => entry.suite === suite && entry.name === name)?.times ?? []);

console.log(
  `${MACHINE}\n\n| Workload | Runner | Seconds | Times dut's | Largest process, MB |\n|---|---|---|---|---|`,
);
for (const { suite, name, megabytes } of entries) {
  const seconds = time(suite, name);
  const cells = [
    suite,
    name,
    seconds.toFixed(2),
    (seconds / time(suite, "dut")).toFixed(2),
    megabytes.toFixed(0),
  ];
  console.log(`| ${cells.join(" | ")} |`);
}
console.log();

const TARGETS: [suite: string, slower: RunnerName, relation: "<=" | ">=", bound: number][] = [
  ["many", "uvu with tsx", ">=", 1],
  ["many", "Jest with swc", ">=", 12],
  ["many", "Vitest", ">=", 40],
  ["many", "dut, empty cache", "<=", 2],
  ["many", "dut, a TEST for each check", "<=", 1.3],
  ["wide", "Jest with swc", ">=", 3.5],
  ["wide", "Vitest", ">=", 10],
  ["wide", "dut_changed, no change", "<=", 0.2],
  ["sleep", "dut, -j4 DUT_ORDER=needs", "<=", 0.4],
  ["one", "node --import tsx", ">=", 1 / 0.8],
  ["dirty", "dut, DUT_ISOLATE=process", ">=", 1],
];
function ratio(name: string, over: number, under: number, relation: "<=" | ">=", bound: number): void {
  if (over > 0 && under > 0) target(name, over / under, relation, bound);
}
for (const [suite, name, relation, bound] of TARGETS) {
  ratio(`${suite}: ${name} over dut`, time(suite, name), time(suite, "dut"), relation, bound);
}
ratio("1,000 files over 100", time("thousand", "dut"), time("many", "dut"), "<=", 10);
const own = entries.filter(({ name }) => name.startsWith("dut"));
target("MB in dut's largest process", Math.max(...own.map(({ megabytes }) => megabytes)), "<=", 400);

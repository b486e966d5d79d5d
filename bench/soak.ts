// Kills the driver or a host at random moments. Usage: soak.ts [rounds] [seed]
import { spawn } from "node:child_process";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import {
  ENVIRONMENT,
  MACHINE,
  MAKEFILE,
  measure,
  processesMarked,
  project,
  ROOT,
  readProc,
} from "./measure.ts";

const [rounds = 200, seed = 1] = process.argv.slice(2).map(Number);
const FILES = 8;
const COMMAND = [process.execPath, join(ROOT, "dut/launch.cjs"), "test"];

const files: Record<string, string> = { Makefile: MAKEFILE, "src/a.ts": "export const one: number = 1;" };
for (let index = 0; index < FILES; index++) {
  files[`tests/${index}_a.ts`] = `import { TESTEQ } from "dut"; import { one } from "../src/a.ts";
    ${index % 3 === 1 ? 'require("node:child_process").spawn("sleep", ["30"], { stdio: "inherit" }).unref();' : ""}
    TESTEQ("before", one, 1); await new Promise((resolve) => setTimeout(resolve, 10));
    for (const until = Date.now() + 10; Date.now() < until; ); TESTEQ("after", one, 1);`;
}
const folder = project(files);
const { seconds, output: whole } = await measure(folder, COMMAND);

const plans = fc.sample(
  fc.record({
    moment: fc.noBias(fc.integer({ min: 0, max: 700 })),
    victim: fc.constantFrom("driver", "host"),
    signal: fc.constantFrom<NodeJS.Signals>("SIGKILL", "SIGKILL", "SIGTERM", "SIGINT"),
    emptyCache: fc.boolean(),
  }),
  { seed, numRuns: 3 * rounds },
);

const counts = {
  kills: 0,
  driver: 0,
  host: 0,
  failed: 0,
  passedWhole: 0,
  falsePasses: 0,
  survivors: 0,
  wrongNextRuns: 0,
};
for (const [round, { moment, victim, signal, emptyCache }] of plans.entries()) {
  if (counts.kills === rounds) break;
  if (emptyCache) rmSync(join(folder, ".dut"), { recursive: true, force: true });
  const id = `${process.pid}.${round}`;
  const own = (): number[] => processesMarked(`SOAK_RUN=${id}`);
  const driver = spawn(process.execPath, COMMAND.slice(1), {
    cwd: folder,
    env: { ...ENVIRONMENT, SOAK_RUN: id },
  });
  let output = "";
  for (const stream of [driver.stdout, driver.stderr]) stream.on("data", (text) => (output += text));
  const ended = new Promise((resolve) => driver.on("close", resolve));
  await sleep(moment * seconds);
  const hosts = own().filter((pid) => readProc(pid, "cmdline").includes("host.js"));
  const pid = victim === "driver" ? own().find((other) => other === driver.pid) : hosts[round % hosts.length];
  let wasKilled = false;
  try {
    wasKilled = pid !== undefined && process.kill(pid, signal);
  } catch {
    // It ended by itself just now; this round does not count.
  }
  const status = await ended;
  if (!wasKilled) continue;

  counts.kills++;
  counts[victim]++;
  counts[status !== 0 ? "failed" : output === whole ? "passedWhole" : "falsePasses"]++;
  for (let waited = 0; waited < 3000 && own().length > 0; waited += 20) await sleep(20);
  for (const survivor of own()) {
    counts.survivors++;
    console.log(`round ${round} left ${readProc(survivor, "cmdline")}`);
    process.kill(survivor, "SIGKILL");
  }
  if ((await measure(folder, COMMAND).catch(() => undefined))?.output !== whole) counts.wrongNextRuns++;
}

console.log(`${MACHINE}, seed ${seed}`);
console.table(counts);
if (counts.kills < rounds || counts.falsePasses + counts.survivors + counts.wrongNextRuns > 0)
  process.exitCode = 1;

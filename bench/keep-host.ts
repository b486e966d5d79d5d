// Which common packages keep their host, and do they give the same TAP as with a process for each file?
import { spawnSync } from "node:child_process";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { USES } from "./hosts/uses.ts";
import { ENVIRONMENT, MACHINE, MAKEFILE, project, ROOT } from "./measure.ts";

const TARGET = 29;
const only = process.argv.slice(2);
const names = Object.keys(USES).filter((name) => only.length === 0 || only.includes(name));

// Each package is used twice, so that it also meets the host that it has left.
const pathsOf = (name: string): string[] =>
  [1, 2].map((turn) => `tests/${100 + names.indexOf(name)}${turn}_${name.replace(/\W/g, "_")}.ts`);
const source = (name: string): string =>
  `import { TESTEQ } from "dut";\n${USES[name]}\nTESTEQ("${name} works", result, "ok");\n`;
const folder = project({
  Makefile: MAKEFILE,
  "tests/9999_last.ts": 'import { PASS } from "dut"; PASS("the last package is followed by a file");',
  ...Object.fromEntries(names.flatMap((name) => pathsOf(name).map((path) => [path, source(name)]))),
});
symlinkSync(join(ROOT, "bench/hosts/node_modules"), join(folder, "node_modules"));

const run = (setting: string) =>
  spawnSync("make", ["-sk", "dut_test", "DUT_REPORT=tap", setting], {
    cwd: folder,
    env: ENVIRONMENT,
    encoding: "utf8",
  });
const reused = run("DUT_EXPLAIN=1");
const reference = run("DUT_ISOLATE=process");

const lines = reused.stderr.split("\n");
const reasons = names.map((name) =>
  lines
    .find((line) => pathsOf(name).some((path) => line.includes(`${path} retired`)))
    ?.replace(/.*its host: /, ""),
);
const kept = reasons.filter((reason) => reason === undefined).length;
const isSame = reused.stdout === reference.stdout;
const passes = reused.status === 0 && reference.status === 0;

console.log(MACHINE);
for (const [index, name] of names.entries()) console.log(name.padEnd(16), reasons[index] ?? "keeps its host");
console.log(
  `${kept} of ${names.length} keep their host. The TAP of the two modes ${isSame ? "is the same" : "differs"}.`,
);
if (!passes || !isSame)
  console.log(`Reused hosts:\n${reused.stdout}\nA process for each file:\n${reference.stdout}`);
if (!passes || !isSame || (only.length === 0 && kept < TARGET)) process.exitCode = 1;

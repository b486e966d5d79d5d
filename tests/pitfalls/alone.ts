// Without a driver, a file must come to the same verdict by itself.
import { TESTEQ } from "dut";
import { inParallel, Project, source } from "../support/project.ts";
import { FALSE_PASSES } from "./false-passes.ts";

/** Only a driver can see a process die of a signal, or guard its descriptors. */
export const WITHOUT_A_DRIVER = FALSE_PASSES.filter(
  ({ body, files, args, act, outcome }) =>
    body !== undefined &&
    !files &&
    !args &&
    !act &&
    outcome !== "killed by a signal" &&
    !/Sync\([13]/.test(body),
);

const AS_MODULE =
  'import { createRequire } from "node:module"; const require = createRequire(import.meta.url);';

function runAlone(body, runner) {
  // tsx makes CommonJS of a .ts file, which rules out a top-level await.
  const name = runner === "node" ? "10_a.mjs" : body.includes("await") ? "10_a.mts" : "10_a.ts";
  const head = name === "10_a.ts" ? "" : AS_MODULE;
  // tsx drops an import whose names are not used, and then nothing of dut runs.
  const project = new Project({ [name]: `import "dut"; ${head}${source(body)}` }).install();
  const flags = runner === "node" ? [] : ["--import", import.meta.resolve("tsx")];
  return project.run(process.execPath, [...flags, name]);
}

/** Runs each row in a process of its own, under "node" or "tsx", and checks its verdict. */
export async function checkAlone(rows, runner) {
  const runs = await inParallel(rows, ({ body }) => runAlone(body, runner));
  for (const [index, { name, outcome }] of rows.entries()) {
    const { status, tap, failure, stdout } = runs[index];
    TESTEQ(
      runner === "node" ? name : `${name}, under tsx`,
      [status, tap.ok, failure ? (failure.diag.outcome ?? "failed") : "passed", /^1\.\.\d+\n$/m.test(stdout)],
      [outcome === "passed" ? 0 : 1, outcome === "passed", outcome, true],
    );
  }
}

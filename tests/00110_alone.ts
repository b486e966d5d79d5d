// Under plain tsx a file has no driver, and must come to the same verdict by itself.
import { TESTEQ } from "dut";
import { FALSE_PASSES } from "./pitfalls/false-passes.ts";
import { inParallel, Project, source } from "./support/project.ts";

// Only a driver can see a process die of a signal, or guard its descriptors.
const rows = FALSE_PASSES.filter(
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

const runs = await inParallel(rows, ({ body }) => {
  const [name, head] = body.includes("await") ? ["10_a.mts", AS_MODULE] : ["10_a.ts", ""];
  // tsx drops an import whose names are not used, and then nothing of dut runs.
  const project = new Project({ [name]: `import "dut"; ${head}${source(body)}` }).install();
  return project.run(process.execPath, ["--import", import.meta.resolve("tsx"), name]);
});
for (const [index, { name, outcome }] of rows.entries()) {
  const { status, tap, failure, stdout } = runs[index];
  TESTEQ(
    name,
    [status, tap.ok, failure ? (failure.diag.outcome ?? "failed") : "passed", /^1\.\.\d+\n$/m.test(stdout)],
    [outcome === "passed" ? 0 : 1, outcome === "passed", outcome, true],
  );
}

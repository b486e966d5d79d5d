// dut/bench: cases that dut_bench measures, and that dut_test calls once.
import { type DeclareCase, fixturesAndBody } from "../cases/declare.ts";
import { declare } from "../cases/tree.ts";
import { isThenable } from "../checks/arguments.ts";
import { PASS } from "../checks/checks.ts";
import { guarded } from "../checks/define.ts";
import { currentFile } from "../runtime/current.ts";
import { Misuse } from "../runtime/errors.ts";
import { measure, type Timing } from "./bench/measure.ts";
import { timingTables } from "./bench/table.ts";

const timings: Timing[] = [];
let hasReport = false;

async function run(name: string, work: () => unknown): Promise<void> {
  const file = currentFile();
  const { checks, runningCase = name } = file;
  const result = work();
  await result;
  if (file.checks > checks)
    throw new Misuse("a BENCH is called very many times, so it can make no check. Put that in a TEST");
  if (file.options.measures && !file.options.replaying) {
    timings.push({
      suite: runningCase.slice(0, -name.length).replace(/ > $/, ""),
      name,
      ...(await measure(work, isThenable(result))),
    });
  }
  PASS("runs");
}

/** Declares a benchmark, with fixtures if it needs any. Those of one suite are compared with each other. */
export const BENCH: DeclareCase = (name: string, ...rest: unknown[]) =>
  guarded(() => {
    const file = currentFile();
    const [fixtures, body] = fixturesAndBody("BENCH", name, rest);
    declare("BENCH", { name, fixtures, body: (values) => run(name, () => body(values)), isBenchmark: true });
    if (!hasReport)
      file.cleanups.push(() => timings.length > 0 && file.remark(timingTables(file.options, timings)));
    hasReport = true;
  });

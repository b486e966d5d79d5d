// dut/bench: cases that dut_bench measures, and that dut_test calls once.

import { type DeclareCase, fixturesAndBody } from "../core/cases/declare.ts";
import { takeCaseOptions } from "../core/cases/options.ts";
import { declare } from "../core/cases/tree.ts";
import { isThenable } from "../core/checks/arguments.ts";
import { PASS } from "../core/checks/checks.ts";
import { guarded } from "../core/checks/define.ts";
import { currentFile } from "../core/state/current.ts";
import { Misuse } from "../core/state/errors.ts";
import { measure, type Timing } from "./bench/measure.ts";
import { timingTables } from "./bench/table.ts";

const timings: Timing[] = [];
let hasReport = false;

async function run(name: string, work: () => unknown): Promise<void> {
  const file = currentFile();
  const { checks } = file;
  const runningCase = file.cases.running ?? name;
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

/**
 * Declares a benchmark, with fixtures if it needs any. Those of one suite are compared with each other.
 *
 * @param name Names the benchmark in the table.
 * @param fixtures Optional, as in TEST. They are set up outside the measured time.
 * @param body The work, which may be async. Return its result, so that the optimiser cannot drop it.
 * @param options Optional, as in TEST.
 * @example
 * const list = [3, 1, 2];
 * BENCH("slice", () => list.slice());
 */
export const BENCH: DeclareCase = (name: string, ...rest: unknown[]) =>
  guarded(() => {
    const file = currentFile();
    const options = takeCaseOptions(rest);
    const [fixtures, body] = fixturesAndBody("BENCH", name, rest);
    declare("BENCH", {
      name,
      fixtures,
      body: (values) => run(name, () => body(values)),
      isBenchmark: true,
      ...options,
    });
    if (!hasReport)
      file.cleanups.push(() => timings.length > 0 && file.remark(timingTables(file.options, timings)));
    hasReport = true;
  });

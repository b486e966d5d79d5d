import type { Compiler } from "../compile/compiler.ts";
import { realPath } from "../compile/freshness.ts";
import { fileOptions } from "../settings/read.ts";
import { type FileEnd, type FileEvent, noTotals, type Report, tally } from "../tap/events.ts";
import { FileRecord } from "./file-record.ts";
import type { HostPool } from "./host-pool.ts";
import type { PlannedTest } from "./plan.ts";
import { rerunCommand } from "./rerun.ts";
import type { RunContext } from "./run-context.ts";

const LOOK_AHEAD = 24;

/** Keeps the compiler some files ahead of the run. A fault is left for its file's turn. */
function lookAhead(compiler: Compiler, tests: PlannedTest[]): (current: number) => void {
  const seen = new Set<string>();
  let next = 0;
  let horizon = 0;
  const step = (): void => {
    const test = next < horizon ? tests[next++] : undefined;
    if (!test) return;
    void compiler.compileTree(realPath(test.path), seen);
    // One file in each turn of the loop, so that a waiting host is answered in between.
    setImmediate(step);
  };
  return (current) => {
    const isResting = next >= horizon;
    horizon = current + LOOK_AHEAD;
    if (isResting) setImmediate(step);
  };
}

async function runFile(
  context: RunContext,
  pool: HostPool,
  test: PlannedTest,
  emit: (event: FileEvent) => void,
): Promise<FileEnd> {
  const { settings, call } = context;
  const started = performance.now();
  const record = new FileRecord(emit, settings.strict);
  const job = {
    file: test.file,
    options: fileOptions(settings, realPath(test.path)),
    libraries: settings.ldLibs,
  };
  await pool.run(job, record, test.timeout ?? settings.timeout);
  const outcome = record.conclude(test.file);
  const rerun = outcome === "passed" ? undefined : rerunCommand(call, { DUT_ONLY: test.file });
  return { type: "file-end", file: test.file, outcome, ms: performance.now() - started, rerun };
}

/** Runs the files in order, and says whether every one of them passed. */
export async function runTests(
  context: RunContext,
  pool: HostPool,
  tests: PlannedTest[],
  report: Report,
): Promise<boolean> {
  const { call, interrupt } = context;
  const totals = noTotals();
  pool.remaining = tests.length;
  const compileAhead = lookAhead(context.compiler, tests);
  let started = 0;
  let passed = 0;
  let halt: string | undefined;
  report({ type: "run-start", files: tests.length });
  for (const test of tests) {
    if (halt || interrupt.aborted) break;
    compileAhead(started++);
    report({ type: "file-start", file: test.file });
    const end = await runFile(context, pool, test, (event) => {
      if (event.type === "check") tally(totals, event);
      report(event);
    });
    report(end);
    if (end.outcome === "passed") passed++;
    else if (!call.keepGoing) halt = `${test.file} ${end.outcome}`;
  }
  if (interrupt.aborted) halt = `interrupted by ${interrupt.reason}`;
  report({ type: "run-end", totals, halt, notRun: tests.length - started });
  return passed === tests.length && !interrupt.aborted;
}

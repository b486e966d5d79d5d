import { realpathSync } from "node:fs";
import { fileOptions } from "../settings/read.ts";
import { type FileEnd, type FileEvent, noTotals, type Report, tally } from "../tap/events.ts";
import { FileRecord } from "./file-record.ts";
import { HostProcess } from "./host-process.ts";
import type { PlannedTest } from "./plan.ts";
import { rerunCommand } from "./rerun.ts";
import type { RunContext } from "./run-context.ts";

/** The path under which a file is loaded: with links followed, as Node does. */
export function realPath(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return path;
  }
}

async function runFile(
  context: RunContext,
  test: PlannedTest,
  emit: (event: FileEvent) => void,
): Promise<FileEnd> {
  const { settings, call } = context;
  const started = performance.now();
  const record = new FileRecord(emit, settings.strict);
  const job = { options: fileOptions(settings, realPath(test.path)), libraries: settings.ldLibs };
  await new HostProcess(context).run(job, record, test.timeout ?? settings.timeout);
  const outcome = record.conclude(test.file);
  const rerun = outcome === "passed" ? undefined : rerunCommand(call, { DUT_ONLY: test.file });
  return { type: "file-end", file: test.file, outcome, ms: performance.now() - started, rerun };
}

/** Runs the files in order, and says whether every one of them passed. */
export async function runTests(context: RunContext, tests: PlannedTest[], report: Report): Promise<boolean> {
  const { call, interrupt } = context;
  const totals = noTotals();
  let started = 0;
  let passed = 0;
  let halt: string | undefined;
  report({ type: "run-start", files: tests.length });
  for (const test of tests) {
    if (halt || interrupt.aborted) break;
    started++;
    report({ type: "file-start", file: test.file });
    const end = await runFile(context, test, (event) => {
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

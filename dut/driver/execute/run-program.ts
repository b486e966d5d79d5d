import type { Readable } from "node:stream";
import type { Job } from "../../protocol/job.ts";
import { LIMITS } from "../../shared/limits.ts";
import { textOf } from "../../shared/text/decode.ts";
import { cut } from "../../shared/text/escape.ts";
import { LineSplitter } from "../../shared/text/lines.ts";
import { isBinary } from "../plan/programs.ts";
import type { Test } from "../plan/test.ts";
import type { FileRecord } from "./file-record.ts";
import { HostLink } from "./host-link.ts";
import { sortMarkedLines } from "./marked-tap.ts";
import type { Exit } from "./process-groups.ts";
import { whyItCannotRun } from "./program-command.ts";
import type { ProgramStarter } from "./program-starter.ts";
import { ProgramReader } from "./read-program.ts";
import type { RunContext } from "./run-context.ts";
import { supervise } from "./supervise.ts";

/** How long a child that outlives its program may take to pass on the last lines, as `tee` does. */
const STRAGGLER_MS = 1000;
/** As in Automake and Meson. */
const SKIP_STATUS = 77;

/** One way to come from a program's standard output and its exit to the facts of its file. */
interface Reading {
  write(text: string): void;
  /** Takes what a background child prints after the program's end. */
  writeLate(text: string): void;
  end(exit: Exit): void;
}

/** Waits for the end of a process's output, but not for long. */
export function lastLines(stream: Readable): Promise<unknown> | undefined {
  if (stream.readableEnded) return undefined;
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, STRAGGLER_MS);
    stream.once("end", () => resolve(clearTimeout(timer)));
  });
}

function byTap({ lateFailures }: RunContext, { file, isCompiled }: Test, record: FileRecord): Reading {
  const { facts } = record;
  let cases = 0;
  const reader = new ProgramReader(file, {
    check(check, ms) {
      // With all its tests left out by DUT_CASE, node:test plans none. That is no skip.
      if (facts.ending?.isPartial && check.status === "skip") return;
      if (ms === undefined || facts.runningCase !== undefined) return record.check(check);
      record.case({ type: "case-start", name: check.name, number: ++cases });
      record.check({ ...check, name: "" });
      record.case({ type: "case-end", ms });
    },
    output: (text) => record.output.inStep(text),
  });
  const splitter = (tap: (line: string) => void, output: (text: string) => void): LineSplitter =>
    new LineSplitter(isCompiled ? sortMarkedLines(tap, output) : tap);
  const lines = splitter(
    (line) => reader.line(line),
    (text) => reader.output(text),
  );
  const late = splitter(
    (line) => {
      if (/^\s*(not ok\b|Bail out!)/.test(line)) lateFailures.set(file, cut(line, LIMITS.description));
    },
    () => {},
  );
  return {
    write: (text) => lines.write(text),
    writeLate: (text) => late.write(text),
    end(exit) {
      lines.flush();
      const { hasPlan, problem, isSkipped, bailedOut } = reader.end();
      const { isPartial = false } = facts.ending ?? {};
      const missedFooter = isCompiled ? !hasPlan : facts.ending?.missedFooter;
      Object.assign(facts, {
        bailedOut,
        ending: { how: "complete", ...facts.ending, isSkipped: isSkipped && !isPartial, missedFooter },
      });
      // The reader has held the plan against the points. Subtests make dut's own count another.
      record.ended(exit, { planned: hasPlan || isPartial ? facts.checks : undefined, garbled: problem });
    },
  };
}

function byStatus(file: string, record: FileRecord): Reading {
  const { facts } = record;
  return {
    write: (text) => record.output.direct(text),
    writeLate() {},
    end(exit) {
      record.ended(exit, {});
      if (!facts.ending || facts.ending.how === "exited") facts.ending = { how: "complete" };
      const isCutShort = facts.timedOutAfter || facts.interruptedBy || facts.ending.how !== "complete";
      if (isCutShort || facts.failures > 0) return;
      if (facts.status === SKIP_STATUS) record.skip(file, `it exited with status ${SKIP_STATUS}`);
      else if (facts.status === 0) record.check({ status: "pass", name: file });
      facts.planned = facts.checks;
    },
  };
}

function warnOfUnwrapped(
  { wrapper }: ProgramStarter,
  { isProgram, isCompiled, path }: Test,
  record: FileRecord,
): void {
  const text = wrapper && isProgram && !isCompiled && !isBinary(path) ? textOf(path) : "";
  const name = text.includes("DUT_WRAP_OBJS") ? undefined : wrapper?.mentionedIn(text);
  if (name)
    record.warn({
      name: `DUT_WRAP_OBJS does not reach ${name} inside a script`,
      details: { message: "Put $DUT_WRAP_OBJS before it there" },
    });
}

/** Runs a file that gives its result by itself: an executable, the `job` of a source, or the `program` of a C test. */
export async function runProgram(
  context: RunContext,
  starter: ProgramStarter,
  test: Test,
  job: Omit<Job, "mayStay"> | undefined,
  record: FileRecord,
  timeout: number,
  program?: string,
): Promise<void> {
  const { environment, stdout, interrupt } = context;
  const { facts } = record;
  facts.garbled = test.isProgram && !program ? whyItCannotRun(test, environment) : undefined;
  const suite = facts.garbled ? undefined : await context.batsSuites.enter(test, timeout);
  facts.garbled ??= suite?.problem;
  if (facts.garbled) return;
  warnOfUnwrapped(starter, test, record);

  const { leader, output, errors } = program
    ? starter.compiled(test, program)
    : job
      ? starter.host(job.options.loader)
      : starter.program(test, suite?.args);
  const link = job && new HostLink(context, leader);
  if (job) link?.begin({ ...job, mayStay: false, printsTap: true }, record);
  const reading = test.isByStatus ? byStatus(test.file, record) : byTap(context, test, record);
  output.on("data", reading.write);
  errors.on("data", (text: string) => record.output.direct(text, "stderr"));
  const hide = record.showIn(context.activity, test.file);
  const exit = await supervise({ leader, results: output, timeout, stdout, interrupt, facts }, leader.exit);
  await lastLines(output);
  // A background child may go on writing. That is read and dropped, unless it tells of a failure.
  for (const pipe of [output, errors]) pipe.removeAllListeners("data").resume();
  output.on("data", reading.writeLate);
  link?.end();
  const logged = context.groups.logs.take(leader.logNumber);
  // A test that is judged by its status gets no passing check beside a finding.
  if (test.isByStatus) record.sanitized(logged);
  reading.end(exit);
  if (!test.isByStatus) record.sanitized(logged);
  hide();
}

// dut's reporter for Jest. Jest also loads this file as the sequencer, which sets the order of the files.
import { inspect, stripVTControlCharacters } from "node:util";
import type { Details } from "../../protocol/events.ts";
import type { Foreign, RanTest } from "../../protocol/runners.ts";
import { LIMITS } from "../../shared/limits.ts";
import { detailsOf, inJobOrder, RunReport, send } from "./run-report.ts";

const report = new RunReport();
const REASONS: Record<string, string> = { todo: "to do" };

/** Jest gives a message and its stack as one text. */
function failureOf(text: string, detail?: Foreign): Details {
  const compared = detail?.matcherResult;
  const hasValues = compared && "actual" in compared && "expected" in compared;
  const values = hasValues ? { actual: inspect(compared.actual), expected: inspect(compared.expected) } : {};
  return detailsOf(
    stripVTControlCharacters(text)
      .split(/\n +at /, 1)[0]
      ?.replace(/^Error: (?=\S*expect)/, "") ?? "",
    text,
    values,
  );
}

function ranTestOf(result: Foreign, project: string | undefined): RanTest {
  const {
    ancestorTitles,
    title,
    status,
    duration,
    failureMessages,
    failureDetails,
    retryReasons,
    invocations,
  } = result;
  const messages: string[] = status === "failed" ? failureMessages : (retryReasons ?? []);
  return {
    path: [...ancestorTitles, title],
    project,
    status: status === "passed" ? "pass" : status === "failed" ? "fail" : "skip",
    ms: duration ?? 0,
    reason: REASONS[status],
    failures: messages.map((text, index) => failureOf(text, failureDetails?.[index])),
    tries: invocations,
  };
}

export default class Reporter {
  sort(runs: Foreign[]): Foreign[] {
    const sorted = inJobOrder(runs, ({ path }) => path);
    report.expect(sorted.map(({ path }) => path));
    return sorted;
  }

  cacheResults(): void {}

  // Every version of Jest knows this name, and the next but one.
  onTestStart({ path: file }: Foreign): void {
    // A reporter cannot cancel the run. This keeps each further file from running, and the teardown still follows.
    if (report.isStopping) throw new Error("dut has halted the run");
    send({ type: "start", file });
  }

  onTestCaseStart({ path: file }: Foreign, { ancestorTitles, title }: Foreign): void {
    send({ type: "test", file, name: [...ancestorTitles, title].join(" > ") });
  }

  onTestResult({ path: file, context }: Foreign, result: Foreign): void {
    if (report.isStopping) return;
    for (const { message } of result.console ?? []) send({ type: "output", file, text: `${message}\n` });
    const project = report.runsOften(file) ? context.config.displayName?.name : undefined;
    const tests = result.testResults.map((test: Foreign) => ranTestOf(test, project));
    const { testExecError: error, failureMessage } = result;
    const failures = error
      ? [detailsOf(error.message || failureMessage || "the file did not run", error.stack)]
      : [];
    report.add(file, tests, failures);
  }

  onRunComplete(_: unknown, { snapshot, runExecError, wasInterrupted }: Foreign): void {
    if (runExecError) report.fail(undefined, detailsOf(runExecError.message, runExecError.stack));
    // Jest's status says whether these fail the run.
    for (const { filePath, keys } of snapshot.uncheckedKeysByFile ?? [])
      send({ type: "output", file: "", text: `${filePath} has obsolete snapshots: ${keys.join(", ")}\n` });
    for (const path of snapshot.filesRemovedList ?? [])
      send({ type: "output", file: "", text: `${path} is obsolete\n` });
    send({ type: "end", hasPassed: !wasInterrupted });
    // Jest ends a worker that a test holds open, but would wait for its own process for ever.
    endWhenOnlyHeldOpen();
  }
}

/** Jest sets its status in a listener for exit, once its teardown is done. From then on, only a test can hold it. */
function endWhenOnlyHeldOpen(): void {
  const onListener = (event: string): void => {
    if (event === "exit") setTimeout(() => process.exit(), LIMITS.lingerMs).unref();
  };
  process.on("newListener", onListener);
}

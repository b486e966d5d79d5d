// dut's reporter for Vitest.
import type { Details } from "../../protocol/events.ts";
import type { Foreign, RanTest } from "../../protocol/runners.ts";
import { isCi } from "../../shared/ci.ts";
import {
  messageOf,
  OBSOLETE_SNAPSHOTS,
  ranTestOf,
  suiteErrorsIn,
  testsIn,
  valuesOf,
} from "../adapter/vitest/tasks.ts";
import { detailsOf, inJobOrder, job, RunReport, send } from "./run-report.ts";

const report = new RunReport();

function failureOf(error: Foreign, prefix = ""): Details {
  // Vitest has mapped these to the source, and `stack` only in some versions.
  const frames = error?.stacks?.map(
    ({ method, file, line, column }: Foreign) =>
      `    at ${method || "<anonymous>"} (${file}:${line}:${column})`,
  );
  return detailsOf(
    prefix + messageOf(error),
    frames?.length ? frames.join("\n") : error?.stack,
    valuesOf(error),
  );
}

/** Vitest takes the names of files for parts of names, and has an order of its own. */
class Sequencer {
  shard = (runs: Foreign[]): Foreign[] => runs;

  sort(runs: Foreign[]): Foreign[] {
    return inJobOrder(runs, (run) => run.moduleId ?? run[1]);
  }
}

export default class Reporter {
  #vitest: Foreign;
  #isEndSent = false;
  readonly #taken = new Set<string>();
  readonly #seenErrors = new Set<unknown>();

  onInit(vitest: Foreign): void {
    this.#vitest = vitest;
    const { config, projects } = vitest;
    config.sequence.sequencer = Sequencer;
    // A snapshot that a run writes for itself would pass whatever the value is.
    if (!job.update) config.snapshotOptions.updateSnapshot = "none";
    for (const own of new Set<Foreign>([
      config,
      ...(projects ?? []).map((project: Foreign) => project.config),
    ])) {
      if (job.namePattern) own.testNamePattern = new RegExp(job.namePattern);
      if (job.nodeFlags.length === 0) continue;
      if (own.execArgv) own.execArgv.push(...job.nodeFlags);
      else
        own.poolOptions = {
          ...own.poolOptions,
          forks: { execArgv: job.nodeFlags, ...own.poolOptions?.forks },
        };
    }
  }

  onTestRunStart(runs: Foreign[]): void {
    report.expect(runs.map(({ moduleId }) => moduleId));
  }

  onTestModuleQueued({ moduleId: file }: Foreign): void {
    if (report.isOpen(file)) send({ type: "start", file });
  }

  onTestCaseReady({ module: { moduleId: file }, fullName: name }: Foreign): void {
    if (report.isOpen(file)) send({ type: "test", file, name });
  }

  onUserConsoleLog({ taskId, content: text }: Foreign): void {
    const task = this.#vitest.state.idMap.get(taskId);
    send({ type: "output", file: (task?.file ?? task)?.filepath ?? "", text });
  }

  onTestModuleEnd(module: Foreign): void {
    this.#takeUnhandled(this.#vitest.state.getUnhandledErrors());
    this.#takeFile(module.task);
    if (report.isStopping) void this.#vitest.cancelCurrentRun("test-failure");
  }

  onTestRunEnd(modules: Foreign[], errors: Foreign[], reason: string): void {
    this.#end(
      modules.map(({ task }) => task),
      errors,
      reason === "passed",
    );
  }

  /** Before version 3, this is the only call with results. */
  onFinished(files: Foreign[] = [], errors: Foreign[] = []): void {
    if (this.#isEndSent) return;
    report.expect(files.map(({ filepath }) => filepath));
    this.#end(
      files,
      errors,
      files.every(({ result }) => result?.state !== "fail"),
    );
  }

  #end(files: Foreign[], errors: Foreign[], hasPassed: boolean): void {
    this.#takeUnhandled(errors);
    for (const file of files) if (!this.#taken.has(file.id)) this.#takeFile(file);
    this.#isEndSent = true;
    send({ type: "end", hasPassed });
  }

  #takeUnhandled(errors: Foreign[]): void {
    if (this.#vitest.config.dangerouslyIgnoreUnhandledErrors) return;
    for (const error of errors.filter((other) => !this.#seenErrors.has(other))) {
      this.#seenErrors.add(error);
      const file = error?.VITEST_TEST_PATH;
      const origin = file && !report.isOpen(file) ? ` from ${file.replace(`${job.root}/`, "")}` : "";
      report.fail(file, failureOf(error, `${error?.type ?? "Unhandled Error"}${origin}: `));
    }
  }

  #takeFile(file: Foreign): void {
    this.#taken.add(file.id);
    const { result } = file;
    const all = testsIn(file);
    // Vitest refuses these only under CI. That it does so here is dut's doing.
    if (!isCi() && result?.errors?.length === 1 && OBSOLETE_SNAPSHOTS.test(result.errors[0].message)) {
      result.errors = [];
      if (file.tasks.every((task: Foreign) => task.result?.state !== "fail")) result.state = "pass";
    }
    const project = report.runsOften(file.filepath) ? file.projectName : undefined;
    const tests = all.map(({ task, path }): RanTest => ({ ...ranTestOf(task, path, failureOf), project }));
    const failures = suiteErrorsIn(file).map(({ prefix, error }) => failureOf(error, prefix));
    const isUnexplained =
      result?.state === "fail" && failures.length === 0 && tests.every(({ status }) => status !== "fail");
    report.add(file.filepath, tests, isUnexplained ? [{ message: "Vitest has failed the file" }] : failures);
  }
}

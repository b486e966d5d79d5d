// A file of another framework: the host only loads it, and it then lives and ends as it would under Node.

import type { Job } from "../../protocol/job.ts";
import type { EndFacts } from "../../protocol/verdict.ts";
import { exportedCases, runCases } from "../core/cases/run.ts";
import { hasDeclarations } from "../core/cases/tree.ts";
import { runCleanups } from "../core/lifecycle/unexpected.ts";
import { loadFailure } from "../core/state/errors.ts";
import { TestFile } from "../core/state/test-file.ts";
import { tell, wireChannel } from "../node/driver-link.ts";
import { loadJob } from "./load-job.ts";
import { chooseNodeTests } from "./node-test-cases.ts";
import { begin, coverageNotes, raise, store } from "./thread.ts";

/** Runs a file that uses node:test or tape, or whose status is its result. */
export function runOtherFramework(job: Job): void {
  const file = new TestFile(job.options, wireChannel());
  const { cases, loader, path } = job.options;
  const choice = cases !== "" && loader === "dut" ? chooseNodeTests(file) : undefined;
  let ending: EndFacts = { how: "exited" };
  begin(file, path);
  let hasRunDry = false;
  process.on("beforeExit", () => {
    hasRunDry = true;
    if (ending.how === "exited")
      ending = { how: "stalled", cause: "it awaits a promise that never settles," };
  });
  process.on("exit", (status) => {
    const chosen = choice?.();
    if (chosen)
      ending = { ...ending, ...chosen, matched: [...(ending.matched ?? []), ...(chosen.matched ?? [])] };
    if (file.unsettled > 0) ending = { how: "stalled", cause: "an asynchronous check never got its result" };
    const stalled = ending.how === "complete" && hasRunDry ? file.unawaited.firstStalled(false) : undefined;
    if (stalled) ending = { how: "stalled", cause: `${stalled} is not awaited, and never came to its end,` };
    if (file.cases.unrun?.size) ending = { ...ending, unrun: [...file.cases.unrun.values()] };
    runCleanups(file);
    store.savePacks();
    for (const note of [...coverageNotes(), { type: "end", ending, status, stays: false } as const])
      tell(file, note);
  });
  // Such a file may have cases of dut's too. Without dut, a function test_x may be one that it calls by itself.
  const runOwnCases = async ({ exports }: { exports: unknown }): Promise<void> => {
    const usesDut = (): boolean => file.checks > 0 || (file.modules?.isLoaded("dut", path) ?? true);
    const exported = exportedCases(exports);
    if (hasDeclarations(file) || (exported.length > 0 && usesDut())) await runCases(file, exports);
    else if (job.isByStatus)
      for (const { name } of exported)
        file.warn(
          `${name} is exported, and dut does not run it`,
          "In DUT_BY_STATUS, only a file that imports dut has cases",
        );
    if (file.stops.length > 0) await file.stopBackground();
  };
  loadJob(file, job)
    .then(runOwnCases)
    .then(
      () => {
        ending = { how: "complete", matched: file.notes.matched };
      },
      (error: unknown) => {
        const failure = loadFailure(error);
        ending = failure ? { how: "uncompiled", ...failure } : { how: "complete" };
        if (failure) process.exit(1);
        raise(error);
      },
    );
}

// A host's main work: file after file, for as long as it stays clean.

import { isMainThread } from "node:worker_threads";
import type { Job } from "../../protocol/job.ts";
import type { EndFacts } from "../../protocol/verdict.ts";
import { CHILD_COVERAGE, GET_READY, NODE_LOADER, type Note, WIRE_FD, wireNote } from "../../protocol/wire.ts";
import { runCases } from "../core/cases/run.ts";
import { prepareReplay, REPLAY_CHANNEL, REPLAYING } from "../core/checks/signal-replay.ts";
import { Lifecycle } from "../core/lifecycle/lifecycle.ts";
import { redirect } from "../core/lifecycle/stdio.ts";
import { TestFile } from "../core/state/test-file.ts";
import { setInputLog } from "../inputs/log.ts";
import { ReuseCheck } from "../isolation/reuse-check.ts";
import { builtin } from "../node/builtins.ts";
import { nextJob, send, tell, wireChannel } from "../node/driver-link.ts";
import { loadJob } from "./load-job.ts";
import { runOtherFramework } from "./run-other-framework.ts";
import { runSetup } from "./run-setup.ts";
import { begin, coverageNotes, store } from "./thread.ts";

const JOB_VARIABLE = "DUT_REPLAY_JOB";
const replayJob = process.env[JOB_VARIABLE];
delete process.env[JOB_VARIABLE];

const command = [
  process.execPath,
  ...process.execArgv,
  process.argv[1] ?? "",
  ...process.argv.filter((word) => word === NODE_LOADER),
];
const environment = { ...process.env };
// Set only now, it does not have V8 count this process.
const { [CHILD_COVERAGE]: childCoverage } = environment;
if (childCoverage && isMainThread) process.env.NODE_V8_COVERAGE = childCoverage;
delete process.env[CHILD_COVERAGE];
let reuseCheck: ReuseCheck | undefined;

function takeJob(): Job {
  const { job, modules } = nextJob();
  store.addAnswers(modules);
  return job;
}

function runFile(job: Job): void {
  const file = new TestFile(
    { ...job.options, replaying: REPLAYING },
    REPLAYING ? REPLAY_CHANNEL : wireChannel(),
  );
  const log = begin(file, job.options.path, (reason) => reuseCheck?.markDirty(reason));
  const again = { ...job, mayStay: false, options: { ...job.options, inspect: false } };
  prepareReplay(command, { ...environment, [JOB_VARIABLE]: JSON.stringify(again) }, WIRE_FD, builtin);
  redirect("stdout", (text) => file.print(text));
  redirect("stderr", (text) => file.print(text));

  const end = (ending: EndFacts, status: number, stays: boolean): void => {
    if (REPLAYING) return;
    store.savePacks();
    const notes: Note[] = [
      ...coverageNotes(),
      { type: "inputs", inputs: log.take() },
      { type: "end", ending, status, stays },
    ];
    file.exclusively(() => send(`1..${file.checks}\n${notes.map(wireNote).join("")}`));
  };
  /** Restores the host for another file. If that fails, it tells the driver that the host retires. */
  const tryToRestore = (isLate: boolean): boolean => {
    // The inspection reads the whole environment, which is not the file's doing.
    setInputLog(undefined);
    const dirtyReason = reuseCheck?.restore();
    setInputLog(log);
    if (dirtyReason !== undefined) tell(file, { type: "retire", file: job.file, dirtyReason, isLate });
    return dirtyReason === undefined;
  };
  let { mayStay } = job;
  const moveOn = (ending: EndFacts): boolean => {
    if (!mayStay) return false;
    // If the host retires, its event loop may run dry again before the process ends.
    mayStay = false;
    reuseCheck?.endFile();
    if (reuseCheck?.exitMatters() && !tryToRestore(false)) return false;
    // The verdict is settled, so the driver can go on while the host inspects itself.
    end(ending, 0, true);
    // The next file may be on its way. If that write failed, the driver would lose the unread note with
    // the socket, so a host that retires now waits until the driver closes it.
    if (!tryToRestore(true)) for (;;) nextJob();
    const next = takeJob();
    setImmediate(() => runFile(next));
    return true;
  };
  void new Lifecycle(file, {
    load: async () => (job.isSetup ? runSetup : runCases)(file, (await loadJob(file, job)).exports),
    moveOn,
    exiting: (how, status) => end(how, status, false),
  }).run();
}

function newReuseCheck(): ReuseCheck {
  // The snapshot wakes parts of Node that would open the real streams, and those count as left open.
  for (const name of ["stdout", "stderr"] as const) redirect(name, () => {});
  return new ReuseCheck();
}

/** Waits for the first file, and runs it and those that follow. */
export function runHost(): void {
  if (process.argv.splice(2).includes(GET_READY)) reuseCheck = newReuseCheck();
  const job: Job = replayJob === undefined ? takeJob() : JSON.parse(replayJob);
  if (job.mayStay) reuseCheck ??= newReuseCheck();
  if (job.printsTap) runOtherFramework(job);
  else runFile(job);
}

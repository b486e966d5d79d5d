// The entry point of a host, of a child that repeats a file for TESTSIG, and of a test's worker thread.

import { join } from "node:path";
import { getEnvironmentData, isMainThread } from "node:worker_threads";
import { runCases } from "../cases/run.ts";
import { prepareReplay, REPLAY_CHANNEL, REPLAYING } from "../checks/signal-replay.ts";
import { lookAgain, statOf } from "../compile/freshness.ts";
import { setCurrentFile } from "../runtime/current.ts";
import { LoadError } from "../runtime/errors.ts";
import { Lifecycle } from "../runtime/lifecycle.ts";
import { die } from "../runtime/process-events.ts";
import { redirect } from "../runtime/stdio.ts";
import { TestFile, THREAD_KEY, type ThreadData } from "../runtime/test-file.ts";
import type { Ending } from "../tap/verdict.ts";
import { GET_READY, type Note, WIRE_FD, wireNote } from "../tap/wire.ts";
import { optimiseLater } from "../tuning.ts";
import { adaptNode } from "./adapt-node.ts";
import { CodeStore } from "./code-store.ts";
import { waitForDebugger } from "./debugger.ts";
import { type Job, nextJob, send, tell, wireChannel } from "./driver-link.ts";
import { InputLog, inputLog, setInputLog } from "./inputs/log.ts";
import { Inspector } from "./isolation/inspector.ts";
import { Loader } from "./loader.ts";
import { runSetup } from "./run-setup.ts";
import { WORKER_KEY, type WorkerTask } from "./workers.ts";

const JOB_VARIABLE = "DUT_REPLAY_JOB";
const replayJob = process.env[JOB_VARIABLE];
delete process.env[JOB_VARIABLE];

const command = [process.execPath, ...process.execArgv, process.argv[1] ?? ""];
const environment = { ...process.env };
const store = new CodeStore();
let loader: Loader;
let inspector: Inspector | undefined;

/** Makes `file` the running one, with modules and a log of its own. */
function begin(file: TestFile, mainModule: string): InputLog {
  const log = new InputLog((inputs) => tell(file, { type: "inputs", inputs }), REPLAYING || !isMainThread);
  file.log = log;
  setCurrentFile(file);
  setInputLog(log);
  process.argv[1] = mainModule;
  lookAgain();
  loader = new Loader(store, (reason) => {
    inspector?.doubt(reason);
    log.opaque(reason);
  });
  return log;
}

function coverageNotes(): Note[] {
  return [...loader.hits].map(([key, hits]) => ({ type: "hits", key, hits: [...hits] }));
}

async function loadFile(file: TestFile, { options, libraries, ...job }: Job): Promise<{ exports: unknown }> {
  if (options.inspect)
    waitForDebugger((url) =>
      tell(file, { type: "notice", text: `${job.file} waits for a debugger on ${url}` }),
    );
  for (const library of libraries) {
    const path = join(options.root, library);
    inputLog()?.read("presence", path);
    await loader.import(statOf(path)?.isFile() ? path : library, join(options.root, "[DUT_LD_LIBS]"), false);
  }
  return loader.runMain(options.path);
}

function takeJob(): Job {
  const { job, modules } = nextJob();
  store.learn(modules);
  return job;
}

function runFile(job: Job): void {
  const file = new TestFile(
    { ...job.options, replaying: REPLAYING },
    REPLAYING ? REPLAY_CHANNEL : wireChannel(),
  );
  const log = begin(file, job.options.path);
  const again = { ...job, mayStay: false, options: { ...job.options, inspect: false } };
  prepareReplay(command, { ...environment, [JOB_VARIABLE]: JSON.stringify(again) }, WIRE_FD);
  redirect("stdout", (text) => file.print(text));
  redirect("stderr", (text) => file.print(text));

  const end = (ending: Ending, status: number, stays: boolean): void => {
    if (REPLAYING) return;
    const notes: Note[] = [
      ...coverageNotes(),
      { type: "inputs", inputs: log.take() },
      { type: "end", ending, status, stays },
    ];
    file.exclusively(() => send(`1..${file.checks}\n${notes.map(wireNote).join("")}`));
  };
  const retires = (isLate: boolean): boolean => {
    // The inspection reads the whole environment, which is not the file's doing.
    setInputLog(undefined);
    const objection = inspector?.objection();
    setInputLog(log);
    if (objection !== undefined) tell(file, { type: "retire", file: job.file, objection, isLate });
    return objection !== undefined;
  };
  const moveOn = (ending: Ending): boolean => {
    if (!job.mayStay || (inspector?.exitMatters() && retires(false))) return false;
    // The verdict is settled, so the driver can go on while the host inspects itself.
    end(ending, 0, true);
    if (retires(true)) die(0);
    const next = takeJob();
    setImmediate(() => runFile(next));
    return true;
  };
  void new Lifecycle(file, {
    load: async () => (job.isSetup ? runSetup : runCases)(file, (await loadFile(file, job)).exports),
    moveOn,
    exiting: (how, status) => end(how, status, false),
  }).run();
}

function raise(error: unknown): void {
  process.nextTick(() => {
    throw error;
  });
}

/** Only loads the file. Its own framework does the rest, as it would under Node. */
function runOtherFramework(job: Job): void {
  const file = new TestFile(job.options, wireChannel());
  let ending: Ending = { how: "stalled", cause: "it awaits a promise that never settles," };
  begin(file, job.options.path);
  process.on("exit", (status) => {
    for (const note of [...coverageNotes(), { type: "end", ending, status, stays: false } as const])
      tell(file, note);
  });
  loadFile(file, job).then(
    () => {
      ending = { how: "complete" };
    },
    (error: unknown) => {
      ending =
        error instanceof LoadError
          ? { how: "uncompiled", cause: error.message, at: error.at }
          : { how: "complete" };
      if (error instanceof LoadError) process.exit(1);
      raise(error);
    },
  );
}

function runWorker({ path, source }: WorkerTask): void {
  const { options, slots } = getEnvironmentData(THREAD_KEY) as ThreadData;
  const file = new TestFile(options, options.replaying ? REPLAY_CHANNEL : wireChannel(), slots);
  begin(file, path);
  process.on("exit", () => {
    for (const note of coverageNotes()) tell(file, note);
  });
  loader.runMain(path, source).catch(raise);
}

function newInspector(): Inspector {
  // The snapshot wakes parts of Node that would open the real streams, and those count as left open.
  for (const name of ["stdout", "stderr"] as const) redirect(name, () => {});
  optimiseLater();
  return new Inspector();
}

function runHost(): void {
  if (process.argv.splice(2).includes(GET_READY)) inspector = newInspector();
  const job: Job = replayJob === undefined ? takeJob() : JSON.parse(replayJob);
  if (job.mayStay) inspector ??= newInspector();
  if (job.printsTap) runOtherFramework(job);
  else runFile(job);
}

adaptNode(store, () => loader);
// Node is not done with this module yet, and the snapshot must see it at rest.
if (isMainThread) setImmediate(runHost);
else runWorker(getEnvironmentData(WORKER_KEY) as WorkerTask);

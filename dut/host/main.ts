// The entry point of a host, of a child that repeats a file for TESTSIG, and of a test's worker thread.

import { isBuiltin } from "node:module";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { getEnvironmentData, isMainThread } from "node:worker_threads";
import { prepareReplay, REPLAY_CHANNEL, REPLAYING } from "../checks/signal-replay.ts";
import { lookAgain, statOf } from "../compile/freshness.ts";
import { setCurrentFile } from "../runtime/current.ts";
import { Lifecycle } from "../runtime/lifecycle.ts";
import { die } from "../runtime/process-events.ts";
import { redirect } from "../runtime/stdio.ts";
import { TestFile, THREAD_KEY, type ThreadData } from "../runtime/test-file.ts";
import type { Ending } from "../tap/verdict.ts";
import { GET_READY, TUNING, WIRE_FD, wireNote } from "../tap/wire.ts";
import { adaptBuiltin, builtin } from "./builtins.ts";
import { adaptChildProcesses } from "./children.ts";
import { CodeStore } from "./code-store.ts";
import { createRequire } from "./commonjs.ts";
import { type Job, nextJob, send, tell, wireChannel } from "./driver-link.ts";
import { Inspector } from "./isolation/inspector.ts";
import { Loader } from "./loader.ts";
import { mapStackTraces } from "./stack-traces.ts";
import { adaptWorkers, WORKER_KEY, type WorkerTask } from "./workers.ts";

const JOB_VARIABLE = "DUT_REPLAY_JOB";
const replayJob = process.env[JOB_VARIABLE];
delete process.env[JOB_VARIABLE];

if (process.execArgv[0] === TUNING[0]) process.execArgv.splice(0, TUNING.length);

const command = [process.execPath, ...process.execArgv, process.argv[1] ?? ""];
const environment = { ...process.env };
const store = new CodeStore();
let loader = new Loader(store, () => {});
let inspector: Inspector | undefined;

function adaptNode(): void {
  mapStackTraces(store);
  adaptBuiltin("node:worker_threads", adaptWorkers);
  adaptBuiltin("node:child_process", adaptChildProcesses);
  adaptBuiltin("node:module", (module: { createRequire(from: string | URL): NodeJS.Require }) => {
    module.createRequire = (from) => {
      const path = String(from).startsWith("file:") ? fileURLToPath(from) : String(from);
      return createRequire(loader, path.endsWith("/") ? join(path, "[require]") : path);
    };
  });
  if ("getBuiltinModule" in process) {
    const getBuiltinModule = (id: string): unknown =>
      isBuiltin(id) ? builtin(id.replace(/^(node:)?/, "node:")) : undefined;
    Object.assign(process, { getBuiltinModule });
  }
}

async function loadFile({ options, libraries }: Job): Promise<unknown> {
  for (const library of libraries) {
    const path = join(options.root, library);
    await loader.import(statOf(path)?.isFile() ? path : library, join(options.root, "[DUT_LD_LIBS]"), false);
  }
  return (await loader.runMain(options.path)).exports;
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
  setCurrentFile(file);
  prepareReplay(command, { ...environment, [JOB_VARIABLE]: JSON.stringify(job) }, WIRE_FD);
  redirect("stdout", (text) => file.print(text));
  redirect("stderr", (text) => file.print(text));
  process.argv[1] = job.options.path;
  lookAgain();
  loader = new Loader(store, (reason) => inspector?.doubt(reason));

  const end = (ending: Ending, status: number, stays: boolean): void => {
    const note = wireNote({ type: "end", ending, status, stays });
    if (!REPLAYING) file.exclusively(() => send(`1..${file.checks}\n${note}`));
  };
  const retires = (isLate: boolean): boolean => {
    const objection = inspector?.objection();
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
    load: () => loadFile(job),
    moveOn,
    exiting: (how, status) => end(how, status, false),
  }).run();
}

function runWorker({ path, source }: WorkerTask): void {
  const { options, slots } = getEnvironmentData(THREAD_KEY) as ThreadData;
  setCurrentFile(new TestFile(options, options.replaying ? REPLAY_CHANNEL : wireChannel(), slots));
  process.argv[1] = path;
  loader.runMain(path, source).catch((error: unknown) =>
    process.nextTick(() => {
      throw error;
    }),
  );
}

function runHost(): void {
  if (process.argv.splice(2).includes(GET_READY)) inspector = new Inspector();
  const job: Job = replayJob === undefined ? takeJob() : { ...JSON.parse(replayJob), mayStay: false };
  if (job.mayStay) inspector ??= new Inspector();
  runFile(job);
}

adaptNode();
// Node is not done with this module yet, and the snapshot must see it at rest.
if (isMainThread) setImmediate(runHost);
else runWorker(getEnvironmentData(WORKER_KEY) as WorkerTask);

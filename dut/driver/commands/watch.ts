import { type StdioOptions, spawn } from "node:child_process";
import { basename, dirname, relative, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { SettingError } from "../../shared/setting-error.ts";
import { readSettings } from "../../shared/settings/read.ts";
import { isOwn } from "../../shared/source-paths.ts";
import { BuildFolder } from "../base/build-folder.ts";
import { exitInterrupted, watchInterrupts } from "../base/interrupts.ts";
import type { Invocation } from "../base/invocation.ts";
import type { MakeCall } from "../base/make-call.ts";
import { note, printMessage } from "../base/messages.ts";
import { BufferedStdout } from "../base/stdout.ts";
import { ResultStore } from "../reuse/store.ts";
import { jobserverIn } from "../schedule/jobserver.ts";
import { TreeWatch } from "./tree-watch.ts";

const POLL_MS = 150;

/** The user's make command with the goal dut_changed. Its other options travel in MAKEFLAGS. */
function makeAgain({ command, fileOptions, assignments, scoped, values }: MakeCall): string[] {
  const settings = scoped.map((name) => `${name}=${(values[name] ?? "").replaceAll("$", "$$$$")}`);
  const args = ["--no-print-directory", ...fileOptions, "dut_changed", ...assignments, ...settings];
  return ["/bin/sh", "-c", `exec env ${command} "$@"`, "sh", ...args];
}

/** Runs dut_changed as a new make, so that DUT_OBJS are rebuilt and a changed Makefile is read. */
function runOnce({ make }: Invocation, interrupt: AbortSignal): Promise<void> {
  const own = process.argv.slice(1);
  const [command = "", ...args] = make
    ? makeAgain(make)
    : [process.execPath, ...own.with(own.indexOf("watch"), "changed")];
  const stdio: StdioOptions = ["ignore", "inherit", "inherit"];
  const jobserver = make && jobserverIn(make.flags);
  for (const fd of jobserver && "ends" in jobserver ? jobserver.ends : []) {
    while (stdio.length < fd) stdio.push("ignore");
    stdio[fd] = fd;
  }
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith("DUT__")));
  const child = spawn(command, args, { stdio, env: make ? { ...env, MAKEFLAGS: make.flags } : env });
  const passOn = (): unknown => child.kill("SIGTERM");
  interrupt.addEventListener("abort", passOn);
  return new Promise<void>((resolve, reject) => {
    child
      .on("exit", () => resolve())
      .on("error", ({ message }) => reject(new SettingError(`cannot start ${command}: ${message}`)));
  }).finally(() => interrupt.removeEventListener("abort", passOn));
}

/** dut_watch: dut_changed at every save, until it is interrupted. */
export async function watch(call: Invocation): Promise<number> {
  const { buildDir, objs, junit, html, shardDir } = readSettings(call.rawSettings);
  const interrupt = watchInterrupts(new BufferedStdout());
  const written = new Set([junit, html, shardDir, buildDir].map((name) => resolve(name)));
  // Between runs these count like any file, since DUT_OBJS may name a source.
  const isBuilt = (path: string): boolean => objs.some((name) => `${path}/`.startsWith(`${resolve(name)}/`));
  const isOwnFolder = (path: string): boolean =>
    dirname(path) === resolve(buildDir) && basename(path).startsWith("dut-");
  const tree = new TreeWatch(process.cwd(), (path) => written.has(path) || isOwnFolder(path));
  const parent = process.ppid;
  while (!interrupt.aborted) {
    await runOnce(call, interrupt);
    const { observations } = new ResultStore(new BuildFolder(buildDir, "results", note));
    tree.outside = observations.flatMap(([, path]) =>
      isOwn(path) && relative(".", path).startsWith("../") ? path : [],
    );
    let changed = tree.changesDuringRun().filter((path) => !isBuilt(path));
    if (changed.length === 0 && !interrupt.aborted) printMessage("waiting for a save; Ctrl-C ends this");
    // An editor's save has several steps, so the run waits until the tree is at rest.
    for (
      let isResting = false, pause = POLL_MS;
      (!isResting || changed.length === 0) && !interrupt.aborted;
    ) {
      await sleep(pause);
      if (process.ppid !== parent) return 1;
      const started = performance.now();
      const more = tree.changes();
      pause = Math.max(POLL_MS, 5 * (performance.now() - started));
      isResting = more.every((path) => changed.includes(path));
      changed = [...new Set([...changed, ...more])];
    }
    const others = changed.length > 1 ? ` and ${changed.length - 1} more` : "";
    if (!interrupt.aborted) printMessage(`${relative(".", changed[0] ?? "")}${others} changed\n`);
  }
  return exitInterrupted(interrupt.reason);
}

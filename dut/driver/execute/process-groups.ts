import { type ChildProcess, type SpawnOptions, type StdioOptions, spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { unlessUnreadable } from "../../shared/disk/files.ts";
import { LIMITS } from "../../shared/limits.ts";
import { processIds, statusOf } from "../../shared/processes.ts";
import { startDirectly } from "./direct-start.ts";
import { SanitizerLogs } from "./sanitizer-logs.ts";

/** How a process ended. */
export interface Exit {
  status: number | null;
  signal: string | null;
  /** Why it could not start. */
  error?: Error;
}

// SIGKILL gives the driver no chance to clean up, and a host in an endless loop notices nothing. So a
// shell holds the latest list of groups, and ends them when its input closes. Where there is a /proc,
// it also ends what bears the run's mark: the driver may not know of its latest descendants. And it removes the logs.
const REAPER = `groups=
while read -r line; do groups=$line; done
[ "$groups" != done ] || exit 0
for group in $groups; do kill -s KILL -- "-$group"; done
for file in $(grep -ls "$1=" /proc/[0-9]*/environ); do file=\${file#/proc/}; kill -s KILL "\${file%/*}"; done
rm -rf "$2"`;

/** Sends a signal to a process or, with a negative id, to a group. Says whether anything was there. */
function send(id: number, signal: NodeJS.Signals | 0): boolean {
  try {
    return process.kill(id, signal);
  } catch {
    return false;
  }
}

/** Starts a script of sh, with core files off. `words` are its $0, $1 and so on. */
function startShell(script: string, words: string[], options: SpawnOptions): ChildProcess {
  return spawn("/bin/sh", ["-c", `ulimit -c 0; ${script}`, ...words], options);
}

function exitOf(child: ChildProcess): Promise<Exit> {
  return new Promise((resolve) => {
    child.once("exit", (status, signal) => resolve({ status, signal }));
    child.once("error", (error) => resolve({ status: null, signal: null, error }));
  });
}

/** A process that leads a group of its own. */
export class Leader {
  readonly child: ChildProcess;
  readonly exit: Promise<Exit>;
  /** Whether it goes on when the running files are stopped. */
  outlastsFiles = false;
  /** The number of the logs of its sanitizers. */
  readonly logNumber: number | undefined;
  #killer: NodeJS.Timeout | undefined;

  constructor(child: ChildProcess, logNumber?: number) {
    this.logNumber = logNumber;
    this.child = child;
    this.exit = exitOf(child);
    void this.exit.then(() => {
      if (this.#killer) this.kill();
      clearTimeout(this.#killer);
    });
  }

  /** Whether it has been asked to end. */
  get isStopping(): boolean {
    return this.#killer !== undefined;
  }

  /** Asks the group to end, and ends it after a grace or as soon as its leader has gone. */
  stop(): void {
    const { pid, exitCode, signalCode } = this.child;
    if (pid === undefined || exitCode !== null || signalCode !== null || this.#killer) return;
    send(-pid, "SIGTERM");
    this.#killer = setTimeout(() => this.kill(), LIMITS.graceMs);
  }

  /** Ends the group at once. */
  kill(): void {
    if (this.child.pid !== undefined) send(-this.child.pid, "SIGKILL");
  }
}

let instances = 0;

/** All processes of one run. None outlives it. */
export class ProcessGroups {
  readonly #groups = new Set<number>();
  readonly #leaders = new Set<Leader>();
  /** An environment variable by which this run knows its descendants, even in a session of their own. */
  readonly #mark = `DUT_RUN_${process.pid}_${Date.now()}_${instances++}`;
  #reaper: Leader | undefined;
  #logs: SanitizerLogs | undefined;
  readonly #wrapObjs: string[];
  readonly #isUnderMake: boolean;

  /** Under make, the recipe's shell has turned core files off and set PWD. So a command may need no shell of its own. */
  constructor(wrapObjs: string[] = [], isUnderMake = false) {
    this.#wrapObjs = wrapObjs;
    this.#isUnderMake = isUnderMake;
  }

  /** What the sanitizers in these processes report. */
  get logs(): SanitizerLogs {
    this.#logs ??= new SanitizerLogs(this.#wrapObjs);
    return this.#logs;
  }

  /** Starts a command in a new group, with core files off. `joinOutput` sends its standard error to descriptor 1. */
  start(
    command: string[],
    environment: NodeJS.ProcessEnv,
    stdio: StdioOptions,
    joinOutput: boolean,
    cwd?: string,
  ): Leader {
    const script = `exec "$@"${joinOutput ? " 2>&1" : ""}`;
    const needsShell = !this.#isUnderMake || joinOutput || cwd !== undefined;
    return this.#lead(environment, (env) => {
      const options = { env, stdio, cwd, detached: true };
      const child = needsShell ? undefined : startDirectly(command, options);
      return child ?? startShell(script, ["dut", ...command], options);
    });
  }

  /** The same for a script of sh. */
  startScript(script: string, environment: NodeJS.ProcessEnv, stdio: StdioOptions): Leader {
    return this.#lead(environment, (env) => startShell(script, [], { env, stdio, detached: true }));
  }

  #lead(environment: NodeJS.ProcessEnv, start: (env: NodeJS.ProcessEnv) => ChildProcess): Leader {
    const { variables, number } = this.logs.variablesFor(environment);
    const leader = new Leader(start(Object.assign({ [this.#mark]: "1" }, environment, variables)), number);
    this.#leaders.add(leader);
    void leader.exit.then(() => {
      this.#leaders.delete(leader);
      this.#publish();
    });
    if (leader.child.pid !== undefined) this.adopt(leader.child.pid);
    return leader;
  }

  /** Takes charge of a group that a test started. */
  adopt(group: number): void {
    this.#groups.add(group);
    this.#publish();
  }

  /** Asks the process of every file to end. */
  stopFiles(): void {
    for (const leader of this.#leaders) if (!leader.outlastsFiles) leader.stop();
  }

  /** Ends whatever is still running. */
  async close(): Promise<void> {
    for (const leader of this.#leaders) leader.stop();
    await Promise.all([...this.#leaders].map(({ exit }) => exit));
    let survivors = this.#survivors();
    for (const id of survivors) send(id, "SIGTERM");
    for (let waited = 0; waited < LIMITS.graceMs && survivors.length > 0; waited += 20) {
      await new Promise((resolve) => setTimeout(resolve, 20));
      survivors = this.#survivors();
    }
    for (const id of survivors) send(id, "SIGKILL");
    this.#logs?.close();
    this.#reaper?.child.stdin?.end("done\n");
    await this.#reaper?.exit;
  }

  // An empty group's id may go to a stranger, so it is forgotten at the first chance.
  #publish(): void {
    for (const group of this.#groups) if (!send(-group, 0)) this.#groups.delete(group);
    if (!this.#reaper) {
      this.#reaper = new Leader(
        spawn("/bin/sh", ["-c", REAPER, "dut", this.#mark, this.logs.folder], {
          stdio: ["pipe", "ignore", "ignore"],
          detached: true,
        }),
      );
      this.#reaper.child.stdin?.on("error", () => {});
    }
    this.#reaper.child.stdin?.write(`${[...this.#groups].join(" ")}\n`);
  }

  /** The ids to signal. Where /proc exists it shows daemons, and leaves out zombies that nobody collects. */
  #survivors(): number[] {
    const groups = [...this.#groups].filter((group) => send(-group, 0));
    const living = unlessUnreadable(livingProcesses);
    if (!living) return groups.map((group) => -group);
    return living.flatMap(({ pid, group }) => {
      if (groups.includes(group)) return [pid];
      const environment = unlessUnreadable(() => readFileSync(`/proc/${pid}/environ`, "latin1"));
      return pid > 1 && environment?.includes(`${this.#mark}=`) ? [pid] : [];
    });
  }
}

/** The processes that are not zombies and are no older than this one. */
function livingProcesses(): { pid: number; group: number }[] {
  const { born } = statusOf("self");
  return processIds().flatMap((pid) => {
    const status = unlessUnreadable(() => statusOf(pid));
    return status && !status.isDead && status.born >= born ? [{ pid: Number(pid), group: status.group }] : [];
  });
}

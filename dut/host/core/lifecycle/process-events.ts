/** The events of the process that a running file must handle. */
export interface ProcessWatcher {
  /** An exception or a rejection that no listener of the test took. */
  uncaught(error: unknown): void;
  /** The event loop has nothing left to do. */
  idle(): void;
  /** The process is about to end; the test's own exit listeners have run. */
  exiting(status: number): void;
}

const { exit, reallyExit } = process as unknown as Record<"exit" | "reallyExit", (status?: number) => never>;

let watcher: ProcessWatcher | undefined;
let phase: "running" | "exiting" | "concluded" = "running";

/** Ends the process at once. No listener runs, and no test can have replaced it. */
export function die(status: number): never {
  return reallyExit(status);
}

/** Ends the process as `process.exit` does, unless it is ending already. */
export function endProcess(): void {
  if (phase !== "running") return;
  exit();
  die(Number(process.exitCode ?? 0));
}

function conclude(status: unknown): void {
  if (phase === "concluded") return;
  phase = "concluded";
  watcher?.exiting(Number(status ?? 0));
}

let unhandled: { reason: unknown } | undefined;

/** Whether something thrown has just come as an unhandled rejection. It answers yes only once. */
export function takeUnhandledRejection(thrown: unknown): boolean {
  if (!unhandled || !Object.is(unhandled.reason, thrown)) return false;
  unhandled = undefined;
  return true;
}

let isInstalled = false;

/** Wraps `process.emit`. As dut adds no listener, a test can neither see it nor remove it. */
export function interceptProcess(): void {
  if (isInstalled) return;
  isInstalled = true;
  const emit = process.emit as (event: string | symbol, ...args: unknown[]) => boolean;
  function watchedEmit(this: unknown, event: string | symbol, ...args: unknown[]): boolean {
    if (event === "exit") {
      phase = "exiting";
      try {
        emit.call(this, event, ...args);
      } catch (error) {
        watcher?.uncaught(error);
      }
      conclude(process.exitCode ?? args[0]);
      return true;
    }
    const hadListener = emit.call(this, event, ...args);
    if (event === "beforeExit") watcher?.idle();
    const isUncaught =
      event === "uncaughtException" ||
      (event === "unhandledRejection" && process.listenerCount("uncaughtException") === 0);
    if (hadListener || !isUncaught) return hadListener;
    if (event === "unhandledRejection") unhandled = { reason: args[0] };
    watcher?.uncaught(args[0]);
    return true;
  }
  // process.exit() comes straight here when an exit listener calls it.
  function watchedExit(status: number): never {
    conclude(status);
    return die(Number(process.exitCode) || status);
  }
  Object.assign(process, { emit: watchedEmit, reallyExit: watchedExit });
}

/** Sends the process's events to `next`, after the test's own listeners have had them. */
export function watchProcess(next: ProcessWatcher): void {
  interceptProcess();
  watcher = next;
}

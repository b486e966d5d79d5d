/** What a running file needs to hear from its process. */
export interface ProcessWatcher {
  /** An exception or a rejection that no listener of the test took. */
  uncaught(error: unknown): void;
  /** The event loop has nothing left to do. */
  idle(): void;
  /** The process is about to end; the test's own exit listeners have run. */
  exiting(status: number): void;
}

let watcher: ProcessWatcher | undefined;

/**
 * Sends the process's events to `next`. This wraps `process.emit` and adds no listener, so a test
 * can neither see it nor remove it, and the test's own listeners run first.
 */
export function watchProcess(next: ProcessWatcher): void {
  const installed = watcher !== undefined;
  watcher = next;
  if (installed) return;
  const emit = process.emit as (event: string | symbol, ...args: unknown[]) => boolean;
  function watchedEmit(this: unknown, event: string | symbol, ...args: unknown[]): boolean {
    if (event === "exit") {
      try {
        emit.call(this, event, ...args);
      } catch (error) {
        watcher?.uncaught(error);
      }
      watcher?.exiting(Number(process.exitCode ?? args[0] ?? 0));
      return true;
    }
    const heard = emit.call(this, event, ...args);
    if (event === "beforeExit") watcher?.idle();
    const unheard =
      event === "uncaughtException" ||
      (event === "unhandledRejection" && process.listenerCount("uncaughtException") === 0);
    if (heard || !unheard) return heard;
    watcher?.uncaught(args[0]);
    return true;
  }
  process.emit = watchedEmit as typeof process.emit;
}

import type { EndFacts } from "../../../protocol/verdict.ts";
import { LIMITS } from "../../../shared/limits.ts";
import { FileSkipped, loadFailure } from "../state/errors.ts";
import { captureSite, placeOf } from "../state/place.ts";
import type { TestFile } from "../state/test-file.ts";
import { isError } from "../values/contents.ts";
import { endProcess, watchProcess } from "./process-events.ts";
import { recordThrown, runCleanups } from "./unexpected.ts";

/** The part of a file's life that differs between a host and a file run alone. */
export interface Stage {
  /** Runs the file's top level, and then its cases. */
  load(): unknown;
  /** The file is complete and has left the event loop empty. Says whether another file takes over. */
  moveOn?(ending: EndFacts): boolean;
  /** The file is over and so is its process. */
  exiting(ending: EndFacts, status: number): void;
}

const { getActiveResourcesInfo } = process;

const RESOURCE_NAMES: Record<string, string> = {
  Timeout: "a timer or interval",
  TCPServerWrap: "a TCP server",
  TCPSocketWrap: "a TCP socket",
  PipeWrap: "a pipe or Unix socket",
  UDPWrap: "a UDP socket",
  ProcessWrap: "a child process",
  FSEventWrap: "a file watcher",
  StatWatcher: "a file watcher",
  MessagePort: "a worker or message port",
};

function openResources(): string {
  const kinds = [...new Set(getActiveResourcesInfo())];
  const names = kinds.map((kind) => (kind in RESOURCE_NAMES ? `${RESOURCE_NAMES[kind]} (${kind})` : kind));
  return names.join(", ") || "a worker thread or a native handle";
}

/** Follows one file from its first line to its end, and finds out what kind of end that is. */
export class Lifecycle {
  readonly #file: TestFile;
  readonly #stage: Stage;
  #reachedEnd = false;
  #ending: EndFacts | undefined;
  #lingerTimer: NodeJS.Timeout | undefined;

  constructor(file: TestFile, stage: Stage) {
    this.#file = file;
    this.#stage = stage;
  }

  /** Starts the file. */
  async run(): Promise<void> {
    watchProcess({
      uncaught: (error) =>
        this.#file.cases.guard ? this.#file.cases.guard.uncaught(error) : this.#abort(error),
      idle: () => (this.#file.cases.guard ? this.#file.cases.guard.stalled() : this.#idle()),
      exiting: (status) => this.#exiting(status),
    });
    try {
      await this.#stage.load();
      await this.#file.settle();
      if (this.#file.stops.length > 0) await this.#file.stopBackground();
    } catch (error) {
      // A server's crash may be the cause, and only its end shows that.
      if (this.#file.stops.length > 0) await this.#file.stopBackground();
      this.#abort(error);
      return;
    }
    this.#reachedEnd = true;
    if (this.#file.failures > 0) this.#leave({ how: "halted" });
    // A rejection from the file's last line is only announced once this turn of the loop is over.
    else if (this.#file.footer?.exit) setImmediate(() => this.#leave(this.#naturalEnd()));
    else this.#limitLingering();
  }

  #naturalEnd(): EndFacts {
    const { header, footer, unsettled, unawaited, cases } = this.#file;
    if (unsettled > 0) return { how: "stalled", cause: "an asynchronous check never got its result" };
    if (!this.#reachedEnd) return { how: "stalled", cause: "it awaits a promise that never settles," };
    const name = unawaited.firstStalled(footer?.exit === true);
    const missedFooter = header !== undefined && !footer;
    if (name && !missedFooter)
      return { how: "stalled", cause: `${name} is not awaited, and never came to its end,` };
    runCleanups(this.#file);
    return {
      how: "complete",
      ...this.#file.notes,
      unrun: cases.unrun?.size ? [...cases.unrun.values()] : undefined,
      missedFooter,
      promised: header?.plan,
    };
  }

  #idle(): void {
    this.#ending = this.#naturalEnd();
    if (this.#ending.how !== "complete" || this.#file.failures > 0) return;
    clearTimeout(this.#lingerTimer);
    // A beforeExit listener may have started more work, which is not to linger either.
    if (!this.#stage.moveOn?.(this.#ending)) this.#limitLingering();
  }

  #limitLingering(): void {
    if (this.#file.options.inspect) return;
    const after = (ms: number, action: () => void): void => {
      this.#lingerTimer = setTimeout(action, ms).unref();
    };
    // The first timer is late after long synchronous work, which may have been the last thing to do.
    after(LIMITS.lingerMs, () => after(100, () => this.#leave({ how: "open", cause: openResources() })));
  }

  #abort(error: unknown): void {
    const failure = loadFailure(error);
    if (isError(error) && error instanceof FileSkipped) {
      this.#leave({ how: "complete", ...this.#file.notes });
    } else if (failure && this.#file.failures === 0) {
      const at = failure.at ?? placeOf(error as Error, this.#file.options.root).at;
      this.#leave({ how: "uncompiled", cause: failure.cause, at });
    } else {
      recordThrown(this.#file, error);
      this.#leave({ how: "halted" });
    }
  }

  #leave(ending: EndFacts): void {
    this.#ending = ending;
    if (ending.how === "halted") runCleanups(this.#file);
    endProcess();
  }

  #exiting(status: number): void {
    const at = (): string | undefined => placeOf(captureSite(), this.#file.options.root).at;
    this.#stage.exiting(this.#ending ?? { how: "exited", at: at() }, status);
  }
}

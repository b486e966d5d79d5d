import { EventEmitter } from "node:events";
import { withoutWorkflowCommands } from "../../shared/text/workflow-commands.ts";

const CONGESTED_AT = 1024 * 1024;
const GATHER_MS = 15;
const GATHER_CHARACTERS = 64 * 1024;

/**
 * Standard output. It joins small writes, and emits "congested" and "clear" so that hosts can wait
 * for a slow reader, and "broken" when nothing more can be written.
 */
export class BufferedStdout extends EventEmitter {
  congested = false;
  failure: NodeJS.ErrnoException | undefined;
  #queued = "";
  #written: Promise<void> = Promise.resolve();

  constructor() {
    super();
    this.setMaxListeners(0);
    process.stdout.on("error", (error) => this.#break(error));
  }

  /** Writes text, soon. */
  write(text: string): void {
    if (this.#queued === "") setTimeout(() => this.#flush(), GATHER_MS);
    this.#queued += text;
    if (this.#queued.length > GATHER_CHARACTERS) this.#flush();
  }

  /** Waits until the reader has taken everything, or is gone. */
  drain(): Promise<void> {
    this.#flush();
    return this.#written;
  }

  #flush(): void {
    const text = withoutWorkflowCommands(this.#queued);
    this.#queued = "";
    if (text === "" || this.failure) return;
    // No closure here holds the text, which would otherwise stay until the loop turns.
    let done = (): void => {};
    this.#written = new Promise((resolve) => {
      done = resolve;
    });
    process.stdout.write(text, (error) => {
      if (error) this.#break(error);
      if (error || process.stdout.writableLength === 0) this.#setCongested(false);
      done();
    });
    if (process.stdout.writableLength > CONGESTED_AT) this.#setCongested(true);
  }

  #setCongested(congested: boolean): void {
    if (congested === this.congested) return;
    this.congested = congested;
    this.emit(congested ? "congested" : "clear");
  }

  #break(error: NodeJS.ErrnoException): void {
    if (this.failure) return;
    this.failure = error;
    this.emit("broken");
  }
}

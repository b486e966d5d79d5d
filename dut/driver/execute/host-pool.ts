import { availableParallelism } from "node:os";
import type { Job } from "../../protocol/job.ts";
import { mayPreload } from "../../shared/node-flags.ts";
import { IS_KNOWN_NODE, KNOWN_MAJORS, NODE_MAJOR } from "../../shared/node-version.ts";
import { note, printMessage } from "../base/messages.ts";
import type { FileRecord } from "./file-record.ts";
import { hostFlags } from "./host-command.ts";
import { HostProcess } from "./host-process.ts";
import type { RunContext } from "./run-context.ts";

/** Runs files in hosts: the last one again if it is clean, or else one that was started ahead. */
export class HostPool {
  /** Why each of these files has retired its host. */
  readonly retired: Record<string, string> = {};
  readonly #context: RunContext;
  readonly #reuses: boolean;
  readonly #ready: HostProcess[] = [];
  /** The files that have yet to get a host. */
  #remaining = 0;
  #mayHaveSpares = false;
  #retiredInARow = 0;
  readonly #used = new WeakSet<HostProcess>();

  constructor(context: RunContext) {
    const { isolate, wrap, inspect } = context.settings;
    this.#context = context;
    this.#reuses = isolate === "auto" && wrap.length === 0 && !inspect && !mayPreload(hostFlags(context));
    if (!IS_KNOWN_NODE) {
      this.#reuses = false;
      note(
        `dut does not know Node ${NODE_MAJOR}, so each file gets a process of its own. It knows ${KNOWN_MAJORS.join(", ")}`,
      );
    }
  }

  /** Announces a round of files. Beside other jobs, a spare would be one job too many. */
  expect(files: number, isParallel: boolean): void {
    this.#remaining = files;
    this.#mayHaveSpares = this.#reuses && !isParallel;
  }

  /** Starts the first host, so that it boots while the driver finds and compiles the files. */
  warmUp(): void {
    const { wrap, loader } = this.#context.settings;
    if (wrap.length === 0 && loader === "dut") this.#ready.push(new HostProcess(this.#context, false));
  }

  /** Runs a file and fills in its record. */
  async run(job: Omit<Job, "mayStay">, record: FileRecord, timeout: number): Promise<void> {
    // Node can drop no module, so such a file has a process to itself.
    if (job.options.loader === "node") {
      await new HostProcess(this.#context, false, "node").run({ ...job, mayStay: false }, record, timeout);
      return;
    }
    this.#remaining--;
    for (;;) {
      const host = this.#take();
      const isReused = this.#used.has(host);
      this.#used.add(host);
      const mayStay = this.#remaining > 0 && (isReused || this.#isHopeful());
      if (!mayStay && this.#remaining > 0 && this.#reuses)
        this.retired[job.file] = "it did not try to keep it, since the files before it had not";
      const hasRun = await host.run({ ...job, mayStay }, record, timeout, this.#onRetire);
      if (hasRun && isReused) this.#retiredInARow = 0;
      this.#ready.unshift(host);
      if (hasRun) return;
    }
  }

  readonly #onRetire = (file: string, reason: string): void => {
    this.retired[file] = reason;
    if (this.#context.settings.explain) printMessage(`${file} retired its host: ${reason}`);
  };

  #take(): HostProcess {
    let host = this.#ready.shift();
    for (; host?.hasEnded; host = this.#ready.shift()) this.#retiredInARow++;
    host ??= new HostProcess(this.#context, false);
    // Spares cost processor time, so they are only started while files do retire their hosts.
    const spares = this.#mayHaveSpares
      ? Math.min(this.#retiredInARow, availableParallelism(), 4, this.#remaining)
      : 0;
    while (this.#ready.length < spares)
      this.#ready.push(new HostProcess(this.#context, this.#retiredInARow < 4));
    return host;
  }

  // Taking a snapshot is wasted on a host that will retire. While many do, only some take one.
  #isHopeful(): boolean {
    const inARow = this.#retiredInARow;
    return this.#reuses && (this.#context.settings.explain || inARow < 4 || inARow % 4 === 0);
  }
}

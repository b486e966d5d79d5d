import { StringDecoder } from "node:string_decoder";
import type { Job } from "../../protocol/job.ts";
import { GET_READY } from "../../protocol/wire.ts";
import type { Settings } from "../../shared/settings/table.ts";
import type { FileRecord } from "./file-record.ts";
import { hostCommand, hostEnvironment } from "./host-command.ts";
import { HostLink } from "./host-link.ts";
import type { Exit, Leader } from "./process-groups.ts";
import type { RunContext } from "./run-context.ts";
import { supervise } from "./supervise.ts";

/** One host, for as many files as it stays. */
export class HostProcess {
  /** Whether it can take no more files. */
  hasEnded = false;
  readonly #context: RunContext;
  readonly #leader: Leader;
  readonly #link: HostLink;
  #record: FileRecord | undefined;
  /** What the process printed before it had a file, such as Node's complaint about a flag. */
  #early = "";
  readonly #decoder = new StringDecoder();

  /** With `getsReady`, the host takes its snapshot while it waits for a file. */
  constructor(context: RunContext, getsReady: boolean, loader: Settings["loader"] = "dut") {
    const { settings, groups } = context;
    const command = [...hostCommand({ ...settings, loader }), ...(getsReady ? [GET_READY] : [])];
    this.#context = context;
    this.#leader = groups.start(
      command,
      hostEnvironment({ ...settings, loader }, context),
      ["ignore", "pipe", "ignore", "pipe"],
      true,
    );
    this.#link = new HostLink(context, this.#leader);
    void this.#leader.exit.then(() => {
      this.hasEnded = true;
    });
    // A background child may write here long after its file; that is read and dropped.
    this.#leader.child.stdout?.on("data", (bytes: Buffer) => {
      const text = this.#decoder.write(bytes);
      if (this.#record) this.#record.output.direct(text);
      else this.#early = (this.#early + text).slice(-4096);
    });
  }

  /** Runs one file and fills in its record. Returns false if the host retired before it began. */
  async run(
    job: Job,
    record: FileRecord,
    timeout: number,
    onRetire?: (file: string, reason: string) => void,
  ): Promise<boolean> {
    const { stdout, interrupt, activity } = this.#context;
    const leader = this.#leader;
    const { facts } = record;
    let isDeclined = false;
    this.#record = record;
    const hide = record.showIn(activity, job.file);
    record.output.direct(this.#early);
    this.#early = "";
    const over = new Promise<Exit>((resolve) => {
      void leader.exit.then(resolve);
      this.#link.begin(job, record, (note) => {
        if (note.type === "retire") {
          this.hasEnded = true;
          // The host was still inspecting itself after the file before.
          isDeclined = note.isLate && !facts.ending;
          if (note.isLate) this.#link.wire.end();
          onRetire?.(note.file, note.dirtyReason);
        }
        if (isDeclined || (note.type === "end" && note.stays)) resolve({ status: 0, signal: null });
      });
    });
    const takeExcusedMs = (): number => record.searches?.takeSpentMs() ?? 0;
    const exit = await supervise(
      { leader, results: this.#link.wire, timeout, stdout, interrupt, facts, takeExcusedMs },
      over,
    );
    // A host that was told to stop must not get another file, even if it finished this one just then.
    if (facts.timedOutAfter || facts.interruptedBy) await leader.exit;
    const stream = this.#link.end();
    // Half a character must not become the next file's.
    record.output.direct(this.#decoder.end());
    this.#record = undefined;
    hide();
    if (isDeclined) return false;
    record.ended(exit, stream);
    record.sanitized(this.#context.groups.logs.take(leader.logNumber));
    return true;
  }
}

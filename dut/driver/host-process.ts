import type { Socket } from "node:net";
import { join } from "node:path";
import type { Question } from "../compile/types.ts";
import type { Job, Reply } from "../host/driver-link.ts";
import { LIMITS } from "../limits.ts";
import { DIST } from "../paths.ts";
import { LineSplitter } from "../tap/lines.ts";
import { HostReader } from "../tap/read-host.ts";
import { GET_READY, type Note, TUNING, WIRE_FD } from "../tap/wire.ts";
import type { FileRecord } from "./file-record.ts";
import { complain } from "./outlet.ts";
import type { Exit, Leader } from "./process-groups.ts";
import type { RunContext } from "./run-context.ts";
import { supervise } from "./supervise.ts";

interface Running {
  record: FileRecord;
  reader: HostReader;
  /** Called when the host is done with the file, and the end of its process is of no interest. */
  release(): void;
  /** Set when the host, which was still inspecting itself after the file before, retires instead. */
  isDeclined?: boolean;
}

/** The driver's end of one host. */
export class HostProcess {
  readonly leader: Leader;
  /** Whether it can take no more files. */
  hasEnded = false;
  readonly #context: RunContext;
  readonly #wire: Socket;
  /** The modules that this host has been sent. */
  readonly #sent = new Set<string>();
  /** The latest file. Its reader stays, since the host may retire after that file is over. */
  #latest: Running | undefined;
  #isRunning = false;
  /** What the process printed before it had a file, such as Node's complaint about a flag. */
  #early = "";

  /** With `getsReady`, the host takes its snapshot while it waits for a file. */
  constructor(context: RunContext, getsReady: boolean) {
    const { settings, groups, environment } = context;
    const command = [
      process.execPath,
      ...TUNING,
      ...settings.ldFlags,
      join(DIST, "host.js"),
      ...(getsReady ? [GET_READY] : []),
    ];
    this.#context = context;
    this.leader = groups.start(command, environment, ["ignore", "pipe", "ignore", "pipe"], true);
    void this.leader.exit.then(() => {
      this.hasEnded = true;
    });
    const { stdout, stdio } = this.leader.child;
    // A background child may write here long after its file; that is read and dropped.
    stdout?.setEncoding("utf8").on("data", (text: string) => {
      if (this.#isRunning) this.#latest?.record.output.direct(text);
      else this.#early = (this.#early + text).slice(-4096);
    });
    const lines = new LineSplitter((line) => this.#latest?.reader.line(line), 64 * LIMITS.line);
    this.#wire = stdio[WIRE_FD] as Socket;
    this.#wire.setEncoding("utf8").on("data", (text: string) => lines.write(text));
    // A write to a host that has died fails; its exit tells the story.
    this.#wire.on("error", () => {});
  }

  /** Runs one file and fills in its record. Returns false if the host retired before it began. */
  async run(job: Job, record: FileRecord, timeout: number): Promise<boolean> {
    const { outlet, interrupt, compiler } = this.#context;
    const { leader } = this;
    const { facts } = record;
    const reader = new HostReader({
      check: (check) => this.#isRunning && record.check(check),
      note: (note) => this.#note(note, running),
    });
    const running: Running = { record, reader, release: () => {} };
    const over = new Promise<Exit>((resolve) => {
      running.release = () => resolve({ status: 0, signal: null });
      void leader.exit.then(resolve);
    });
    this.#latest = running;
    this.#isRunning = true;
    record.output.direct(this.#early);
    this.#early = "";
    this.#send("job", { job, modules: compiler.knownTree(job.options.path, this.#sent) });
    const exit = await supervise({ leader, results: this.#wire, timeout, outlet, interrupt, facts }, over);
    // A host that was told to stop must not get another file, even if it finished this one just then.
    if (facts.timedOutAfter || facts.interruptedBy) await leader.exit;
    reader.end();
    this.#isRunning = false;
    if (running.isDeclined) return false;
    const garbled = reader.garbled ?? (exit.error && `its process could not start: ${exit.error.message}`);
    // The system keeps only the low byte of a status, so 256 would look like 0.
    const status = exit.status === 0 ? (facts.status ?? 0) : exit.status;
    Object.assign(facts, { status, signal: exit.signal, planned: reader.planned, garbled });
    return true;
  }

  #send(id: string, message: unknown): void {
    this.#wire.write(`${id} ${JSON.stringify(message)}\n`);
  }

  async #reply(id: string, question: Question): Promise<void> {
    const { compiler } = this.#context;
    const answer = await compiler.answer(question);
    if (question.ask === "module") this.#sent.add(question.path);
    const targets = "targets" in answer.value ? answer.value.targets : [answer.value];
    const modules = targets.flatMap((target) =>
      "id" in target ? compiler.knownTree(target.id, this.#sent) : [],
    );
    this.#send(id, { answer, modules } satisfies Reply);
  }

  #note(note: Note, running: Running): void {
    const { groups, settings } = this.#context;
    const { output, facts } = running.record;
    if (!this.#isRunning && note.type !== "retire") return;
    switch (note.type) {
      case "output":
        output.inStep(note.text);
        break;
      case "group":
        groups.adopt(note.pid);
        break;
      case "request":
        void this.#reply(note.id, note.question as Question);
        break;
      case "end":
        Object.assign(facts, { ending: note.ending, status: note.status });
        if (note.stays) running.release();
        break;
      case "retire":
        this.hasEnded = true;
        if (settings.explain) complain(`${note.file} retired its host: ${note.objection}`);
        running.isDeclined = note.isLate && !facts.ending;
        if (running.isDeclined) running.release();
    }
  }
}

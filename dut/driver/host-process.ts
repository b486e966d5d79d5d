import type { Socket } from "node:net";
import { join } from "node:path";
import type { Question } from "../compile/types.ts";
import type { Job } from "../host/driver-link.ts";
import { LIMITS } from "../limits.ts";
import { DIST } from "../paths.ts";
import { LineSplitter } from "../tap/lines.ts";
import { HostReader } from "../tap/read-host.ts";
import { type Note, WIRE_FD } from "../tap/wire.ts";
import type { FileRecord } from "./file-record.ts";
import type { Leader } from "./process-groups.ts";
import type { RunContext } from "./run-context.ts";
import { supervise } from "./supervise.ts";

/** The driver's end of one host. */
export class HostProcess {
  readonly leader: Leader;
  readonly #context: RunContext;
  readonly #wire: Socket;
  #running: { record: FileRecord; reader: HostReader } | undefined;
  /** What the process printed before it had a file, such as Node's complaint about a flag. */
  #early = "";

  constructor(context: RunContext) {
    const { settings, groups, environment } = context;
    const command = [process.execPath, ...settings.ldFlags, join(DIST, "host.js")];
    this.#context = context;
    this.leader = groups.start(command, environment, ["ignore", "pipe", "ignore", "pipe"], true);
    const { stdout, stdio } = this.leader.child;
    // A background child may write here long after its file; that is read and dropped.
    stdout?.setEncoding("utf8").on("data", (text: string) => {
      if (this.#running) this.#running.record.output.direct(text);
      else this.#early = (this.#early + text).slice(-4096);
    });
    const lines = new LineSplitter((line) => this.#running?.reader.line(line), 64 * LIMITS.line);
    this.#wire = stdio[WIRE_FD] as Socket;
    this.#wire.setEncoding("utf8").on("data", (text: string) => lines.write(text));
    // A write to a host that has died fails; its exit tells the story.
    this.#wire.on("error", () => {});
  }

  /** Runs one file, and fills in its record. */
  async run(job: Job, record: FileRecord, timeout: number): Promise<void> {
    const { outlet, interrupt } = this.#context;
    const { facts } = record;
    const reader = new HostReader({
      check: (check) => record.check(check),
      note: (note) => this.#note(note, record),
    });
    this.#running = { record, reader };
    record.output.direct(this.#early);
    this.#send("job", job);
    const { leader } = this;
    const exit = await supervise(
      { leader, results: this.#wire, timeout, outlet, interrupt, facts },
      leader.exit,
    );
    reader.end();
    this.#running = undefined;
    const garbled = reader.garbled ?? (exit.error && `its process could not start: ${exit.error.message}`);
    // The system keeps only the low byte of a status, so 256 would look like 0.
    const status = exit.status === 0 ? (facts.status ?? 0) : exit.status;
    Object.assign(facts, { status, signal: exit.signal, planned: reader.planned, garbled });
  }

  #send(id: string, message: unknown): void {
    this.#wire.write(`${id} ${JSON.stringify(message)}\n`);
  }

  #note(note: Note, record: FileRecord): void {
    const { compiler, groups } = this.#context;
    if (note.type === "output") record.output.inStep(note.text);
    else if (note.type === "end") Object.assign(record.facts, { ending: note.ending, status: note.status });
    else if (note.type === "group") groups.adopt(note.pid);
    else void compiler.answer(note.question as Question).then((answer) => this.#send(note.id, answer));
  }
}

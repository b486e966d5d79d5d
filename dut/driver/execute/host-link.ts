import type { Socket } from "node:net";
import type { Question } from "../../protocol/code.ts";
import { keyOf } from "../../protocol/code.ts";
import type { Job, Reply } from "../../protocol/job.ts";
import { type Note, WIRE_FD } from "../../protocol/wire.ts";
import { LIMITS } from "../../shared/limits.ts";
import { LineSplitter } from "../../shared/text/lines.ts";
import { printMessage, warn } from "../base/messages.ts";
import { Searches } from "../fuzz/searches.ts";
import type { FileRecord } from "./file-record.ts";
import { hostFlags } from "./host-command.ts";
import { ignoredHook, ignoredPreloads } from "./ignored-hooks.ts";
import type { Leader } from "./process-groups.ts";
import { HostReader } from "./read-host.ts";
import type { RunContext } from "./run-context.ts";
import { limitCase } from "./supervise.ts";

/** The driver's end of a host's descriptor: it sends files and code, and records what comes back. */
export class HostLink {
  readonly wire: Socket;
  readonly #context: RunContext;
  readonly #leader: Leader;
  /** The modules that this host has been sent. */
  readonly #sent = new Set<string>();
  /** It stays after its file is over, since a host may retire later. */
  #reader: HostReader | undefined;
  #record: FileRecord | undefined;

  constructor(context: RunContext, leader: Leader) {
    this.#leader = leader;
    this.#context = context;
    this.wire = leader.child.stdio[WIRE_FD] as Socket;
    const lines = new LineSplitter((line) => this.#reader?.line(line), 64 * LIMITS.line);
    this.wire.setEncoding("utf8").on("data", (text: string) => lines.write(text));
    // A write to a host that has died fails; its exit tells the story.
    this.wire.on("error", () => {});
  }

  /** Sends a file, and fills in its record from now on. `onNote` gets each note afterwards. */
  begin(job: Job, record: FileRecord, onNote?: (note: Note) => void): void {
    this.#record = record;
    this.#reader = new HostReader({
      check: (check) => this.#record?.check(check),
      note: (note) => {
        if (this.#record) this.#handleNote(note, this.#record);
        onNote?.(note);
      },
    });
    const { path, loader } = job.options;
    this.#send("job", {
      job: { ...job, options: { ...job.options, packs: this.#context.compiler.packs.place } },
      modules: loader === "dut" ? this.#context.compiler.knownTree(path, this.#sent) : [],
    });
  }

  /** Stops filling in the record, and tells what became of the stream. */
  end(): Pick<HostReader, "planned" | "garbled"> {
    this.#reader?.end();
    this.#record = undefined;
    return { planned: this.#reader?.planned, garbled: this.#reader?.garbled };
  }

  #send(id: string, message: unknown): void {
    this.wire.write(`${id} ${JSON.stringify(message)}\n`);
  }

  async #reply(id: string, question: Question): Promise<void> {
    const { compiler } = this.#context;
    const answer = await compiler.answer(question);
    this.#sent.add(keyOf(question));
    const targets = "targets" in answer.value ? answer.value.targets : [answer.value];
    const modules = targets.flatMap((target) =>
      "id" in target ? compiler.knownTree(target.id, this.#sent) : [],
    );
    this.#send(id, { answer, modules } satisfies Reply);
  }

  #watchSearches(record: FileRecord): Searches {
    const { settings, stdout } = this.#context;
    return new Searches({
      timeout: settings.inspect ? 0 : settings.fuzzTimeout,
      isHeld: () => stdout.congested,
      showStatus: (text) => record.status(text),
      stop: () => {
        Object.assign(record.facts, { timedOutAfter: settings.fuzzTimeout, isInputHung: true });
        this.#leader.stop();
      },
    });
  }

  #handleNote(note: Note, record: FileRecord): void {
    const { groups, settings, coverage } = this.#context;
    switch (note.type) {
      case "output":
        record.output.inStep(note.text);
        break;
      case "remark":
        record.remark(note.text);
        break;
      case "warning":
        record.warn({ name: note.name, details: note.details });
        break;
      case "group":
        // Under a wrapper such as unshare, the id may mean another process here.
        if (settings.wrap.length === 0) groups.adopt(note.pid);
        break;
      case "request":
        if (note.question === "stopping?") this.#send(note.id, this.#leader.isStopping);
        else void this.#reply(note.id, note.question);
        break;
      case "case-start":
      case "case-end":
        record.case(note);
        break;
      case "case-limit":
        limitCase(record.facts, note.ms);
        break;
      case "commands":
        // Those that the time-out itself ends are the ones to name.
        if (!record.facts.timedOutAfter) record.facts.runningCommands = note.running;
        break;
      case "inputs":
        record.inputs.push(note.inputs);
        break;
      case "pack":
        this.#context.compiler.addPack(note.id, note.stamps);
        break;
      case "hits":
        coverage?.add(note.key, note.hits);
        break;
      case "saved-folder":
        record.savedFolders.add(note.folder);
        break;
      case "saved-input":
        record.facts.savedInput = note.file;
        break;
      case "search-start":
      case "search-find":
      case "search-end":
        if (note.type === "search-start") this.#context.target.searched?.add(note.folder);
        record.hasFind ||= note.type === "search-find";
        record.searches ??= this.#watchSearches(record);
        record.searches.onNote(note);
        break;
      case "hook":
        record.warn(ignoredHook(note.name, note.at));
        break;
      case "preloaded-hooks":
        record.warn(ignoredPreloads(note.names, hostFlags(this.#context)));
        break;
      case "notice":
        printMessage(note.text);
        break;
      case "run-warning":
        warn(note.text);
        break;
      case "end":
        Object.assign(record.facts, { ending: note.ending, status: note.status });
    }
  }
}

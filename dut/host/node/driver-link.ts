import { threadId } from "node:worker_threads";
import type { KnownAnswer, Question } from "../../protocol/code.ts";
import type { Job, Reply } from "../../protocol/job.ts";
import { type Note, WIRE_FD, wireNote, wirePoint } from "../../protocol/wire.ts";
import { LIMITS } from "../../shared/limits.ts";
import { die } from "../core/lifecycle/process-events.ts";
import type { Channel } from "../core/state/channel.ts";
import { currentFile } from "../core/state/current.ts";
import { SharedCell, withLock } from "../core/state/shared-cells.ts";
import { readLines, writeAll } from "../core/state/sync-io.ts";
import type { TestFile } from "../core/state/test-file.ts";

const NOTE_CHARACTERS = 64 * 1024;
const { pid } = process;

/** What can wait for the next write. */
let held = "";

/** Writes to the driver. A host whose driver is gone has no reason to live. */
export function send(text: string): void {
  try {
    writeAll(WIRE_FD, held + text);
    held = "";
  } catch {
    die(1);
  }
}

// A terminated worker may leave its answer unread, so each message says whom it is for.
function receive(id: string): unknown {
  for (;;) {
    let lines: string[] | undefined;
    try {
      lines = readLines(WIRE_FD);
    } catch {}
    if (!lines) return die(1);
    const line = lines.find((text) => text.startsWith(`${id} `));
    if (line !== undefined) return JSON.parse(line.slice(id.length + 1));
  }
}

/** Waits for the next file. */
export function nextJob(): { job: Job; modules: KnownAnswer[] } {
  return receive("job") as ReturnType<typeof nextJob>;
}

/** Tells the driver something about the running file. */
export function tell(file: TestFile, note: Note): void {
  file.exclusively(() => send(wireNote(note)));
}

/** The same, with the next write. */
export function tellLater(note: Note): void {
  held += wireNote(note);
}

let asked = 0;

/** Asks the driver, and waits for its answer: `require` cannot be asynchronous. */
export function ask<Said = Reply>(file: TestFile, question: Question | "stopping?"): Said {
  const id = `${pid}.${threadId}.${asked++}`;
  return withLock(file.cells, SharedCell.requestLock, 30_000, () => {
    tell(file, { type: "request", id, question });
    return receive(id) as Said;
  });
}

/** The channel of one file. */
export function wireChannel(): Channel {
  let room: number = LIMITS.output;
  return {
    check: (check) => send(wirePoint(check)),
    case(event) {
      if (event.type === "case-end") tellLater(event);
      else send(wireNote(event));
    },
    warning: (name, details) => send(wireNote({ type: "warning", name, details })),
    remark: (text) => send(wireNote({ type: "remark", text })),
    caseLimit: (ms) => tell(currentFile(), { type: "case-limit", ms }),
    commands: (running) => tell(currentFile(), { type: "commands", running }),
    fuzz: (note) => tell(currentFile(), note),
    isStopping: () => ask<boolean>(currentFile(), "stopping?"),
    output(text) {
      const inStep = Math.min(room, text.length);
      room -= inStep;
      for (let start = 0; start < inStep; start += NOTE_CHARACTERS) {
        send(
          wireNote({ type: "output", text: text.slice(start, Math.min(inStep, start + NOTE_CHARACTERS)) }),
        );
      }
      // Of the rest the driver keeps only the end, so it can take the cheaper way.
      if (inStep < text.length) writeAll(1, text.slice(inStep));
    },
  };
}

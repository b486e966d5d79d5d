// One process of a project's own runner, with the files that it was given.

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { stripVTControlCharacters } from "node:util";
import type { Details } from "../../protocol/events.ts";
import { HAND_OFF_JOB, type HandOffEvent, type HandOffJob } from "../../protocol/hand-off.ts";
import { RUNNER_TITLES } from "../../protocol/runners.ts";
import type { Facts } from "../../protocol/verdict.ts";
import { makeTemporaryFolder, removeTemporaryFolder } from "../../shared/disk/temporary.ts";
import { LIMITS, LONGEST_TIMER_MS } from "../../shared/limits.ts";
import { fromAnywhere } from "../../shared/programs/from-anywhere.ts";
import { LineSplitter } from "../../shared/text/lines.ts";
import { printMessage } from "../base/messages.ts";
import { handOffCommand, type Work } from "../runners/command.ts";
import { openPipe, textFrom } from "./pipes.ts";
import type { Exit, Leader } from "./process-groups.ts";
import type { RunContext } from "./run-context.ts";
import { lastLines } from "./run-program.ts";

/** How much of the runner's last output stands in a message. */
const TAIL_LENGTH = 3000;

type FileEvent = Extract<HandOffEvent, { type: "file" }>;

/** What has become of one file. */
export type Ran =
  | Pick<FileEvent, "tests" | "failures">
  /** The process ended while the file ran, or before any did. */
  | { cutShort: Partial<Facts>; hasStarted: boolean; printed: string }
  /** The runner stopped before it, so it needs another hand-off. */
  | undefined;

/** One file of a hand-off. */
export class Member {
  readonly path: string;
  /** Seconds; 0 for no limit. */
  readonly timeout: number;
  readonly ran: Promise<Ran>;
  settle: (ran: Ran) => void = () => {};
  runningCase: string | undefined;
  timer: NodeJS.Timeout | undefined;
  state: "waiting" | "running" | "paused" | "done" = "waiting";
  hasTimedOut = false;
  /** The milliseconds for which it has run, once it is done. */
  ms = 0;
  startedAt: number | undefined;
  #held: string[] = [];
  #heldLength = 0;
  #print: ((text: string) => void) | undefined;

  constructor(path: string, timeout: number) {
    this.path = path;
    this.timeout = timeout;
    this.ran = new Promise((resolve) => {
      this.settle = resolve;
    });
  }

  /** Takes output. It is held until the file has its turn. */
  print(text: string): void {
    this.#heldLength += text.length;
    if (this.#print) this.#print(text);
    else if (this.#heldLength < 2 * LIMITS.output) this.#held.push(text);
  }

  /** Sends all output, so far and to come, to `print`. */
  printTo(print: (text: string) => void): void {
    for (const text of this.#held.splice(0)) print(text);
    this.#print = print;
  }
}

/** What to hand off. */
export interface Order extends Work, Pick<HandOffJob, "stopsAt" | "choices"> {
  members: Member[];
}

/** A running hand-off. A pass needs an end for every file, the runner's own success, and status 0. */
export class HandOff {
  /** What went wrong outside the files. It is whole once `over` has settled. */
  readonly failures: Details[] = [];
  readonly over: Promise<void>;
  readonly #order: Order;
  readonly #title: string;
  readonly #leader: Leader;
  readonly #members: Map<string, Member>;
  readonly #mark = `\x1edut ${Math.random().toString(36).slice(2)} `;
  readonly #idleLimit: number;
  /** The result that waits for the end of the process, so that nothing else starts beside that. */
  #last: { member: Member; event: FileEvent } | undefined;
  #hasPassed: boolean | undefined;
  #hasFailedFile = false;
  #isStopping = false;
  #isIdleTooLong = false;
  #idleTimer: NodeJS.Timeout | undefined;
  #tail = "";

  constructor({ settings, groups, environment, interrupt }: RunContext, order: Order) {
    const { runner, members, stopsAt, choices, namePattern } = order;
    this.#order = order;
    this.#title = RUNNER_TITLES[runner.name];
    this.#members = new Map(members.map((member) => [member.path, member]));
    this.#idleLimit = members.some(({ timeout }) => timeout === 0)
      ? 0
      : Math.max(settings.timeout, ...members.map(({ timeout }) => timeout));
    const scratch = makeTemporaryFolder();
    const job: HandOffJob = {
      ...{ stopsAt, choices, namePattern },
      mark: this.#mark,
      root: process.cwd(),
      files: [...this.#members.keys()],
      update: settings.update,
      nodeFlags: settings.ldFlags,
    };
    writeFileSync(join(scratch, "job.json"), JSON.stringify(job));
    const pipe = openPipe();
    const command = fromAnywhere(handOffCommand(order, settings, scratch));
    this.#leader = groups.start(
      command,
      { ...environment, [HAND_OFF_JOB]: join(scratch, "job.json") },
      ["ignore", pipe.writer, pipe.writer],
      false,
      runner.cwd,
    );
    const reader = textFrom(pipe);
    const lines = new LineSplitter((line) => this.#line(line, settings.inspect), 256 * LIMITS.line);
    reader.on("data", (text: string) => lines.write(text));
    const stop = (): void => this.#leader.stop();
    interrupt.addEventListener("abort", stop);
    if (interrupt.aborted) stop();
    this.#watchIdling();
    this.over = this.#leader.exit.then(async (exit) => {
      await lastLines(reader);
      lines.flush();
      reader.removeAllListeners("data").resume();
      interrupt.removeEventListener("abort", stop);
      removeTemporaryFolder(scratch);
      this.#conclude(exit, interrupt.aborted ? String(interrupt.reason) : undefined);
    });
  }

  /** Ends it, since its results are no longer wanted. */
  stop(): void {
    this.#leader.stop();
  }

  get #running(): Member[] {
    return this.#order.members.filter(({ state }) => state === "running");
  }

  #limit(seconds: number, expire: () => void): NodeJS.Timeout | undefined {
    const stop = (): void => {
      expire();
      this.#leader.stop();
    };
    return seconds > 0 ? setTimeout(stop, Math.min(seconds * 1000, LONGEST_TIMER_MS)) : undefined;
  }

  // The runner's own start and end get as much time as a file.
  #watchIdling(): void {
    clearTimeout(this.#idleTimer);
    if (this.#running.length > 0) return;
    this.#idleTimer = this.#limit(this.#idleLimit, () => {
      this.#isIdleTooLong = true;
    });
  }

  #line(line: string, showsDebugger: boolean): void {
    const at = line.indexOf(this.#mark);
    const text = at < 0 ? line : line.slice(0, at);
    if (showsDebugger && text.startsWith("Debugger listening")) printMessage(text);
    if (at !== 0) this.#print(undefined, `${text}\n`);
    if (at < 0) return;
    try {
      this.#take(JSON.parse(line.slice(at + this.#mark.length)));
    } catch {
      this.failures.push({ message: "other output has cut into a report of the runner's" });
    }
  }

  #print(file: string | undefined, text: string): void {
    const named = this.#members.get(file ?? "");
    const member = named && named.state !== "done" ? named : this.#running[0];
    if (!member) this.#tail = (this.#tail + text).slice(-TAIL_LENGTH);
    // What comes between two files goes with the next.
    (member ?? this.#last?.member ?? this.#order.members.find(({ state }) => state !== "done"))?.print(text);
  }

  #take(event: HandOffEvent): void {
    if (event.type === "output") this.#print(event.file, event.text);
    else if (event.type === "failure") this.failures.push(event.failure);
    else if (event.type === "end") this.#hasPassed = event.hasPassed;
    else {
      const member = this.#members.get(event.file);
      if (!member || member.state === "done") return;
      if (event.type === "test") member.runningCase = event.name;
      else if (event.type === "start") this.#start(member, event.isAlone === true);
      else this.#finish(member, event);
      if (event.type !== "test") this.#watchIdling();
    }
  }

  #start(member: Member, isAlone: boolean): void {
    for (const other of isAlone ? this.#running : []) {
      clearTimeout(other.timer);
      other.state = "paused";
    }
    clearTimeout(member.timer);
    member.state = "running";
    member.startedAt ??= performance.now();
    member.timer = this.#limit(member.timeout, () => {
      member.hasTimedOut = true;
    });
  }

  #finish(member: Member, event: FileEvent): void {
    clearTimeout(member.timer);
    member.state = "done";
    member.ms = performance.now() - (member.startedAt ?? performance.now());
    this.#tail = "";
    this.#hasFailedFile ||= event.failures.length > 0 || event.tests.some(({ status }) => status === "fail");
    this.#isStopping ||= event.isStopping;
    if (event.isStopping || this.#order.members.every(({ state }) => state === "done"))
      this.#last = { member, event };
    else member.settle(event);
  }

  /** Why the runner has not passed, if no file tells that. */
  #ownFailure({ status, signal }: Exit): string | undefined {
    if (this.#isIdleTooLong) {
      const when =
        this.#hasPassed === undefined
          ? "ran no file for"
          : "did not end. A test has left something open, and it was stopped after";
      return `${this.#title} ${when} ${this.#idleLimit} s`;
    }
    const how = signal ? `was killed by ${signal}` : `ended with status ${status}`;
    if (this.#hasPassed === undefined) return `${this.#title} ${how} before the end of its run`;
    const isExplained = this.#hasFailedFile || this.#isStopping || this.failures.length > 0;
    return (this.#hasPassed && status === 0) || (isExplained && !signal)
      ? undefined
      : `${this.#title} failed the run, and ${how}`;
  }

  #conclude(exit: Exit, interruptedBy: string | undefined): void {
    const { members } = this.#order;
    for (const timer of [this.#idleTimer, ...members.map((member) => member.timer)]) clearTimeout(timer);
    const printed = stripVTControlCharacters(this.#tail).trim();
    const late = members.filter(({ hasTimedOut }) => hasTimedOut);
    const isUnbegun = members.every(({ state }) => state !== "done") && this.#running.length === 0;
    const blamed = late.length > 0 ? late : isUnbegun ? members : this.#isStopping ? [] : this.#running;
    for (const member of interruptedBy ? members.filter(({ state }) => state !== "done") : blamed) {
      const timedOutAfter = member.hasTimedOut
        ? member.timeout
        : this.#isIdleTooLong
          ? this.#idleLimit
          : undefined;
      const cutShort = { ...exit, timedOutAfter, interruptedBy, runningCase: member.runningCase };
      member.settle({ cutShort, hasStarted: member.state !== "waiting", printed });
    }
    const message = blamed.length > 0 || interruptedBy ? undefined : this.#ownFailure(exit);
    if (message) this.failures.push({ message: [message, printed || []].flat().join("\n") });
    // With one file, there is no doubt whose failure it is.
    const own = members.length === 1 && this.#last ? this.failures.splice(0) : [];
    this.#last?.member.settle({ ...this.#last.event, failures: [...this.#last.event.failures, ...own] });
    for (const member of members) member.settle(undefined);
  }
}

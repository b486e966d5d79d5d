import { relative, resolve } from "node:path";
import { type FileEvent, isFailure, type Outcome } from "../../protocol/events.ts";
import { fileOptions } from "../../protocol/job.ts";
import { realPath, statOf } from "../../shared/disk/files.ts";
import { LIMITS } from "../../shared/limits.ts";
import { SettingError } from "../../shared/setting-error.ts";
import { setupLoader } from "../plan/loaders.ts";
import type { Scoreboard } from "../report/scoreboard.ts";
import { FileRecord } from "./file-record.ts";
import { hostCommand, hostEnvironment } from "./host-command.ts";
import { HostLink } from "./host-link.ts";
import type { Exit, Leader } from "./process-groups.ts";
import type { RunContext } from "./run-context.ts";
import { withoutLogs } from "./sanitizer-logs.ts";
import { supervise } from "./supervise.ts";

/** The host of DUT_SETUP. It lives as long as the run, so what `setup` starts can serve every file. */
export class SetupHost {
  readonly #context: RunContext;
  readonly #board: Scoreboard;
  readonly #file: string;
  readonly #leader: Leader;
  readonly #link: HostLink;
  readonly #events: FileEvent[] = [];
  readonly #record: FileRecord;
  #isOver = false;

  constructor(context: RunContext, board: Scoreboard) {
    const { groups } = context;
    const settings = { ...context.settings, loader: setupLoader(context.settings) };
    if (!statOf(settings.setup)?.isFile())
      throw new SettingError(`DUT_SETUP=${settings.setup} is wrong: there is no such file`);
    this.#context = { ...context, settings };
    this.#board = board;
    this.#file = relative(".", settings.setup);
    this.#record = new FileRecord((event) => this.#events.push(event), settings.strict);
    this.#leader = groups.start(
      hostCommand({ ...settings, wrap: [] }),
      hostEnvironment(settings, context),
      ["pipe", "pipe", "ignore", "pipe"],
      true,
    );
    this.#leader.outlastsFiles = true;
    this.#link = new HostLink(context, this.#leader);
    this.#leader.child.stdin?.on("error", () => {});
    this.#leader.child.stdout
      ?.setEncoding("utf8")
      .on("data", (text: string) => this.#record.output.direct(text));
  }

  /** Runs `setup`, and gives the files the environment that it leaves. Says whether they may run. */
  async start(): Promise<boolean> {
    const { settings, environment, interrupt, coverage } = this.#context;
    const options = { ...fileOptions(settings, realPath(resolve(this.#file))), inspect: false, command: "" };
    const job = { file: this.#file, options, libraries: settings.ldLibs, mayStay: false, isSetup: true };
    const ready = new Promise<undefined>((done) => {
      this.#link.begin(job, this.#record, (note) => {
        if (note.type !== "ready") return;
        for (const name of Object.keys(environment)) delete environment[name];
        for (const [name, value] of Object.entries(withoutLogs(note.environment)))
          if (!name.startsWith("DUT_RUN_") && !coverage?.children.ofProgram[name]) environment[name] = value;
        done(undefined);
      });
    });
    const exit = await this.#await(Promise.race([ready, this.#leader.exit]), settings.timeout, interrupt);
    this.#report(exit ? this.#conclude(exit) : "passed");
    if (exit) this.#board.halt ??= `${this.#file} failed`;
    return !exit;
  }

  /** Runs `teardown`. After an interrupt it has only a short while. */
  async stop(): Promise<void> {
    const { settings, interrupt } = this.#context;
    if (this.#isOver) return;
    this.#leader.child.stdin?.end();
    const grace = (2 * LIMITS.graceMs) / 1000;
    const [timeout, signal] = interrupt.aborted
      ? [grace, new AbortController().signal]
      : [settings.timeout, interrupt];
    this.#report(this.#conclude(await this.#await(this.#leader.exit, timeout, signal)));
  }

  #await<T>(done: Promise<T>, timeout: number, interrupt: AbortSignal): Promise<T> {
    const { facts } = this.#record;
    const hide = this.#record.showIn(this.#context.activity, this.#file);
    return supervise(
      {
        leader: this.#leader,
        results: this.#link.wire,
        timeout,
        stdout: this.#context.stdout,
        interrupt,
        facts,
      },
      done,
    ).finally(hide);
  }

  #conclude(exit: Exit): Outcome {
    this.#isOver = true;
    this.#record.ended(exit, this.#link.end());
    return this.#record.conclude(this.#file);
  }

  // It is in the report only where it has something to say.
  #report(outcome: Outcome): void {
    const file = this.#file;
    if (this.#events.length === 0 && !isFailure(outcome)) return;
    this.#board.report({ type: "file-start", file });
    for (const event of this.#events.splice(0)) this.#board.report(event);
    this.#board.report({ type: "file-end", file, outcome, ms: 0 });
  }
}

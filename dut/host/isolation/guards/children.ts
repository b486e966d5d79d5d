// What child_process keeps, in Node 20 to 26. Its own variables hold only lazily loaded code and
// whether a warning was given. The rest is in each child: a handle, pipes, a channel, and what it started.

import type { ChildProcess } from "node:child_process";
import { LENT_DESCRIPTORS } from "../../core/processes/pipes.ts";
import { builtin } from "../../node/builtins.ts";
import { intercept } from "../../node/intercept.ts";
import { around } from "../../node/wrap.ts";
import type { GuardContext } from "./guard.ts";
import { outputState, ProcessTable } from "./process-table.ts";
import { endServices, isService } from "./services.ts";

type Child = ChildProcess & { _handle?: object | null };

/** The kinds of `stdio` that give a child none of the host's descriptors. */
const PRIVATE: unknown[] = [undefined, null, "pipe", "overlapped", "ignore", "ipc"];

const hasOpenPipe = (child: Child): boolean =>
  Boolean(child.channel) || (child.stdio ?? []).some((pipe) => pipe && !pipe.destroyed);

/** Finds what the programs of a file have left behind. */
export class ChildWatch {
  readonly #context: GuardContext;
  readonly #table = new ProcessTable();
  #children: Child[] = [];
  #hasStarted = false;
  /** How the host's output was before a child of this file got it, if one did. */
  #outputBeforeChild: string | undefined;

  constructor(context: GuardContext) {
    this.#context = context;
  }

  /** Tracks every program that `child_process` starts. */
  watch(exports: typeof import("node:child_process")): void {
    // A child's pipes are sockets, so they lead to the classes of net.
    builtin("node:net");
    intercept(exports, "_forkChild", () => this.#context.markDirty("it used child_process._forkChild"));
    for (const name of ["spawnSync", "execSync", "execFileSync"])
      intercept(exports, name, (args) => this.#starting(args));
    around(exports.ChildProcess.prototype, "spawn", (call, child: Child, args) => {
      this.#starting(args);
      const result = call();
      this.#started(child);
      return result;
    });
  }

  /** Forgets the file's children, and says if one retires the host. Call it before the file's end is sent: from then on, output is the next file's. */
  endFile(): string | undefined {
    if (!this.#hasStarted) return undefined;
    const children = this.#children;
    const outputBeforeChild = this.#outputBeforeChild;
    this.#children = [];
    this.#hasStarted = false;
    this.#outputBeforeChild = undefined;
    try {
      const others = children.filter((child) => !isService(child));
      if (others.some((child) => child._handle)) return "it left a child running";
      if (others.some(hasOpenPipe)) return "it left a pipe to a child open";
      if (!endServices(children.filter(isService))) return "it left a child running";
      if (this.#table.hasBackgroundProcess(outputBeforeChild !== undefined))
        return "it left a background process";
      if (outputBeforeChild !== undefined && outputBeforeChild !== outputState())
        return "a child changed the host's output";
      return undefined;
    } catch {
      return "it started a program, and dut cannot see what that left running";
    }
  }

  #starting(args: unknown[]): void {
    this.#hasStarted = true;
    const kinds = args.flatMap((options) => (options as { stdio?: unknown } | undefined)?.stdio);
    if (kinds.some((kind) => !PRIVATE.includes(kind) && !LENT_DESCRIPTORS.has(kind as number)))
      this.#outputBeforeChild ??= outputState();
  }

  #started(child: Child): void {
    this.#children = [...this.#children.filter((other) => other._handle || hasOpenPipe(other)), child];
    // Node exports none of these classes.
    const pipes = (child.stdio ?? []).map((pipe) => (pipe as { _handle?: object } | null)?._handle);
    for (const part of [child._handle, child.channel, ...pipes])
      if (part) this.#context.snapshot.add(Object.getPrototypeOf(part), `${part.constructor.name}.prototype`);
    if (!child.channel) return;
    // Node would wrap it in a class of a module that the file never loaded, such as dgram.
    child.on("internalMessage", (message: { cmd?: string }) => {
      if (message.cmd === "NODE_HANDLE") this.#context.markDirty("a child sent it a socket");
    });
  }
}

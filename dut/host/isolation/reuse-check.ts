// Decides whether a host is as it was, and may run another file. When in doubt, it says no, and the host
// retires: it exits, and a new one takes the next file. docs/isolation.md has the rules. The parts are these:
//
//   snapshot/           records every object that a file can reach, finds what has changed, and undoes that
//   lasting-changes.ts  names the changes that undoing would not cure
//   guards/, network/   account for the state that no property shows, such as timers, children and sockets
//   hidden-state.ts     lists the built-in modules that are safe to hand out, and their unsafe functions
//   admission.ts        guards a built-in module and adds it to the snapshot, when a file first loads it
//   lazy-classes.ts     adds the classes that Node loads on first use

import { Module } from "node:module";
import { optimiseLater } from "../../shared/tuning.ts";
import * as api from "../core/index.ts";
import { interceptProcess } from "../core/lifecycle/process-events.ts";
import { REAL_ENVIRONMENT } from "../inputs/variables.ts";
import { builtin, onBuiltin } from "../node/builtins.ts";
import { intercept } from "../node/intercept.ts";
import { falseAssumption } from "../node/private-parts.ts";
import { HARMLESS_BINDING } from "../node/sources.ts";
import { Admission } from "./admission.ts";
import { ChildWatch } from "./guards/children.ts";
import { keepDeletable } from "./guards/fixed-properties.ts";
import { guardGlobals } from "./guards/globals.ts";
import type { GuardContext } from "./guards/guard.ts";
import { LogFlush } from "./guards/log-flush.ts";
import { memoryReason } from "./guards/memory.ts";
import { bundleMayCapture, NodeLoads, watchNodeLoader } from "./guards/node-loads.ts";
import { ProcessState } from "./guards/process-state.ts";
import { TimerWatch } from "./guards/timers.ts";
import { GLOBAL_TRIPWIRES, unlistedPrototypes } from "./hidden-state.ts";
import { isLasting } from "./lasting-changes.ts";
import { LazyClasses } from "./lazy-classes.ts";
import { guardNetworkGlobals } from "./network/guards.ts";
import { type Change, nameOf, undo } from "./snapshot/changes.ts";
import { Snapshot } from "./snapshot/snapshot.ts";

/** One for each part of `exitPath`. */
const EXIT_REASONS = [
  "it changed process.emit",
  "it changed process.reallyExit",
  "it changed process.exitCode",
  "it left a listener for exit",
];

/** All that would act as the process ends. A host that stays never ends, so the file must not have changed it. */
function exitPath(): unknown[] {
  const { emit, reallyExit, exitCode, _events } = process as unknown as Record<string, { exit?: unknown }>;
  return [emit, reallyExit, exitCode, _events?.exit];
}

/** Whether a patch may have hidden another change from the search. A replaced global cannot: dut uses its own copies. */
function mayMisleadSearch({ entry, was }: Change): boolean {
  return was !== undefined && entry.object !== globalThis;
}

/** One host's snapshot and guards. It is made before the first file, and restores the host after each. */
export class ReuseCheck implements GuardContext {
  readonly snapshot: Snapshot = new Snapshot((label) => this.markDirty(`it set ${label}`));
  readonly #lazyClasses = new LazyClasses(this.snapshot);
  readonly #timers = new TimerWatch();
  readonly #children = new ChildWatch(this);
  readonly #admission = new Admission(this, this.#children);
  readonly #process: ProcessState;
  readonly #logFlush: LogFlush;
  readonly #loads: NodeLoads;
  readonly #exitPath: unknown[];
  readonly #checks: (() => string | undefined)[] = [];
  #reason: string | undefined;

  constructor() {
    this.#reason = falseAssumption("start");
    interceptProcess();
    guardNetworkGlobals(this);
    for (const path of GLOBAL_TRIPWIRES) intercept(globalThis, path, () => this.markDirty(`it used ${path}`));
    intercept(
      process,
      "binding",
      ([name]) => name === HARMLESS_BINDING || this.markDirty("it used process.binding"),
    );
    watchNodeLoader(this);
    guardGlobals(this);
    keepDeletable(this);
    this.#process = new ProcessState(this);
    this.#logFlush = new LogFlush();
    this.#ignoreWhatDutChanges();
    // A file can reach this module through `process`.
    const events = builtin("node:events") as object;
    this.#admission.guard("events", events);
    // The guards have loaded what they need of Node, and the snapshot is the first hot code.
    optimiseLater();
    const snapshot = this.snapshot;
    if (process.env !== REAL_ENVIRONMENT) snapshot.ignoreProxy(process.env);
    snapshot.addRoots({ globalThis, performance });
    for (const [label, root] of Object.entries({ ...unlistedPrototypes(), ...api }))
      snapshot.add(root, label);
    for (const prototype of this.#timers.prototypes) snapshot.add(prototype, "Timer.prototype");
    snapshot.addRoots({ Buffer, process, "process.env": REAL_ENVIRONMENT, events });
    // A file may have changed the size of Node's pool of small buffers, or detached it.
    snapshot.watch("the pool of Buffer", () => Buffer.allocUnsafe(1).buffer.byteLength);
    // A failing call of Node's leads to this class, without a read of its getter.
    snapshot.getters.readAhead(globalThis, "DOMException");
    this.#exitPath = exitPath();
    this.#loads = new NodeLoads(this, (id) => this.#lazyClasses.addLoaded(id));
    onBuiltin((id, exports, adapt) => this.#handOut(id.slice("node:".length), exports as object, adapt));
    // Standard output leads to these without an import.
    for (const name of ["stream", "string_decoder"]) builtin(`node:${name}`);
    this.#lazyClasses.addOwner("globalThis", globalThis);
  }

  /** Makes the host retire after this file. The first reason is kept. */
  markDirty(reason: string): void {
    this.#reason ??= reason;
  }

  /** Registers `check` to run after each file. */
  afterFile(check: () => string | undefined): void {
    this.#checks.push(check);
  }

  /** Whether one of Node's bundled libraries, if it loaded now, might capture a global that the file has replaced. */
  wouldCaptureChange(id: string): boolean {
    return this.snapshot.changesOfRoots().some((change) => bundleMayCapture(id, change));
  }

  /** Runs `open`, and lets the host keep the file descriptors that it leaves open. */
  keepDescriptors(open: () => void): void {
    this.#process.keepDescriptors(open);
  }

  /** Flushes the file's logger, and looks for what its child processes have left. Call it before the file's end is sent. */
  endFile(): void {
    if (this.#reason === undefined) this.#logFlush.endFile();
    // A listener for exit may still want a child's pipes.
    this.#reason ??= this.#changedExit() ?? this.#children.endFile();
  }

  /** Whether the end of the process could still change the file's verdict, as an exit listener can. */
  exitMatters(): boolean {
    return this.#reason !== undefined || this.#changedExit() !== undefined;
  }

  #changedExit(): string | undefined {
    const now = exitPath();
    for (let index = 0; index < now.length; index++)
      if (now[index] !== this.#exitPath[index]) return EXIT_REASONS[index];
    return undefined;
  }

  /** Puts back what the file has changed. Says why the host must retire; `undefined` if it need not. */
  restore(): string | undefined {
    this.#reason ??= this.#changedExit();
    if (this.#reason !== undefined) return this.#reason;
    try {
      for (const check of this.#checks) this.#reason ??= check();
      if (this.#reason !== undefined) return this.#reason;
      this.#timers.clearLeftovers();
      const reason = this.#undoChanges() ?? memoryReason();
      if (reason !== undefined) return reason;
    } catch {
      return "the host could not be inspected";
    }
    // Clears RegExp.$1 and the other legacy properties.
    /^/.exec("");
    return this.#reason;
  }

  #undoChanges(): string | undefined {
    const snapshot = this.snapshot;
    snapshot.undoAssignments();
    const changes = snapshot.changes();
    for (let index = 0; index < changes.length; index++) {
      const change = changes[index] as Change;
      if (isLasting(change) || !undo(change)) return `it changed ${nameOf(change)}`;
    }
    const captured = this.#loads.takeCaptured(changes);
    if (captured) return `Node loaded a part of itself while ${nameOf(captured)} may have been changed`;
    const left = changes.some(mayMisleadSearch) ? snapshot.changes()[0] : undefined;
    if (left) return `it changed ${nameOf(left)}`;
    this.#process.restore();
    const label = snapshot.changedWatchedValue();
    return label && `it changed ${label}`;
  }

  #ignoreWhatDutChanges(): void {
    const snapshot = this.snapshot;
    snapshot.ignore(process, ["stdout", "stderr", "moduleLoadList", "mainModule"]);
    snapshot.ignore(process.argv, ["1"]);
    snapshot.ignore(console, ["_stdout", "_stderr"]);
    snapshot.ignore(
      RegExp,
      Object.getOwnPropertyNames(RegExp).filter((key) => /^(\$|input|last|left|right)/.test(key)),
    );
    for (const module of Object.values(require.cache)) snapshot.ignore(module as object, ["exports"]);
    snapshot.ignore(Module, ["_pathCache"]);
  }

  #handOut(name: string, exports: object, adapt: (() => void) | undefined): void {
    if (!this.#admission.has(name) && this.#reason === undefined) {
      this.#admission.admit(name, exports, adapt);
      this.#lazyClasses.addOwner(name, exports);
    } else if (adapt) this.snapshot.keepChangesOf(adapt);
  }
}

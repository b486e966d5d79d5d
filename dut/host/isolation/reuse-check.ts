import { Module } from "node:module";
import { optimiseLater } from "../../shared/tuning.ts";
import * as api from "../core/index.ts";
import { interceptProcess } from "../core/lifecycle/process-events.ts";
import { REAL_ENVIRONMENT } from "../inputs/variables.ts";
import { builtin, onBuiltin } from "../node/builtins.ts";
import { intercept } from "../node/intercept.ts";
import { Admission } from "./admission.ts";
import { type Change, nameOf, undo } from "./changes.ts";
import { ChildWatch } from "./children.ts";
import { keepDeletable } from "./fixed-properties.ts";
import { guardGlobals } from "./global-guards.ts";
import type { GuardContext } from "./guard.ts";
import { GLOBAL_TRIPWIRES, unlistedPrototypes } from "./hidden-state.ts";
import { isLasting } from "./lasting-changes.ts";
import { LateObjects } from "./late-objects.ts";
import { memoryReason } from "./memory.ts";
import { guardNetworkGlobals } from "./network-guards.ts";
import { bundleMayKeep, NodeLoads, watchNodeLoader } from "./node-loads.ts";
import { ProcessState } from "./process-state.ts";
import { Snapshot } from "./snapshot.ts";
import { TimerWatch } from "./timers.ts";

const EXIT_REASONS = [
  "it changed process.emit",
  "it changed process.reallyExit",
  "it changed process.exitCode",
  "it left a listener for exit",
];

function exitPath(): unknown[] {
  const { emit, reallyExit, exitCode, _events } = process as unknown as Record<string, { exit?: unknown }>;
  return [emit, reallyExit, exitCode, _events?.exit];
}

/** Decides whether a host is as it was, and may run another file. When in doubt, it says no. */
export class ReuseCheck implements GuardContext {
  readonly snapshot: Snapshot = new Snapshot(
    (label) => this.markDirty(`it set ${label}`),
    () => {
      this.widen();
      return this.#reason === undefined;
    },
  );
  readonly #late = new LateObjects(this);
  readonly #timers = new TimerWatch();
  readonly #children = new ChildWatch(this);
  readonly #admission = new Admission(this, this.#children);
  readonly #process: ProcessState;
  readonly #loads: NodeLoads;
  readonly #exitPath: unknown[];
  readonly #checks: (() => string | undefined)[] = [];
  #reason: string | undefined;

  constructor() {
    interceptProcess();
    guardNetworkGlobals(this);
    for (const path of GLOBAL_TRIPWIRES) intercept(globalThis, path, () => this.markDirty(`it used ${path}`));
    watchNodeLoader(this);
    guardGlobals(this);
    keepDeletable(this);
    this.#process = new ProcessState(this);
    this.#ignoreOwnTraces();
    // A file can reach this module through `process`.
    const events = builtin("node:events") as object;
    this.#admission.wire("events", events);
    // The guards have loaded what they need of Node, and the snapshot is the first hot code.
    optimiseLater();
    const snapshot = this.snapshot;
    if (process.env !== REAL_ENVIRONMENT) snapshot.passOver(process.env);
    snapshot.addRoots({ globalThis, performance });
    for (const [label, root] of Object.entries({ ...unlistedPrototypes(), ...api }))
      snapshot.add(root, label);
    for (const prototype of this.#timers.prototypes) snapshot.add(prototype, "Timer.prototype");
    this.#late.endNarrow();
    // Only a getter leads to these. They are taken now all the same, since a running file has listeners of dut's.
    snapshot.addRoots({ process, "process.env": REAL_ENVIRONMENT, events });
    this.#exitPath = exitPath();
    this.#loads = new NodeLoads(this, (id) => this.#late.takeLoaded(id));
    onBuiltin((id, exports, adapt) => this.#handOut(id.slice("node:".length), exports as object, adapt));
    this.#late.begin();
  }

  /** Says that the file is about to get one of Node's objects, and not only those of the language. */
  widen(): void {
    this.#late.widen();
  }

  /** Notes a reason not to trust this host again. */
  markDirty(reason: string): void {
    this.#reason ??= reason;
  }

  /** Has `check` run after each file. */
  afterFile(check: () => string | undefined): void {
    this.#checks.push(check);
  }

  /** Whether one of Node's bundled libraries, if it loaded now, might keep what the file has put in place. */
  wouldKeepAChange(id: string): boolean {
    return this.snapshot.changesOfRoots().some((change) => bundleMayKeep(id, change));
  }

  /** Runs `open`, and lets the host keep the file descriptors that it leaves open. */
  keepDescriptors(open: () => void): void {
    this.#process.keepDescriptors(open);
  }

  /** Whether the end of the process could still change the file's verdict. */
  exitMatters(): boolean {
    this.#reason ??= this.#children.leftBehind();
    return this.#reason !== undefined || this.#changedExit() !== undefined;
  }

  #changedExit(): string | undefined {
    const now = exitPath();
    for (let index = 0; index < now.length; index++)
      if (now[index] !== this.#exitPath[index]) return EXIT_REASONS[index];
    return undefined;
  }

  /** Puts back what the file has changed. Says why the host must retire; `undefined` if it need not. */
  dirtyReason(): string | undefined {
    this.#reason ??= this.#changedExit();
    if (this.#reason !== undefined) return this.#reason;
    try {
      for (const check of this.#checks) this.#reason ??= check();
      if (this.#reason !== undefined) return this.#reason;
      this.#timers.clearLeft();
      const reason = this.#restore() ?? memoryReason();
      if (reason !== undefined) return reason;
    } catch {
      return "the host could not be inspected";
    }
    // Clears RegExp.$1 and its kin.
    /^/.exec("");
    return this.#reason;
  }

  #restore(): string | undefined {
    const snapshot = this.snapshot;
    snapshot.undoAssignments();
    const changes = snapshot.changes();
    for (let index = 0; index < changes.length; index++) {
      const change = changes[index] as Change;
      if (isLasting(change) || !undo(change)) return `it changed ${nameOf(change)}`;
    }
    const kept = this.#loads.keptAmong(changes);
    if (kept) return `Node loaded a part of itself while ${nameOf(kept)} may have been changed`;
    // The first look had to make do with the file's patches.
    const left = changes.some(({ was }) => was) ? snapshot.changes()[0] : undefined;
    if (left) return `it changed ${nameOf(left)}`;
    this.#process.restore();
    const reading = snapshot.changedReading();
    return reading && `it changed ${reading}`;
  }

  #ignoreOwnTraces(): void {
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
    this.widen();
    if (!this.#admission.has(name) && this.#reason === undefined) {
      this.#admission.admit(name, exports, adapt);
      this.#late.takeOf(name, exports);
    } else if (adapt) this.snapshot.keepChangesOf(adapt);
  }
}

// A guard accounts for state that the snapshot cannot see. It either resets that state after each file, or
// sets a tripwire: a wrapper on a function, which retires the host if a file calls it.

import { intercept } from "../../node/intercept.ts";
import type { Snapshot } from "../snapshot/snapshot.ts";

/** What the reuse check offers to the guard of a built-in module. */
export interface GuardContext {
  readonly snapshot: Snapshot;
  /** Makes the host retire after this file. The first reason is kept. */
  markDirty(reason: string): void;
  /** Registers `check` to run after each file. It resets what it can, and gives the reason if the host must retire. */
  afterFile(check: () => string | undefined): void;
  /** Whether one of Node's bundled libraries, if it loaded now, might capture a global that the file has replaced. */
  wouldCaptureChange(id: string): boolean;
  /** Runs `open`, and lets the host keep the file descriptors that it leaves open. */
  keepDescriptors(open: () => void): void;
}

/** Accounts for the state of one built-in module that no snapshot sees. It runs once, before a test first gets the module. */
export type Guard = (exports: never, context: GuardContext) => void;

/** Sets a tripwire on each of the functions at `paths`. `name` is that of their owner. */
export function tripOn(context: GuardContext, owner: object, name: string, paths: string[]): void {
  for (const path of paths) intercept(owner, path, () => context.markDirty(`it used ${name}.${path}`));
}

/** Registers a `reset` that always succeeds, to run after each file. */
export function resetAfterFile(context: GuardContext, reset: () => void): void {
  context.afterFile(() => void reset());
}

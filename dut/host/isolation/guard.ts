import type { Snapshot } from "./snapshot.ts";

/** What the reuse check offers to the guard of a built-in module. */
export interface GuardContext {
  readonly snapshot: Snapshot;
  /** Notes a reason not to trust this host again. */
  markDirty(reason: string): void;
  /** Has `check` run after each file. It resets what it can, and gives the reason if the host must retire. */
  afterFile(check: () => string | undefined): void;
  /** Says that the file is about to get one of Node's objects, and not only those of the language. */
  widen(): void;
  /** Whether one of Node's bundled libraries, if it loaded now, might keep what the file has put in place. */
  wouldKeepAChange(id: string): boolean;
  /** Runs `open`, and lets the host keep the file descriptors that it leaves open. */
  keepDescriptors(open: () => void): void;
}

/** Accounts for the state of one built-in module that no snapshot sees. It runs once, before a test first gets the module. */
export type Guard = (exports: never, context: GuardContext) => void;

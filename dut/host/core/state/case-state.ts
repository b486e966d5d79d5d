/** Takes a file's troubles while a case or a hook runs, so that the teardown can follow. */
export interface Guard {
  uncaught(error: unknown): void;
  stalled(): void;
}

/** Where a file stands among its suites, cases and hooks. */
export interface CaseState {
  /** Whether the body of a suite is running. */
  isDeclaring: boolean;
  /** The full name of the running case. */
  running?: string;
  /** The running hook, which its failures are named after. */
  hook?: string;
  guard?: Guard;
  /** The names of the cases that are chosen, and have had no result yet. */
  unrun?: Map<unknown, string>;
  /** While the body of a case runs: whether an assertion of node:assert has held, and how often dut has
   * looked for a caller. */
  assertions?: { hasPassed: boolean; looks: number };
}

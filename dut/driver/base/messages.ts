// What dut says in its own name. A warning says that a test did not run, or checked less than it seems to: it is counted
// in the reports, and fails DUT_STRICT. A note is advice, and fails nothing.
import { safeLines } from "../../shared/text/escape.ts";
import { withoutWorkflowCommands } from "../../shared/text/workflow-commands.ts";

let makeRoom = (): void => {};

/** Registers `clear` to run before each message, so that none lands on a terminal's status line. */
export function beforeMessages(clear: () => void): void {
  makeRoom = clear;
}

/** Writes to standard error. It is no reason to fail when nobody listens there. */
export function writeError(text: string): void {
  makeRoom();
  if (process.stderr.listenerCount("error") === 0) process.stderr.on("error", () => {});
  process.stderr.write(text);
}

/** Says something on standard error, in dut's name. */
export function printMessage(message: string): void {
  writeError(withoutWorkflowCommands(`dut: ${safeLines(message).join("\n")}\n`));
}

const notes = new Set<string>();

/** Gives advice, once. */
export function note(message: string): void {
  if (!notes.has(message)) printMessage(`note: ${message}`);
  notes.add(message);
}

const warnings = new Set<string>();
let isHolding = false;

/** Gives a warning about the run, once. */
export function warn(message: string): void {
  if (!warnings.has(message) && !isHolding) printMessage(`warning: ${message}`);
  warnings.add(message);
}

/** Keeps warnings off standard error, since a person reads the report. The result prints them after all. */
export function holdWarnings(): () => void {
  const before = warnings.size;
  isHolding = true;
  return () => {
    for (const message of [...warnings].slice(before)) printMessage(`warning: ${message}`);
  };
}

/** The warnings about the run so far. */
export function warningsOfRun(): string[] {
  return [...warnings];
}

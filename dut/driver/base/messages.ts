// What dut says in its own name, on standard error.
import { safeLines } from "../../shared/text/escape.ts";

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
  writeError(`dut: ${safeLines(message).join("\n")}\n`);
}

const warned = new Set<string>();

/** Gives a warning, once. */
export function warn(message: string): void {
  if (!warned.has(message)) printMessage(`warning: ${message}`);
  warned.add(message);
}

import { constants } from "node:os";
import type { BufferedStdout } from "./stdout.ts";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT"] as const;

/** A signal that is aborted by Ctrl-C or a like signal, and when the report's reader has gone. */
export function watchInterrupts(stdout: BufferedStdout): AbortSignal {
  const controller = new AbortController();
  for (const signal of SIGNALS) process.on(signal, () => controller.abort(signal));
  stdout.once("broken", () => controller.abort("SIGPIPE"));
  return controller.signal;
}

/** Ends the process by the signal that interrupted it, so that make and the shell stop too. */
export function exitInterrupted(signal: NodeJS.Signals): never {
  process.removeAllListeners(signal);
  // Node ignores SIGPIPE, and SIGQUIT would leave a core file.
  if (signal !== "SIGPIPE" && signal !== "SIGQUIT") process.kill(process.pid, signal);
  process.exit(128 + constants.signals[signal]);
}

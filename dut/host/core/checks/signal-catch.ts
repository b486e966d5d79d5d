import { constants } from "node:os";
import { CheckFailure } from "../state/errors.ts";
import { describeThrown } from "../values/print.ts";
import { isProcess, processResult, SIGNAL_PATIENCE_MS, type SignalResult } from "./signal-result.ts";

/** The signals after which Node cannot go on, whatever listens for them. */
export const FATAL_SIGNALS: readonly string[] = [
  "SIGKILL",
  "SIGABRT",
  "SIGSEGV",
  "SIGBUS",
  "SIGFPE",
  "SIGILL",
];

// These arrive in the normal course of things, so they count only when expected or sent on purpose.
const ROUTINE_SIGNALS = /^SIG(CHLD|CONT|INFO|PIPE|PROF|TSTP|TTIN|TTOU|URG|WINCH|XFSZ)$/;

/** A signal's usual name, from any of its names or its number. */
export function signalName(signal: unknown): string | undefined {
  const numbers: Record<string, number> = { ...constants.signals };
  const number = typeof signal === "string" ? numbers[signal] : signal;
  return Object.keys(numbers).find((name) => numbers[name] === number);
}

/** Stops a subject at the call that would have ended the process. */
class FatalSignal extends Error {}

type RawKill = (pid: number, signal: number) => number;

/** Notes the signals that reach this process, and keeps them from ending it. */
class SignalTrap {
  readonly raised = new Set<string>();
  /** Sent by the subject and not yet delivered; a listener must stay until they are. */
  readonly underway = new Set<string>();
  readonly #undo: (() => void)[] = [];
  readonly #onChange: () => void;

  constructor(expected: string | null, onChange: () => void) {
    this.#onChange = onChange;
    for (const name of Object.keys(constants.signals)) {
      const isCatchable = name === signalName(name) && name !== "SIGSTOP" && !FATAL_SIGNALS.includes(name);
      if (isCatchable && (name === expected || !ROUTINE_SIGNALS.test(name))) this.#listen(name);
    }
    // process.kill() goes through _kill, also when a module has kept its own reference to it.
    const kill = Reflect.get(process, "_kill") as RawKill;
    this.#replace("abort", () => this.#fatal("SIGABRT"));
    this.#replace("_kill", (pid: number, signal: number) => {
      const name = Number(pid) === process.pid ? signalName(signal) : undefined;
      if (name === undefined) return kill(pid, signal);
      if (name === "SIGSTOP" || FATAL_SIGNALS.includes(name)) this.#fatal(name);
      this.#listen(name);
      this.underway.add(name);
      return kill(pid, signal);
    });
  }

  remove(): void {
    for (const undo of this.#undo.splice(0)) undo();
  }

  #listen(name: string): void {
    const listener = (): void => {
      this.raised.add(name);
      this.underway.delete(name);
      this.#onChange();
    };
    process.on(name, listener);
    // Node ignores these two, but once their last listener is gone they would end the process.
    if (name !== "SIGPIPE" && name !== "SIGXFSZ") this.#undo.push(() => process.off(name, listener));
  }

  #replace(key: string, standIn: unknown): void {
    const original = Reflect.get(process, key);
    Reflect.set(process, key, standIn);
    this.#undo.push(() => Reflect.set(process, key, original));
  }

  #fatal(name: string): never {
    this.raised.add(name);
    this.#onChange();
    throw new FatalSignal(`${name} was raised`);
  }
}

/** Runs a function in this process and reports the signal that it raises. */
export async function catchSignal(subject: () => unknown, expected: string | null): Promise<SignalResult> {
  let wake = (): void => {};
  const trap = new SignalTrap(expected, () => wake());
  const change = (ms?: number): Promise<void> =>
    new Promise((resolve) => {
      const timer = ms === undefined ? undefined : setTimeout(resolve, ms);
      wake = () => resolve(clearTimeout(timer));
    });
  let observed: SignalResult = {};
  try {
    try {
      const result = subject();
      if (isProcess(result)) {
        trap.remove();
        return await processResult(result);
      }
      await Promise.race([result, trap.raised.size > 0 ? undefined : change()]);
    } catch (error) {
      if (error instanceof CheckFailure) throw error;
      observed = { trouble: `the subject threw ${describeThrown(error)}` };
    }
    // A signal from another process takes a turn of the loop to arrive.
    if (trap.raised.size === 0) await change(expected && !observed.trouble ? SIGNAL_PATIENCE_MS : 5);
    for (let tries = 0; trap.underway.size > 0 && tries < 10; tries++) await change(SIGNAL_PATIENCE_MS);
    return trap.raised.size > 0 ? { signal: [...trap.raised].join(" and ") } : observed;
  } finally {
    trap.remove();
  }
}

// The ways to tell that a server is ready.
import { types } from "node:util";
import { wrongArgument } from "../../core/checks/arguments.ts";
import { CheckFailure } from "../../core/state/errors.ts";
import { describeThrown, print } from "../../core/values/print.ts";
import { listenerOn } from "./process-tree.ts";

/** A pattern or a text in a server's output, a TCP port on which it listens, or a function that says so. */
export type Ready = RegExp | string | number | (() => unknown);

/** Looks at a server again and again. */
export interface Readiness {
  isReady(server: { pid: number; output(): string }): Promise<boolean>;
  /** What the last look did not find. */
  lack: string;
  /** What a pattern found. */
  match: string[];
}

function byOutput(wanted: RegExp | string): Readiness {
  const pattern =
    typeof wanted === "string" ? undefined : new RegExp(wanted, wanted.flags.replace(/[gy]/g, ""));
  let before = "";
  return {
    lack: `its output has no ${print(wanted)}. A C program must flush its standard output, as with fflush`,
    match: [],
    async isReady({ output }) {
      const text = output();
      const match = pattern ? pattern.exec(text) : text.includes(String(wanted)) && [String(wanted)];
      // The rest of a number may still be on its way.
      const isWhole = match && (!text.endsWith(match[0] ?? "") || text.endsWith("\n") || text === before);
      before = text;
      if (isWhole) this.match = [...match];
      return Boolean(isWhole);
    },
  };
}

function byPort(port: number): Readiness {
  return {
    lack: `nothing listens on port ${port}`,
    match: [],
    async isReady({ pid }) {
      const listener = await listenerOn(port, pid);
      if (listener === "other") this.lack = `another process listens on port ${port}`;
      return listener === "own";
    },
  };
}

function byFunction(ask: () => unknown): Readiness {
  return {
    lack: "the function `ready` gave no answer",
    match: [],
    async isReady() {
      try {
        const answer = await ask();
        this.lack = `the function \`ready\` gave ${print(answer)}`;
        return Boolean(answer);
      } catch (error) {
        if (error instanceof CheckFailure) throw error;
        this.lack = `the function \`ready\` threw ${describeThrown(error)}`;
        return false;
      }
    },
  };
}

/** The way that `ready` names. */
export function readinessOf(ready: unknown): Readiness {
  if (types.isRegExp(ready) || (typeof ready === "string" && ready !== "")) return byOutput(ready);
  if (typeof ready === "function") return byFunction(ready as () => unknown);
  if (typeof ready === "number" && ready > 0 && ready === (ready & 0xffff)) return byPort(ready);
  throw wrongArgument("ready", "a pattern, a text, a port or a function", ready);
}

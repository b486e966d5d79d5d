// Follows each command from its start to its result. It is done on zx's class, since `.pipe` makes commands too.
import type { ChildProcess } from "node:child_process";
import { type ProcessOutput, ProcessPromise } from "zx/core";
import { cut, oneLine } from "../../../shared/text/escape.ts";
import { fileIfAny } from "../../core/state/current.ts";
import { ACCOUNT } from "../../core/state/marks.ts";
import { captureSite, type Site } from "../../core/state/place.ts";
import { type CommandResult, chunksOf, isCommandResult } from "../../core/values/command-result.ts";
import { decodeWhole, limitedChunks } from "./output.ts";
import { reportFindings } from "./sanitizers.ts";
import { partsOf } from "./zx-parts.ts";

const sites = new WeakMap<ProcessPromise, Site>();

/** How a command ended, to follow its name in a sentence. */
export function endOf({ signal, exitCode, cause }: ProcessOutput): string {
  if (signal) return `was killed by ${signal}`;
  return cause instanceof Error ? `could not run: ${cause.message}` : `exited with status ${exitCode}`;
}

// zx makes its error when the program ends, far from the test's line, and leaves the command out.
function explain(result: ProcessOutput, site: Site, command: string): void {
  const account = (): string => {
    try {
      return `${command} ${endOf(result)}\n${result.stderr}`.trimEnd();
    } catch (error) {
      return (error as Error).message;
    }
  };
  Object.defineProperties(result, {
    stack: { value: site.stack, configurable: true, writable: true },
    [ACCOUNT]: { get: account, configurable: true },
  });
}

/** Keeps the file's account of a running command, for the message of a time-out. */
function announce(command: ProcessPromise): void {
  if (command.output) return;
  const isOpen = command.stdin?.writable ? " (its input is still open)" : "";
  fileIfAny()?.noteCommand(command, `${cut(oneLine(command.cmd), 300)}${isOpen}`);
}

function prepare(command: ProcessPromise): void {
  const options = partsOf(command)._snapshot;
  sites.set(command, captureSite());
  options.store ??= limitedChunks(command);
  // zx takes an empty text for no input, and would pass on a result's output as text.
  if (options.input === "") options.input = Buffer.alloc(0);
  if (isCommandResult(options.input)) options.input = Buffer.concat(chunksOf(options.input, "stdout"));
  if (command.sync) announce(command);
  else
    options.ee.once("start", ({ stdin }: ChildProcess) => {
      stdin?.once("close", () => announce(command));
      // By then zx has given it its input.
      process.nextTick(announce, command);
    });
}

function conclude(command: ProcessPromise, result: ProcessOutput): void {
  const site = sites.get(command) ?? captureSite();
  fileIfAny()?.noteCommand(command, undefined);
  decodeWhole(result as unknown as CommandResult);
  if (!result.ok) explain(result, site, String(command.cmd));
  reportFindings(command, result, site);
}

/** Has every command of this zx followed. */
export function followCommands(): void {
  const shared = partsOf(ProcessPromise.prototype);
  const { run, finalize } = shared;
  shared.run = function (this: ProcessPromise): unknown {
    if (!sites.has(this)) prepare(this);
    return run.call(this);
  };
  // A handler of the promise would also silence a rejection that the test forgets to await.
  shared.finalize = function (this: ProcessPromise, result, ...rest): void {
    if (!this.output) conclude(this, result);
    finalize.call(this, result, ...rest);
  };
}

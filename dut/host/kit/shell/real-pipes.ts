// Starts the commands of `$` on real pipes, and makes the child look to zx as if Node had made them.
import type { ChildProcess, SpawnOptions, SpawnSyncOptions } from "node:child_process";
import { Socket } from "node:net";
import type { Options } from "zx/core";
import { LIMITS } from "../../../shared/limits.ts";
import { closeEnd, LENT_DESCRIPTORS, type Pipe, THROUGH_CAT, takePipe } from "../../core/processes/pipes.ts";

const NAMES = ["stdin", "stdout", "stderr"] as const;

const kindsOf = ({ stdio = "pipe" }: Pick<SpawnOptions, "stdio">): unknown[] =>
  Array.isArray(stdio) ? [...stdio] : [stdio, stdio, stdio];

function ownEnd(pipe: Pipe, isInput: boolean): Socket {
  if (isInput) {
    pipe.release(false);
    return new Socket({ fd: pipe.writer, readable: false });
  }
  const socket = new Socket({ fd: pipe.reader, writable: false });
  return socket.once("close", () => pipe.release(socket.readableEnded));
}

// "close" says that the process has ended and that all its output is read. Node counts only its own streams.
function closeAfter(child: ChildProcess, outputs: Socket[]): void {
  const { emit } = child;
  child.emit = (event: string, ...args: unknown[]): boolean => {
    const open = event === "close" ? outputs.find((output) => !output.closed) : undefined;
    open?.once("close", () => child.emit(event, ...args));
    return open ? true : Reflect.apply(emit, child, [event, ...args]);
  };
}

function spawnOnPipes(
  spawn: Options["spawn"],
  script: string,
  args: string[],
  options: SpawnOptions,
): ChildProcess {
  const stdio = kindsOf(options);
  const piped = NAMES.flatMap((name, fd) => {
    const pipe = stdio[fd] === "pipe" ? takePipe() : undefined;
    if (!pipe) return [];
    const theirs = name === "stdin" ? pipe.reader : pipe.writer;
    stdio[fd] = theirs;
    LENT_DESCRIPTORS.add(theirs);
    return { name, fd, theirs, socket: ownEnd(pipe, name === "stdin") };
  });
  try {
    const child = spawn(script, args, { ...options, stdio } as SpawnOptions);
    for (const { name, fd, socket } of piped) {
      Reflect.set(child, name, socket);
      if (child.stdio) Reflect.set(child.stdio, fd, socket);
    }
    closeAfter(
      child,
      piped.flatMap(({ name, socket }) => (name === "stdin" ? [] : socket)),
    );
    // A program may leave its input unread.
    child.stdin?.on("error", () => {});
    return child;
  } catch (error) {
    for (const { socket } of piped) socket.destroy();
    throw error;
  } finally {
    for (const { theirs } of piped) closeEnd(theirs);
  }
}

function spawnSyncOnPipes(
  spawnSync: Options["spawnSync"],
  script: string,
  args: string[],
  options: SpawnSyncOptions,
): unknown {
  const stdio = kindsOf(options);
  const isBash = String(options.shell).endsWith("/bash");
  const hasInput = stdio[0] === "pipe" && options.input && (options.input as Buffer).length !== 0;
  if (stdio[0] === "pipe" && !hasInput) stdio[0] = "ignore";
  const input = isBash && hasInput ? THROUGH_CAT.input : "";
  const output = isBash && stdio[1] === "pipe" && stdio[2] === "pipe" ? THROUGH_CAT.output : "";
  const result = spawnSync(input + output + script, args, {
    ...options,
    stdio,
    input: hasInput ? options.input : undefined,
    maxBuffer: LIMITS.commandOutput,
  } as SpawnSyncOptions);
  const { code } = (result.error ?? {}) as NodeJS.ErrnoException;
  return code === "EPIPE" || code === "ECONNRESET" ? { ...result, error: undefined } : result;
}

/** Gives each command of `$` real pipes. */
export function useRealPipes($: Options): void {
  const { spawn, spawnSync } = $;
  Object.assign($, {
    spawn: spawnOnPipes.bind(undefined, spawn),
    spawnSync: spawnSyncOnPipes.bind(undefined, spawnSync),
  });
}

// To start bash takes longer than to run a small program. So, as make does, a host starts a plain command
// directly. It guesses nothing: the shell has started that very file before, and has shown what it hands on.
import type { ChildProcess, spawnSync } from "node:child_process";
import { realPath } from "../../shared/disk/files.ts";
import { stampOf, TOO_NEW } from "../../shared/disk/stamps.ts";
import { readStart } from "../../shared/processes.ts";
import { plainCommand, scriptOf } from "../node/plain-command.ts";

/** What Node hands to `ChildProcess.prototype.spawn`. */
interface SpawnRequest {
  file: string;
  args?: string[];
  envPairs?: string[];
  cwd?: unknown;
  uid?: unknown;
  gid?: unknown;
  detached?: boolean;
}

/** `ChildProcess.prototype.spawn`. */
export type Spawn = (this: ChildProcess, request: SpawnRequest) => unknown;

/** Asking costs one command, so it waits for a setting that is used this often. */
const USES_BEFORE_ASKING = 4;
const MOST_SETTINGS = 100;
const WITNESS = "/bin/cat";
/** With one of these, bash itself runs code of the user's, or hands on another value each time. */
const ACTS_ON_THE_SHELL = /^(BASH\w*|LD_(?!LIBRARY_PATH=)\w+|S?RANDOM|SECONDS|EPOCH\w+)=/;
/** Bash hands these on only if they name the right folder. */
const FOLDER_VARIABLE = /^(?:OLD)?PWD=/;
const BY_PATH = /^[\w.-]*\//;
const CANNOT_START = [126, 127];

// A script's interpreter may be gone, which the shell and Node would report differently.
function isBinary(path: string): boolean {
  try {
    return readStart(path).startsWith("\x7fELF");
  } catch {
    return false;
  }
}

/** Leaves out the shell where the program cannot tell. */
export class ShellShortcut {
  readonly #spawnSync: typeof spawnSync;
  /** The stamp of each binary that a shell has started. */
  readonly #started = new Map<string, string>();
  /** For each shell, preamble, folder and environment: its uses so far, or what a program then gets. */
  readonly #settings = new Map<string, number | string[] | "needs the shell">();

  constructor(run: typeof spawnSync) {
    this.#spawnSync = run;
  }

  /** Starts `child` with `spawn`, as if by this request. */
  start(child: ChildProcess, request: SpawnRequest, spawn: Spawn): unknown {
    const direct = this.#shorten(request, child);
    if (direct === request) return spawn.call(child, request);
    try {
      const result = spawn.call(child, direct);
      Object.assign(child, { spawnfile: request.file, spawnargs: request.args });
      return result;
    } catch {
      // Bash has its own words and status for a program that is busy. Node has closed the child's handle.
      Reflect.apply(child.constructor, child, []);
      return spawn.call(child, request);
    }
  }

  #shorten(request: SpawnRequest, child: ChildProcess): SpawnRequest {
    const { file, args = [], envPairs, cwd, uid, gid } = request;
    const script = args[0] === file && file.endsWith("/bash") ? scriptOf(args) : undefined;
    const { preamble = "", words = [] } = (script && plainCommand(script)) || {};
    const [program = ""] = words;
    if (!BY_PATH.test(program) || !envPairs || uid != null || gid != null) return request;
    const folder = realPath(String(cwd || "."));
    const path = program.startsWith("/") ? program : `${folder}/${program}`;
    const stamp = stampOf(path);
    if (this.#started.get(path) !== stamp) {
      if (stamp !== TOO_NEW && isBinary(path)) this.#awaitStart(child, path, stamp);
      return request;
    }
    const handedOn = this.#environment([...args.slice(0, -1), preamble], folder, envPairs);
    const named = handedOn?.map((pair) => (pair === `_=${WITNESS}` ? `_=${program}` : pair));
    return named ? { ...request, file: program, args: words, envPairs: named } : request;
  }

  #awaitStart(child: ChildProcess, path: string, stamp: string): void {
    child.once("exit", (status) => {
      if (status !== null && !CANNOT_START.includes(status)) this.#started.set(path, stamp);
    });
  }

  #environment(shell: string[], folder: string, envPairs: string[]): string[] | undefined {
    const folders = envPairs.flatMap((pair) =>
      FOLDER_VARIABLE.test(pair) ? stampOf(pair.replace(FOLDER_VARIABLE, "")) : [],
    );
    const key = [...shell, folder, ...folders, ...envPairs].join("\0");
    let known = this.#settings.get(key) ?? 1;
    if (typeof known === "number")
      known =
        known < USES_BEFORE_ASKING ? known + 1 : (this.#ask(shell, folder, envPairs) ?? "needs the shell");
    if (this.#settings.size > MOST_SETTINGS) this.#settings.clear();
    this.#settings.set(key, known);
    return Array.isArray(known) ? known : undefined;
  }

  /** The environment that the shell gives a program, if it becomes that program and does nothing else. */
  #ask([shell = "", ...args]: string[], cwd: string, envPairs: string[]): string[] | undefined {
    if (!isBinary(shell) || envPairs.some((pair) => ACTS_ON_THE_SHELL.test(pair))) return undefined;
    // Without --norc, a bash that no other has started reads ~/.bashrc.
    if (!args.includes("--norc") && !envPairs.some((pair) => /^SHLVL=[1-9]/.test(pair))) return undefined;
    const script = `${args.pop()}${WITNESS} /proc/self/stat /proc/self/environ`;
    const env = Object.fromEntries(envPairs.map((pair) => pair.split(/=(.*)/s, 2)));
    const { pid, status, stdout, stderr } = this.#spawnSync(shell, [...args, script], {
      cwd,
      env,
      encoding: "utf8",
    });
    if (status !== 0 || stderr !== "" || !stdout.startsWith(`${pid} (`)) return undefined;
    return stdout
      .slice(stdout.indexOf("\n") + 1)
      .split("\0")
      .slice(0, -1);
  }
}

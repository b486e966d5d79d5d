import { resolve } from "node:path";
import { statOf } from "../../shared/disk/files.ts";
import { PIPE_MAKER } from "../core/processes/pipes.ts";
import { intercept } from "../node/intercept.ts";
import { absolute, inputLog } from "./log.ts";
import { plainWords, scriptOf } from "./plain-command.ts";

interface Options {
  cwd?: unknown;
  shell?: unknown;
  env?: Record<string, unknown>;
}

function started(command: string[], { cwd, shell, env }: Options): void {
  const log = inputLog();
  // A child that repeats the file for TESTSIG keeps a log of its own.
  if (!log || env?.DUT_REPLAY !== undefined) return;
  const script = shell ? command.join(" ") : scriptOf(command);
  const [program = "", ...args] = (script === undefined ? command : plainWords(script)) ?? [];
  if (!program.includes("/")) {
    log.markNotReusable(`it starts ${program || "a shell script"}, which is not in DUT_OBJS`);
    return;
  }
  const folder = absolute(String(cwd ?? ".").replace(/^file:\/\//, ""));
  log.read("presence", folder);
  log.program(resolve(folder, program));
  // What a program reads and writes cannot be seen, but its arguments often say.
  for (const name of args.flatMap((word) => [word, word.replace(/^-[^=]*=/, "")])) {
    if (name === "" || name.length > 255 || name.includes("\0")) continue;
    const path = resolve(folder, name);
    if (statOf(path)?.isDirectory()) log.markNotReusable(`it gives a program the folder ${name}`);
    else log.change("content", path);
  }
}

/** Patches `child_process` to log the programs that it starts. */
export function logPrograms(children: object): void {
  intercept(children, "ChildProcess.prototype.spawn", ([given]) => {
    const options = given as Options & { file: string; args?: string[] };
    if (options.args?.[0] === PIPE_MAKER) return;
    started([options.file, ...(options.args ?? []).slice(1)], { cwd: options.cwd });
  });
  for (const name of ["spawnSync", "execFileSync", "execSync"]) {
    intercept(children, name, ([file, second, third]) => {
      const [args, options] = Array.isArray(second) ? [second, third] : [[], second ?? third];
      started([file, ...args].map(String), { shell: name === "execSync", ...(options as Options) });
    });
  }
}

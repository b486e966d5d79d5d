// Puts DUT_WRAP_OBJS before each program of DUT_OBJS that a test starts: directly, or in a script for a shell.
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { DIST } from "../../shared/paths.ts";
import { ObjWrapper, type Surroundings } from "../../shared/programs/wrap-objs.ts";
import { posixWord } from "../../shared/text/words.ts";
import { fileIfAny } from "../core/state/current.ts";
import { scriptOf } from "../inputs/plain-command.ts";
import { around } from "../node/wrap.ts";

interface Options {
  cwd?: string | URL;
  env?: NodeJS.ProcessEnv;
  shell?: unknown;
}

let wrapper: ObjWrapper | undefined;

function currentWrapper(): ObjWrapper | undefined {
  const options = fileIfAny()?.options;
  if (options?.wrapObjs.length) wrapper ??= new ObjWrapper(options);
  return wrapper;
}

function warnIfMentioned(wrapper: ObjWrapper, text: string): void {
  const name = wrapper.mentionedIn(text);
  if (name) fileIfAny()?.warn(`DUT_WRAP_OBJS does not reach ${name}`, `if this starts it: ${text}`);
}

function wrappedScript(wrapper: ObjWrapper, script: string, place: Surroundings): string {
  const { simpleCommands } = require(
    join(DIST, "simple-commands.js"),
  ) as typeof import("./simple-commands.ts");
  const commands = simpleCommands(script).map((words) => {
    const values = words.map(({ value }) => value);
    return { words, start: words[wrapper.placeIn(values, place)] };
  });
  const starts = commands.flatMap(({ start }) => start?.pos ?? []);
  for (const { words } of commands.filter(({ start }) => !start)) {
    // A word may hold a command of its own, as "$(./calc)" does.
    const rest = words.filter(({ pos, end }) => !starts.some((at) => pos <= at && at < end));
    warnIfMentioned(wrapper, rest.map(({ value }) => value).join(" "));
  }
  const assigned = script.match(/\b\w+=\S+/g)?.join(" ");
  if (starts.length === 0 && assigned) warnIfMentioned(wrapper, assigned);
  const before = `${wrapper.words.map(posixWord).join(" ")} `;
  return starts
    .sort((a, b) => b - a)
    .reduce((text, at) => text.slice(0, at) + before + text.slice(at), script);
}

function wrappedWords(wrapper: ObjWrapper, words: string[], place: Surroundings): string[] {
  const script = scriptOf(words);
  if (script !== undefined) return [...words.slice(0, -1), wrappedScript(wrapper, script, place)];
  const wrapped = wrapper.wrapped(words, place);
  if (!wrapped) warnIfMentioned(wrapper, words.join(" "));
  return wrapped ?? words;
}

function surroundings({ cwd = ".", env = process.env }: Options): Surroundings {
  return { cwd: resolve(cwd instanceof URL ? fileURLToPath(cwd) : (cwd ?? ".")), PATH: env?.PATH };
}

/** Patches `child_process`. It does nothing unless DUT_WRAP_OBJS is set. */
export function wrapChildren(children: typeof import("node:child_process")): void {
  around(children.ChildProcess.prototype, "spawn", (call, _, [given]) => {
    const wrapper = currentWrapper();
    if (!wrapper) return call();
    const options = given as Options & { file: string; args: string[]; envPairs?: string[] };
    const PATH = options.envPairs?.find((pair) => pair.startsWith("PATH="))?.slice("PATH=".length);
    const words = [options.file, ...options.args.slice(1)];
    const [file, ...args] = wrappedWords(wrapper, words, surroundings({ cwd: options.cwd, env: { PATH } }));
    Object.assign(options, { file, args: [file === options.file ? options.args[0] : file, ...args] });
    return call();
  });
  for (const name of ["spawnSync", "execFileSync", "execSync"]) {
    around(children, name, (call, _, given) => {
      const wrapper = currentWrapper();
      if (!wrapper) return call();
      const [file, second, third] = given;
      const [args, options] = (Array.isArray(second) ? [second, third] : [[], second ?? third]) as [
        string[],
        Options?,
      ];
      const words = [file, ...args].map(String);
      const place = surroundings(options ?? {});
      const [first, ...rest] =
        name === "execSync" || options?.shell
          ? [wrappedScript(wrapper, words.join(" "), place)]
          : wrappedWords(wrapper, words, place);
      given.splice(0, given.length, first, ...(name === "execSync" ? [] : [rest]), options);
      return call();
    });
  }
}

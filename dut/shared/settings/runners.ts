// DUT_RUN.SUFFIX is a family of variables: DUT_RUN.lua is the command that runs the tests whose names end in .lua.
import { posixWord, splitWords } from "../text/words.ts";

/** The name of the family's row among the settings. */
export const RUNNERS = "DUT_RUN.SUFFIX";

const PREFIX = "DUT_RUN";

/** Whether a variable is one of the family. */
export const isRunnerVariable = (name: string): boolean => name.startsWith(`${PREFIX}.`);

/** The members that are set, as one text such as `.lua='./lua -W' .py=python3`. */
export function runnersText(values: Record<string, string | undefined>): string {
  const names = Object.keys(values).filter((name) => isRunnerVariable(name) && values[name]?.trim());
  return names
    .sort()
    .map((name) => `${posixWord(name.slice(PREFIX.length))}=${posixWord(String(values[name]).trim())}`)
    .join(" ");
}

/** Parses that text into words such as `.lua=./lua -W`. */
export function asRunners(text: string): string[] {
  const runners = splitWords(text);
  for (const runner of runners) {
    if (!/^\.[\w+][\w.+-]*=/.test(runner)) throw new Error("a suffix must follow DUT_RUN, as in DUT_RUN.lua");
    splitWords(runner);
  }
  return runners;
}

/** The command for a file, and its variable. The longest suffix wins. */
export function runnerFor(
  path: string,
  runners: string[],
): { variable: string; words: string[] } | undefined {
  const [found] = runners
    .map((runner) => ({
      suffix: runner.slice(0, runner.indexOf("=")),
      command: runner.slice(runner.indexOf("=") + 1),
    }))
    .filter(({ suffix }) => path.endsWith(suffix))
    .sort((a, b) => b.suffix.length - a.suffix.length);
  return found && { variable: PREFIX + found.suffix, words: splitWords(found.command) };
}

// What the test script of a package.json says: which runner the project uses, and with which flags.

import { basename } from "node:path";
import type { RunnerName } from "../../protocol/runners.ts";
import { unlessUnreadable } from "../../shared/disk/files.ts";
import { posixWord, splitWords } from "../../shared/text/words.ts";
import { manifestIn, RUNNER_NAMES } from "./project.ts";

/** Flags that only shape a report, choose files, or say how to use the machine. */
const HARMLESS =
  /^(-[RbiwuCS]|--(no-)?(reporters?|reporter-options?|outputFile\S*|colou?rs?|bail|verbose|silent|watch(All)?|run|ci|recursive|extension|sort|runInBand|maxWorkers|passWithNoTests|inline-diffs|full-trace|slow|cache|ui|dir|spec))$/;
/** Those of them that take the next word. */
const HARMLESS_WITH_VALUE =
  /^(-R|--(reporters?|reporter-options?|outputFile\S*|extension|maxWorkers|slow|dir|spec))$/;
/** Of the other flags, those that take no value. A word after one of these names tests. */
const SWITCH =
  /^--(no-.*|check-leaks|exit|coverage|globals|forceExit|detectOpenHandles|forbid-\w+|async-only|allow-uncaught|parallel|delay|typecheck|dom|isolate|clearMocks|resetMocks|restoreMocks|throw-deprecation|trace-\w+|expose-gc)$/;

/** The call of a runner in a script. */
export interface ScriptCall {
  name: RunnerName;
  /** The words after its name. */
  words: string[];
  /** The assignments before it, such as `TZ=UTC`. */
  variables: string[];
}

const wordsOf = (command: string): string[] => unlessUnreadable(() => splitWords(command)) ?? [];

function callIn(scripts: Record<string, string>, script: string, seen: string[]): ScriptCall | undefined {
  if (seen.includes(script) || !Object.hasOwn(scripts, script)) return undefined;
  const commands = String(scripts[script])
    .split(/&&|\|\||;/)
    .map(wordsOf);
  const nameOf = (word: string): RunnerName | undefined =>
    RUNNER_NAMES.find((name) => basename(word).replace(/^_|\.[cm]?js$/g, "") === name);
  for (const words of commands) {
    const place = words.findIndex(nameOf);
    const name = nameOf(words[place] ?? "");
    const variables = words.slice(0, place).filter((word) => /^\w+=/.test(word));
    if (name) return { name, words: words.slice(place + 1), variables };
  }
  // The script may only run others.
  return commands.flatMap((words) =>
    words.slice(1).flatMap((word) => callIn(scripts, word, [...seen, script]) ?? []),
  )[0];
}

/** The runner that `npm test` calls in a folder. */
export function scriptCallIn(folder: string): ScriptCall | undefined {
  return callIn(Object(manifestIn(folder).scripts), "test", []);
}

/** The flags of a call that could change a verdict, each with its value. */
function weightyFlags({ words }: ScriptCall): string[][] {
  return words.flatMap((word, index) => {
    const flag = word.replace(/=.*/s, "");
    const before = words[index - 1] ?? "";
    if (!/^--?\w/.test(word) || HARMLESS.test(flag) || HARMLESS_WITH_VALUE.test(before)) return [];
    const next = words[index + 1];
    const takesNext = flag === word && !SWITCH.test(flag) && next !== undefined && !next.startsWith("-");
    return [takesNext ? [word, next] : [word]];
  });
}

/** The lines that a Makefile lacks, so that the runner gets what the test script gives it. */
export function linesToAdd(call: ScriptCall, given: string[], environment: NodeJS.ProcessEnv): string[] {
  const isGiven = ([flag = ""]: string[]): boolean =>
    given.some((word) => word.replace(/=.*/s, "") === flag.replace(/=.*/s, ""));
  const flags = weightyFlags(call).filter((words) => !isGiven(words));
  const forMake = (text: string): string => text.replaceAll("$", "$$$$").replaceAll("#", "\\#");
  const variables = call.variables
    .map((word) => /^(\w+)=(.*)/s.exec(word) ?? [])
    .filter(([, name = ""]) => !(name in environment));
  // Vitest and Jest set this one by themselves.
  const unset = variables.filter(([word]) => word !== "NODE_ENV=test" || call.name === "mocha");
  return [
    ...(flags.length > 0
      ? [
          `DUT_RUNNER_FLAGS ${given.length > 0 ? "+=" : "="} ${forMake(flags.flat().map(posixWord).join(" "))}`,
        ]
      : []),
    ...unset.map(([, name, value = ""]) => `export ${name} = ${forMake(value)}`),
  ];
}

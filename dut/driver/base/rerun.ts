import { cachedRealPath } from "../../shared/disk/stamps.ts";
import type { RawSettings } from "../../shared/settings/read.ts";
import { isRunnerVariable } from "../../shared/settings/runners.ts";
import { flagOf, isSettingVariable, SETTINGS } from "../../shared/settings/table.ts";
import { shellWord } from "../../shared/text/words.ts";
import type { Invocation } from "./invocation.ts";
import { type MakeCall, meaningfulOptions } from "./make-call.ts";

const REPEATED = Object.values(SETTINGS).flatMap(({ variable, isInRerun }) => (isInRerun ? variable : []));

/** The words that make `make` read this run's makefiles in the same way, wherever it is started. */
function makeCommand(make: MakeCall): string[] {
  const folder =
    make.startedIn && cachedRealPath(make.startedIn) === process.cwd() ? [] : ["-C", process.cwd()];
  return [make.program, ...folder, ...make.fileOptions, ...meaningfulOptions(make)].map(shellWord);
}

/** The variables of make's command line that are not dut's settings. */
function ownAssignments({ assignments }: MakeCall): string[] {
  return assignments.flatMap((word) => {
    const [, name = "", sign, text = ""] = /^(.*?)(:?=)(.*)$/s.exec(word) ?? [];
    return !sign || isSettingVariable(name) ? [] : `${shellWord(name)}${sign}${text && shellWord(text)}`;
  });
}

/** The command that makes `goal` with the settings of this call, and `changes`. Safe to paste into a shell. */
export function rerunCommand(
  { rawSettings, origins, make }: Invocation,
  goal: string,
  changes: RawSettings,
): string {
  const given = make?.values ?? rawSettings;
  const typed = [...REPEATED, ...Object.keys(given).filter(isRunnerVariable)].filter(
    (name) => (origins[name] !== undefined && origins[name] !== "file") || make?.scoped.includes(name),
  );
  const variables = { ...Object.fromEntries(typed.map((name) => [name, given[name]])), ...changes };
  const words = Object.entries(variables).flatMap(([name, text]) => {
    // An empty value on the command line undoes the makefile's.
    if (!text) return make && !(name in changes) && origins[name] === "command line" ? `${name}=` : [];
    return make ? `${name}=${shellWord(text.replaceAll("$", "$$$$"))}` : `${flagOf(name)}=${shellWord(text)}`;
  });
  const start = make ? [...makeCommand(make), `dut_${goal}`, ...ownAssignments(make)] : ["npx", "dut", goal];
  return [...start, ...words].join(" ");
}

import { SettingError } from "../../shared/setting-error.ts";
import { asSwitch } from "../../shared/settings/parsers.ts";
import type { RawSettings } from "../../shared/settings/read.ts";
import { flagOf, isSettingVariable, SETTINGS, type Setting, VARIABLES } from "../../shared/settings/table.ts";
import { nearest } from "../../shared/text/words.ts";
import { type MakeCall, readMakeCall } from "./make-call.ts";
import { optionsIn } from "./make-flags.ts";
import { hasLostObjs, objsFromMake } from "./make-objs.ts";
import { note, printMessage } from "./messages.ts";

/** How dut was called, by make or by hand. */
export interface Invocation {
  command: string;
  /** The arguments that are not flags. */
  operands: string[];
  rawSettings: RawSettings;
  /** Where each given variable came from, in make's words: "file", "environment", "command line". */
  origins: RawSettings;
  keepGoing: boolean;
  /** The number given to -j. Under make, the jobserver decides instead. */
  jobs?: number;
  /** Set when make is the caller. */
  make: MakeCall | undefined;
  /** Why the call cannot be carried out. */
  refusal?: unknown;
}

// dut.make writes each variable as <dut:NAME:origin>value, with a space between two.
function unpack(packed = ""): { values: RawSettings; origins: RawSettings } {
  const [values, origins]: [RawSettings, RawSettings] = [{}, {}];
  const parts = packed.split(/<dut:([^:<>]+):([a-z ]+)>/);
  for (let index = 1; index < parts.length; index += 3) {
    const [name = "", origin, text = ""] = parts.slice(index, index + 3);
    if (origin === "undefined") continue;
    values[name] = text.trim();
    origins[name] = origin;
  }
  return { values, origins };
}

function fromMake(call: Invocation): void {
  const { values, origins } = unpack(process.env.DUT__VARIABLES);
  const globals = unpack(process.env.DUT__GLOBALS).values;
  Object.assign(call.rawSettings, values);
  Object.assign(call.origins, origins);
  for (const [name, origin] of Object.entries(origins)) {
    if (origin === "command line" && /^DUT_(?!DIR$)/.test(name) && !isSettingVariable(name))
      note(`${name} is not a setting of dut. Did you mean ${nearest(name, VARIABLES)}?`);
  }
  call.make = readMakeCall(values, globals);
  call.keepGoing = optionsIn(call.make.flags).some(([name]) => name === "k");
  call.rawSettings.DUT_OBJS = objsFromMake(values, globals, call.command);
  if (call.command === "changed" && hasLostObjs(values)) {
    printMessage(
      "every file runs: a makefile overwrites GNUMAKEFLAGS, so make cannot tell where DUT_OBJS are",
    );
    call.command = "test";
  }
}

function takeFlag(call: Invocation, argument: string, rest: string[]): void {
  const [, flag = "", attached] = /^([^=]*)(?:=(.*))?$/s.exec(argument) ?? [];
  const setting: Pick<Setting<unknown>, "variable" | "parse"> | undefined = flag.startsWith("--run.")
    ? { ...SETTINGS.runners, variable: `DUT_RUN${flag.slice("--run".length)}` }
    : Object.values<Setting<unknown>>(SETTINGS).find(({ variable }) => flagOf(variable) === flag);
  if (!setting) {
    const flags = [...VARIABLES.map(flagOf), "--keep-going", "--jobs", "--help", "--version"];
    throw new SettingError(`unknown flag ${flag}. Did you mean ${nearest(flag, flags)}?`);
  }
  const text = attached ?? (setting.parse === asSwitch ? "1" : rest.shift());
  if (text === undefined) throw new SettingError(`${flag} needs a value`);
  call.rawSettings[setting.variable] = text;
  call.origins[setting.variable] = "command line";
}

function jobsIn(text = ""): number {
  if (!/^[1-9]\d*$/.test(text)) throw new SettingError("-j needs a whole number above 0");
  return Number(text);
}

function takeArgument(call: Invocation, argument: string, rest: string[]): void {
  if (argument === "--from-make") fromMake(call);
  else if (argument === "-k" || argument === "--keep-going") call.keepGoing = true;
  else if (/^(-j|--jobs(=|$))/.test(argument))
    call.jobs = jobsIn(argument.replace(/^(-j|--jobs=?)/, "") || rest.shift());
  else if (argument === "-h" || argument === "--help") call.command = "help";
  else if (argument === "--version") call.command = "version";
  else if (argument.startsWith("-")) takeFlag(call, argument, rest);
  else if (call.command === "") call.command = argument;
  else call.operands.push(argument);
}

/** Reads the arguments and the environment. A flag beats a variable. */
export function readInvocation(args: string[]): Invocation {
  const call: Invocation = {
    command: "",
    operands: [],
    rawSettings: {},
    origins: {},
    keepGoing: false,
    make: undefined,
  };
  for (const name of Object.keys(process.env).filter(isSettingVariable)) {
    call.rawSettings[name] = process.env[name];
    call.origins[name] = "environment";
  }
  const rest = [...args];
  for (let argument = rest.shift(); argument !== undefined; argument = rest.shift()) {
    try {
      takeArgument(call, argument, rest);
    } catch (error) {
      // The reports must tell of it, and later flags may name them.
      call.refusal ??= error;
    }
  }
  return call;
}

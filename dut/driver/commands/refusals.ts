// What dut_test would refuse in each setting, found without running a test or writing a file.

import { accessSync, constants } from "node:fs";
import { dirname, resolve } from "node:path";
import { statOf } from "../../shared/disk/files.ts";
import { SettingError } from "../../shared/setting-error.ts";
import { type RawSettings, readSettings } from "../../shared/settings/read.ts";
import { isSettingVariable, type Settings } from "../../shared/settings/table.ts";
import { Compiler } from "../compile/compiler.ts";
import { stopEsbuild } from "../compile/transform.ts";
import { checkLoaders } from "../plan/loaders.ts";
import { planShards, planSuite } from "../plan/plan.ts";
import { reportFiles } from "../report/report-files.ts";
import { checkCommands } from "./run-files.ts";

const ignore = (): void => {};

function canWrite(path: string, isFolder = false): boolean {
  const stat = statOf(path);
  if (!stat) return canWrite(dirname(path), true);
  try {
    accessSync(isFolder || !stat.isFile() ? path : dirname(path), constants.W_OK);
    return stat.isDirectory() === isFolder;
  } catch {
    return false;
  }
}

function checkPaths(settings: Settings): void {
  const { setup } = settings;
  if (setup && !statOf(setup)?.isFile())
    throw new SettingError(`DUT_SETUP=${setup} is wrong: there is no such file`);
  for (const { variable, path } of reportFiles(settings))
    if (!canWrite(resolve(path))) throw new SettingError(`cannot write ${variable}=${path}`);
}

async function checkLibraries(settings: Settings): Promise<void> {
  const compiler = new Compiler({ ...settings, ccFlags: [] }, ignore);
  for (const specifier of settings.ldLibs.filter((library) => !statOf(library)?.isFile())) {
    const from = resolve("[DUT_LD_LIBS]");
    const { value } = await compiler.answer({ ask: "target", specifier, from, kind: "import" });
    if (!("id" in value))
      throw new SettingError(`DUT_LD_LIBS is wrong: ${specifier} is neither a file nor a package`);
  }
}

/** The reason for each variable that dut_test would refuse, or that goes ill with another. */
export async function findRefusals(rawSettings: RawSettings): Promise<Map<string, string>> {
  const refusals = new Map<string, string>();
  const given = Object.keys(rawSettings).filter(
    (name) => isSettingVariable(name) && rawSettings[name]?.trim(),
  );
  const attempt = async (suspects: (message: string) => string[], work: () => unknown): Promise<void> => {
    try {
      await work();
    } catch (error) {
      if (!(error instanceof SettingError)) throw error;
      for (const variable of suspects(error.message))
        if (!refusals.has(variable)) refusals.set(variable, error.message);
    }
  };
  const named = (message: string): string[] =>
    given.filter((variable) => message.split(/[^\w.+-]|\.(?!\w)/).includes(variable));
  const only = (variables: string[]): Settings =>
    readSettings(Object.fromEntries(variables.map((variable) => [variable, rawSettings[variable]])));
  const usable = (variables: string[]): Settings => only(variables.filter((name) => !refusals.has(name)));

  // Each by itself first, since dut_test stops at the first that is wrong.
  for (const variable of given) {
    await attempt(
      () => [variable],
      async () => {
        const settings = only([variable]);
        checkCommands(settings);
        checkPaths(settings);
        if (settings.ccFlags.length > 0) await new Compiler(settings, ignore).checkFlags();
      },
    );
  }
  const sound = usable(given);
  await attempt(named, () => checkLibraries(sound));
  for (const other of [{ repeat: 1 }, { cases: "" }])
    await attempt(named, () => checkCommands({ ...sound, ...other, ldFlags: [], wrap: [], wrapObjs: [] }));
  const namedOrFolder = (message: string): string[] =>
    /tests folder|^no test files/.test(message) ? named("DUT_TESTS_DIR") : named(message);
  for (let known = -1; known < refusals.size; ) {
    known = refusals.size;
    const settings = usable(given);
    await attempt(namedOrFolder, () => {
      const suite = planSuite(settings, ignore);
      checkLoaders(suite, settings, undefined, ignore);
      planShards(suite, settings);
    });
    // Without it, the other files would be sought in the wrong place.
    if (refusals.has("DUT_TESTS_DIR") || refusals.has("DUT_TESTS")) break;
  }
  await stopEsbuild();
  return refusals;
}

// Which loader runs a file, and what cannot work under Node's.
import { SettingError } from "../../shared/setting-error.ts";
import type { Settings } from "../../shared/settings/table.ts";
import { textOf } from "../../shared/text/decode.ts";
import { readDirectives } from "./directives.ts";
import type { PlannedTest } from "./needs.ts";

/** A file's own choice, or else DUT_LOADER. */
export function loaderOf(test: PlannedTest, settings: Settings): Settings["loader"] {
  return test.loader ?? settings.loader;
}

/** The same for the module in DUT_SETUP. */
export function setupLoader({ setup, loader }: Settings): Settings["loader"] {
  const text = textOf(setup);
  return (text.includes("dut-loader") && readDirectives(setup, text).loader) || loader;
}

/** Warns of what needs dut's compiler and so misses some files. Refuses it if it would miss them all. */
export function checkLoaders(
  suite: PlannedTest[],
  settings: Settings,
  countersFor: string | undefined,
  warn: (message: string) => void,
): void {
  const sources = suite.filter(({ isProgram }) => !isProgram);
  const missed = sources.filter((test) => loaderOf(test, settings) === "node");
  const needs = [countersFor, settings.ccFlags.length > 0 && "DUT_CC_FLAGS"];
  for (const what of needs.filter((need) => need && missed.length > 0)) {
    if (settings.loader === "node" && missed.length === sources.length)
      throw new SettingError(`${what} and DUT_LOADER=node do not go together: it needs dut's own loader`);
    for (const { file } of missed) warn(`${what} does not reach ${file}, which Node's own loader runs`);
  }
}

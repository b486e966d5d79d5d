import { SettingError } from "../setting-error.ts";
import { RUNNERS, runnersText } from "./runners.ts";
import { SETTINGS, type Setting, type Settings } from "./table.ts";

/** Text by variable name, as in an environment. */
export type RawSettings = Record<string, string | undefined>;

/** A setting's text: what was given, or its default. Make leaves a space before a comment, so it is trimmed. */
export function settingText({ variable, fallback }: Setting<unknown>, rawSettings: RawSettings): string {
  if (variable === RUNNERS) return runnersText(rawSettings);
  return rawSettings[variable]?.trim() || (typeof fallback === "string" ? fallback : fallback());
}

/** Parses one value. `label` names it in the error. */
export function parseSetting<T>(
  setting: Setting<T>,
  text: string,
  label: string = `${setting.variable}=${text}`,
): T {
  try {
    return setting.parse(text);
  } catch (error) {
    throw new SettingError(`${label} is wrong: ${(error as Error).message}`);
  }
}

/** Parses all settings, and throws at the first wrong one. */
export function readSettings(rawSettings: RawSettings): Settings {
  const entries = Object.entries<Setting<unknown>>(SETTINGS);
  return Object.fromEntries(
    entries.map(([key, setting]) => [key, parseSetting(setting, settingText(setting, rawSettings))]),
  ) as Settings;
}

import { resolve } from "node:path";
import { SettingError } from "../settings/read.ts";
import type { Settings } from "../settings/table.ts";
import { type Directives, readDirectives } from "./directives.ts";
import { discover, type Test } from "./discover.ts";
import { select } from "./select.ts";
import { strayWarnings } from "./strays.ts";

export type PlannedTest = Test & Directives;

/** The files of this run, in order. Refuses a run that would test nothing. */
export function planRun(settings: Settings, warn: (message: string) => void): PlannedTest[] {
  const { testsDir, srcSuf, ldLibs, only } = settings;
  const found = discover(settings);
  for (const warning of [...found.warnings, ...strayWarnings(found, srcSuf, ldLibs)]) warn(warning);
  if (found.tests.length === 0) {
    throw new SettingError(
      `no test files in ${resolve(testsDir)}. A test is named like 00010_name.ts; dut_info says what was passed over`,
    );
  }
  return select(found.tests, only, resolve(testsDir)).map((test) => ({ ...test, ...readDirectives(test) }));
}

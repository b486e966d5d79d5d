import { isSettingVariable } from "../../shared/settings/table.ts";

const MAKE_VARIABLES =
  /^(MAKEFLAGS|MFLAGS|GNUMAKEFLAGS|MAKELEVEL|MAKEOVERRIDES|MAKE_TERM(OUT|ERR)|DUT__(?!SPEEDUP$).*|DUT_DIR)$/;

/** The environment of test files: without this run's settings and job slots, so that they can run make or dut. */
export function testEnvironment(): NodeJS.ProcessEnv {
  const entries = Object.entries(process.env);
  return Object.fromEntries(
    entries.filter(([name]) => !MAKE_VARIABLES.test(name) && !isSettingVariable(name)),
  );
}

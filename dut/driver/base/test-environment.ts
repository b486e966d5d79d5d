import { isSettingVariable } from "../../shared/settings/table.ts";

const MAKE_VARIABLES =
  /^(MAKEFLAGS|MFLAGS|GNUMAKEFLAGS|MAKELEVEL|MAKEOVERRIDES|MAKE_TERM(OUT|ERR)|DUT__(?!SPEEDUP$).*|DUT_DIR)$/;

/** Set where `node --test` has started dut. A file of node:test would then print no TAP. */
const OF_NODE_TEST = "NODE_TEST_CONTEXT";

/** The environment of test files: without this run's settings and job slots, so that they can run make or dut. */
export function testEnvironment(): NodeJS.ProcessEnv {
  const entries = Object.entries(process.env);
  return Object.fromEntries(
    entries.filter(
      ([name]) => name !== OF_NODE_TEST && !MAKE_VARIABLES.test(name) && !isSettingVariable(name),
    ),
  );
}

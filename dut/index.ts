// What a test file imports from "dut".
import { allowRunningAlone } from "./runtime/alone.ts";

export * from "./checks/checks.ts";
export { DUT_FILE_FOOTER, DUT_FILE_HEADER } from "./checks/header.ts";
export { isReplay } from "./checks/signal-replay.ts";

allowRunningAlone();

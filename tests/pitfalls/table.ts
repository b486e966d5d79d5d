// The faults that users of other runners have met, each with what dut must make of it. See row.ts.
import { FALSE_PASSES } from "./false-passes.ts";
import { HANGS } from "./hangs.ts";
import { HOST_MAKEFILE } from "./host-makefile.ts";
import { LIMITS } from "./limits.ts";
import { PROJECTS } from "./projects.ts";
import { STALE_CODE } from "./stale-code.ts";

export const PITFALLS = [...HANGS, ...FALSE_PASSES, ...STALE_CODE, ...PROJECTS, ...HOST_MAKEFILE, ...LIMITS];

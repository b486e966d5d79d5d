// dut/shell: zx's `$`, and the means to test the programs that a Makefile builds.
// follow.ts sees each command start and end. real-pipes.ts and output.ts make its result true to the byte.
// run.ts, scratch.ts and background.ts are built on those.
import { type Options, type Shell, $ as zx } from "zx/core";
import { followCommands } from "./shell/follow.ts";
import { skipStartupFile } from "./shell/no-startup-file.ts";
import { keepBytes } from "./shell/output.ts";
import { useSystemShell } from "./shell/posix.ts";
import { useRealPipes } from "./shell/real-pipes.ts";

export { ProcessOutput, ProcessPromise } from "zx/core";
export { type BackgroundOptions, background, type Server } from "./shell/background.ts";
export { type ExpectedRun, TESTRUN, TESTRUN_WARN } from "./shell/run.ts";
export { type Scratch, type ScratchFiles, scratch } from "./shell/scratch.ts";

/**
 * Runs a command, as zx's `$` does: interpolated values are quoted, and a failing status rejects
 * unless `.nothrow()` is called. A program that crashes leaves no core file.
 *
 * @param pieces The command, as a template literal.
 * @param args The interpolated values.
 * @example
 * const { stdout } = await $`echo ${"two words"}`;
 * TESTEQ("the output", stdout, "two words\n");
 * TESTEQ("the status", (await $`exit 3`.nothrow()).exitCode, 3);
 */
export const $: Shell & Options = zx;

if ($.quote) skipStartupFile($);
else useSystemShell($);
if (!$.prefix?.startsWith("ulimit")) $.prefix = `ulimit -c 0;${$.prefix ?? ""}`;
useRealPipes($);
keepBytes();
followCommands();

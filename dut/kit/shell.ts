// dut/shell: zx's `$`, for testing the programs that a Makefile builds.
import { type Options, type Shell, $ as zx } from "zx/core";

export { ProcessOutput, ProcessPromise } from "zx/core";

/**
 * Runs a command, as zx's `$` does: interpolated values are quoted, and a failing status rejects
 * unless `.nothrow()` is called. A program that crashes leaves no core file.
 */
export const $: Shell & Options = zx;

if (!$.prefix?.startsWith("ulimit")) $.prefix = `ulimit -c 0;${$.prefix ?? ""}`;

// dut/shell: zx's `$`, for testing the programs that a Makefile builds.
import { type Options, ProcessOutput, ProcessPromise, type Shell, $ as zx } from "zx/core";
import { ACCOUNT } from "../core/state/marks.ts";
import { captureSite, type Site } from "../core/state/place.ts";
import { skipStartupFile } from "./shell/no-startup-file.ts";
import { useSystemShell } from "./shell/posix.ts";

export { ProcessOutput, ProcessPromise } from "zx/core";

// zx makes its error when the program ends, far from the test's line, and leaves the command out.
function explain(output: ProcessOutput, site: Site, command: string): void {
  if (output.ok) return;
  const end = output.signal ? `was killed by ${output.signal}` : `exited with status ${output.exitCode}`;
  const cause = output.cause instanceof Error ? output.cause.message : output.stderr.trimEnd();
  Object.defineProperties(output, {
    stack: { value: site.stack, configurable: true, writable: true },
    [ACCOUNT]: { value: `${command} ${end}\n${cause}`.trimEnd(), configurable: true },
  });
}

function placed<T extends object>(shell: T): T {
  return new Proxy(shell, {
    get: (target, key) =>
      key === "sync" ? placed(Reflect.get(target, key) as object) : Reflect.get(target, key),
    set: (target, key, value) => Reflect.set(target, key, value),
    apply(target, self, args) {
      const site = captureSite();
      const result: unknown = Reflect.apply(target as () => unknown, self, args);
      if (result instanceof ProcessOutput) explain(result, site, "the command");
      if (!(result instanceof ProcessPromise)) return typeof result === "function" ? placed(result) : result;
      // A handler of the promise would also silence a rejection that the test forgets to await.
      const finalize = Reflect.get(result, "finalize");
      Reflect.set(result, "finalize", (output: ProcessOutput, ...rest: unknown[]) => {
        explain(output, site, result.cmd);
        return finalize.call(result, output, ...rest);
      });
      return result;
    },
  });
}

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
export const $: Shell & Options = placed(zx);

if ($.quote) skipStartupFile($);
else useSystemShell($);
if (!$.prefix?.startsWith("ulimit")) $.prefix = `ulimit -c 0;${$.prefix ?? ""}`;

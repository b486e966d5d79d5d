// Where there is no bash, as on Alpine, commands run in the system's own shell.
import type { Options } from "zx/core";
import { posixWord } from "../../../shared/text/words.ts";

// Without pipefail a pipeline hides the failure of all but its last program, so it is refused.
const STRICT = "set -eu;";
const PIPEFAIL = 'set -o pipefail 2>/dev/null || { echo "a pipeline needs bash" >&2; exit 2; };';

function hasPipe(script: string): boolean {
  return script.replace(/'[^']*'|"[^"$`]*"|\\.|\|\|/gs, "").includes("|");
}

/** Sets zx up for `/bin/sh`, with the same rules as far as that shell has them. */
export function useSystemShell($: Options): void {
  const strictly =
    (start: (...args: never[]) => unknown) =>
    (script: string, ...rest: unknown[]): unknown =>
      Reflect.apply(start, undefined, [hasPipe(script) ? `command ${PIPEFAIL}${script}` : script, ...rest]);
  Object.assign($, {
    shell: "/bin/sh",
    prefix: STRICT,
    quote: posixWord,
    spawn: strictly($.spawn),
    spawnSync: strictly($.spawnSync),
  });
}

// The shared libraries of a program. A new build of one changes what the program does, and none of its bytes.
import { spawnSync } from "node:child_process";
import { dirname, join, resolve } from "node:path";
import { statOf } from "../../shared/disk/files.ts";
import { firstBytes } from "./programs.ts";

/** The paths of the libraries that a program is linked to, or why they are not known. */
export function librariesOf(program: string, environment: NodeJS.ProcessEnv): string[] | string {
  if (firstBytes(program).startsWith("#!"))
    return statOf(join(dirname(program), ".libs"))
      ? `${program} may be libtool's stand-in for a program`
      : [];
  const { error, stdout, stderr } = spawnSync("ldd", [program], {
    env: { ...environment, LC_ALL: "C" },
    encoding: "utf8",
  });
  if (error) return `without ldd, dut cannot see the shared libraries of ${program}`;
  if (/not found|Error loading shared/.test(stdout + stderr))
    return `ldd cannot find a shared library of ${program}`;
  return [...stdout.matchAll(/^\s*(?:.* => )?(.+) \(0x[\da-f]+\)$/gm)].flatMap(([, path = ""]) =>
    statOf(path) ? resolve(path) : [],
  );
}

/** Whether a library is the system's, and so no work of the project's build. */
export function isSystemLibrary(path: string): boolean {
  return /^\/(usr\/)?lib/.test(path);
}

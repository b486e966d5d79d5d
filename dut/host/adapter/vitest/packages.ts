// The parts of the project's own Vitest, from version 2 on.
import { currentFile } from "../../core/state/current.ts";
import type { Modules } from "../../core/state/modules.ts";
import { notSupported } from "../common/failure.ts";
import { loadPackage, manifestOf, requireFrom } from "../common/packages.ts";

// biome-ignore lint/suspicious/noExplicitAny: its shape differs between the versions that a project may have
export type Foreign = any;

/** The package.json of the project's Vitest, if it has more than the parts. */
export const VITEST: string | undefined = manifestOf("vitest");

const parts = new Map<string, Foreign>();

/** A package that Vitest depends on. It is loaded when it is first needed. */
export function part(specifier: string): Foreign {
  if (!parts.has(specifier)) {
    const homes = specifier.startsWith("@vitest/")
      ? [VITEST]
      : [manifestOf("@vitest/expect", VITEST), VITEST];
    parts.set(specifier, loadPackage(specifier, homes, "vitest"));
  }
  return parts.get(specifier);
}

/** The major version of the project's Vitest. */
export function major(): number {
  const manifest = VITEST ?? manifestOf("@vitest/expect");
  return manifest ? Number.parseInt(requireFrom(manifest)(manifest).version, 10) : 4;
}

/** The file's modules. `what` names the feature that needs them. */
export function modulesFor(what: string): Modules {
  return currentFile().modules ?? notSupported(`${what} with DUT_LOADER=node`, "Use dut's own loader");
}

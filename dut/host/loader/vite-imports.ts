// Where an import leads in a file that Vitest's core runs. Vite resolves the project's own imports, and Node those of packages.
import type { Target } from "../../protocol/code.ts";
import { aliased } from "../../protocol/runners.ts";
import { isOwn } from "../../shared/source-paths.ts";
import type { ViteRules } from "../core/state/modules.ts";
import type { CodeStore } from "./code-store.ts";

/** The target of an import. `usual` is the one by dut's own rules, where the caller has it. */
export function importTarget(
  store: CodeStore,
  vite: ViteRules | undefined,
  specifier: string,
  from: string,
  usual?: Target,
): Target {
  if (!vite) return usual ?? store.target(specifier, from, "import");
  const target = isOwn(from)
    ? store.target(aliased(specifier, vite), from, "import", vite.usesPaths ? "vite with paths" : "vite")
    : (usual ?? store.target(specifier, from, "import"));
  if ("id" in target && target.hasModes) vite.doubt(`${specifier} has another file for development`);
  return target;
}

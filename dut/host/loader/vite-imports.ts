// Where an import leads in a file that Vitest's core runs. Vite resolves the project's own imports, and Node those of packages.
import type { Target } from "../../protocol/code.ts";
import { aliased, viteRulesOf } from "../../protocol/runners.ts";
import { isDutFile, isOwn } from "../../shared/source-paths.ts";
import { fileIfAny } from "../core/state/current.ts";
import type { ViteRules } from "../core/state/modules.ts";
import type { CodeStore } from "./code-store.ts";

/** Where Vite leads a specifier in one of the project's own files. */
export function viteTarget(store: CodeStore, vite: ViteRules, specifier: string, from: string): Target {
  return store.target(aliased(specifier, vite), from, "import", viteRulesOf(vite));
}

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
    ? viteTarget(store, vite, specifier, from)
    : (usual ?? store.target(specifier, from, "import"));
  if ("id" in target && target.hasModes) vite.doubt(`${specifier} has another file for development`);
  // An import that fails may be caught, but Vite refuses the whole file for some.
  if ("problem" in target && isOwn(from)) vite.doubt(`${specifier} is not found`);
  if ("id" in target && !isOwn(from) && !isDutFile(from) && (target.isGuessed || target.id.endsWith(".json")))
    vite.doubt(`Node may not let a package import ${specifier}`);
  return target;
}

/** Says that Vite may do something in another way, if Vitest's core runs the file. */
export function doubtOfVite(reason: string): void {
  fileIfAny()?.modules?.vite?.doubt(reason);
}

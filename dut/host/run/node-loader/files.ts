import { join } from "node:path";
import { PACKAGE_ROOT } from "../../../shared/paths.ts";

/** The specifiers that always mean the running copy. */
export const OWN_SPECIFIER: RegExp = /^dut(\/|$)/;

/** From here Node finds them, as a package finds itself. */
export const OWN_MANIFEST: string = join(PACKAGE_ROOT, "package.json");

/** Whether a path or a URL names TypeScript, which tsx compiles. All else is left to Node, which is stricter. */
export function isForTsx(location: string | null | undefined): boolean {
  return /\.([cm]?ts|tsx)((\?|#|%3F)[^/]*)?$/.test(location ?? "");
}

/** What the thread of the import hooks is told. */
export interface HookData {
  /** The URL of the main module. */
  main: string;
  /** The folder from which DUT_LD_LIBS are found, as a URL. */
  root: string;
  /** The URL of the module through which the host imports. */
  importer: string;
}

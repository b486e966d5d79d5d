import type { UnawaitedCall } from "../../../protocol/code.ts";
import { currentFile } from "./current.ts";

/** Whether an un-awaited call in the module at `path` must end, even if it makes no check. */
export function mustEndIn(path: string, where: UnawaitedCall["mustEnd"]): boolean {
  return where === "always" || (where !== undefined && path === currentFile().options.path);
}

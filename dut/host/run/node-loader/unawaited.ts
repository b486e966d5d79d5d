// The compiler says which calls nothing awaits, but Node's loader does not run its output. So a hook on
// promises catches the promise of each such call.

import { fileURLToPath } from "node:url";
import type { Linked, UnawaitedCall } from "../../../protocol/code.ts";
import { writtenPosition } from "../../../protocol/positions.ts";
import { isOwn } from "../../../shared/source-paths.ts";
import { splitPlace } from "../../../shared/text/excerpt.ts";
import { mustEndIn } from "../../core/state/must-end.ts";
import { callSites, captureSite, placeOf } from "../../core/state/place.ts";
import type { TestFile } from "../../core/state/test-file.ts";
import { ask } from "../../node/driver-link.ts";

/** Each promise takes a stack trace, so the watch ends after this many. */
const MOST_TRACES = 50_000;

function isTopLevel(site: NodeJS.CallSite, outer?: NodeJS.CallSite): boolean {
  if (site.getFunctionName()) return false;
  if (site.getEnclosingLineNumber() === 1 && site.getEnclosingColumnNumber() === 1) return true;
  // tsx wraps CommonJS in one more function.
  return outer !== undefined && outer.getFileName() === site.getFileName() && isTopLevel(outer);
}

/** The un-awaited calls that stand where the user's innermost frame was called from. */
function unawaitedAtCaller(file: TestFile, path: string): UnawaitedCall[] {
  const frame = placeOf(captureSite(), file.options.root).stack?.split("\n")[1];
  const { line = 0 } = splitPlace(frame?.replace(/\)$/, "")) ?? {};
  const linked = ask(file, { ask: "module", path }).answer.value as Linked;
  if ("problem" in linked) return [];
  const { compiled } = linked;
  return (compiled.unawaitedCalls ?? []).filter(
    ({ start, end }) =>
      writtenPosition(compiled, start)[0] <= line && line <= writtenPosition(compiled, end)[0],
  );
}

/** Announces each un-awaited call to the file, until the function that this returns is called. */
export function watchUnawaitedCalls(file: TestFile): () => void {
  const { promiseHooks } = require("node:v8") as typeof import("node:v8");
  let traces = 0;
  const onInit = (promise: Promise<unknown>, parent?: Promise<unknown>): void => {
    if (parent || traces++ > MOST_TRACES) return;
    const [callee, caller, outer] = callSites(3, onInit);
    const source = callee?.getFileName() ?? "";
    if (!callee || source !== caller?.getFileName() || !isTopLevel(caller, outer)) return;
    const path = source.startsWith("file:") ? fileURLToPath(source) : source;
    if (!path.startsWith("/") || !isOwn(path)) return;
    const calleeName = callee.getFunctionName()?.split(".").at(-1);
    const call = unawaitedAtCaller(file, path).find(({ name }) => name === undefined || name === calleeName);
    if (!call) return;
    // tsx puts a whole module on one line, so a function is known by where it starts.
    const startOf = (site: NodeJS.CallSite): string =>
      `${site.getFileName()}:${site.getEnclosingLineNumber()}:${site.getEnclosingColumnNumber()}`;
    const start = startOf(callee);
    file.unawaited.begin({
      name: call.name,
      mustEnd: mustEndIn(path, call.mustEnd),
      contains: (site) => startOf(site) === start,
    })(promise);
  };
  return promiseHooks.onInit(onInit) as () => void;
}

import { join } from "node:path";
import { NODE_LOADER } from "../../protocol/wire.ts";
import { type NodeFlag, preloadFlags, readNodeFlags, requireFlag } from "../../shared/node-flags.ts";
import { NODE_MAJOR, NODE_MINOR } from "../../shared/node-version.ts";
import { DIST } from "../../shared/paths.ts";
import type { Settings } from "../../shared/settings/table.ts";
import type { RunContext } from "./run-context.ts";

/** The command that starts a host. */
export function hostCommand({ wrap, ldFlags, loader }: Settings, nodeFlags: string[] = []): string[] {
  const entry = loader === "node" ? [join(DIST, "host.js"), NODE_LOADER] : [join(DIST, "start-host.js")];
  return [...wrap, process.execPath, ...ldFlags, ...nodeFlags, ...entry];
}

/** The flags that a host's Node gets from the user. */
export function hostFlags({
  settings,
  environment,
}: Pick<RunContext, "settings" | "environment">): NodeFlag[] {
  return readNodeFlags(environment.NODE_OPTIONS, settings.ldFlags);
}

/** A host's environment. Where Node preloads modules, one of dut's goes first, to see which hooks they set. */
export function hostEnvironment(
  settings: Settings,
  context: Pick<RunContext, "environment" | "coverage">,
): NodeJS.ProcessEnv {
  const environment = { ...context.environment, ...context.coverage?.children.ofHost };
  if (settings.loader === "node" || preloadFlags(hostFlags({ settings, environment })).length === 0)
    return environment;
  // Node reads NODE_OPTIONS before its command line.
  const first = requireFlag(join(DIST, "watch-preloads.js"));
  const { NODE_OPTIONS: given } = environment;
  return { ...environment, NODE_OPTIONS: given === undefined ? first : `${first} ${given}` };
}

/** The flag with which node:test writes its snapshots under DUT_UPDATE. Node 20 has none. */
export function snapshotFlags({ update }: Settings): string[] {
  const flag = "--test-update-snapshots";
  return update && (NODE_MAJOR > 22 || (NODE_MAJOR === 22 && NODE_MINOR >= 3)) ? [flag] : [];
}

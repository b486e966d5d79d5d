// Whether the results of shards stand for this checkout and these settings.
import { dirname } from "node:path";
import { SettingError } from "../../shared/setting-error.ts";
import type { Settings } from "../../shared/settings/table.ts";
import { note } from "../base/messages.ts";
import { conditionsOf, MISSING, portableHash, uncommittedEdits } from "./checkout.ts";
import type { Shard } from "./format.ts";

function refuse({ path }: Shard, why: string): never {
  throw new SettingError(`${path} is from other sources: ${why}`);
}

function requireSameFiles(shard: Shard, files: string[]): void {
  const [here, there] = [new Set(files), new Set(shard.files)];
  for (const file of files)
    if (!there.has(file))
      refuse(shard, `its run did not have ${file}. Give every shard and dut_merge the same DUT_ONLY`);
  for (const file of there) if (!here.has(file)) refuse(shard, `its run had ${file}, which this one has not`);
}

function requireSameSplit(shards: Shard[]): void {
  const [first, ...others] = shards.filter(({ split }) => split !== undefined);
  const other = others.find(({ split }) => split !== first?.split);
  if (other)
    throw new SettingError(
      `${first?.path} and ${other.path} split the files differently. Give every shard the same file in DUT_SHARD_TIMES`,
    );
}

// What one side does not know, such as a commit without git, the shards must at least agree on.
function requireSameConditions(shards: Shard[], here: Record<string, unknown>): void {
  const known = new Map(Object.entries(here));
  // What passes under DUT_STRICT passes without it.
  if (here.DUT_STRICT === false) known.delete("DUT_STRICT");
  for (const shard of shards) {
    for (const [name, value] of Object.entries(shard.conditions)) {
      const wanted = known.get(name) ?? value;
      known.set(name, value);
      if (wanted === value) continue;
      const how = `${name} differs (${JSON.stringify(value)}, not ${JSON.stringify(wanted)})`;
      if (name === "commit") refuse(shard, `its ${how}`);
      throw new SettingError(
        `${shard.path} ran with other settings: ${how}. Give every shard and dut_merge the same`,
      );
    }
  }
}

function requireSameTexts(shards: Shard[], settings: Settings, hasGit: boolean): void {
  const written = new Set(shards.flatMap((shard) => shard.written ?? []));
  const holdsWritten = new Set([...written].map((name) => dirname(name)));
  const isWritten = (name: string): boolean =>
    written.has(name) || (dirname(name) !== name && isWritten(dirname(name)));
  const editedHere = hasGit ? uncommittedEdits(settings) : undefined;
  const hashes = new Map<string, string>();
  const absent = new Map<string, string>();
  for (const shard of shards) {
    const { sources, data = {}, edited } = shard;
    // Git tells of a tracked file that is gone. Any other may be one that a build makes.
    const mayBeGenerated = settings.objs.length > 0 || (hasGit && "commit" in shard.conditions);
    const given = Object.entries(data).filter(([name]) => !isWritten(name) && !holdsWritten.has(name));
    for (const [name, hash] of [...Object.entries(sources), ...given]) {
      const here = hashes.get(name) ?? portableHash(name);
      hashes.set(name, here);
      if (here === hash) continue;
      if (here !== MISSING) refuse(shard, `${name} differs`);
      if (!mayBeGenerated && !written.has(name) && !name.startsWith("../"))
        refuse(shard, `it used ${name}, which is missing here`);
      if (name in sources && (absent.get(name) ?? hash) !== hash) refuse(shard, `${name} differs`);
      absent.set(name, hash);
    }
    if (!edited || !editedHere) continue;
    for (const name of Object.keys({ ...edited, ...editedHere }))
      if (edited[name] !== editedHere[name] && !written.has(name)) refuse(shard, `${name} differs`);
  }
  const [first] = absent.keys();
  const others = absent.size > 1 ? ` and ${absent.size - 1} more` : "";
  if (first) note(`the shards used ${first}${others}, missing here and taken for the work of a build`);
}

/** Refuses shards that ran other files, other texts or under other settings than a run here would. */
export function requireThisCheckout(shards: Shard[], files: string[], settings: Settings): void {
  const conditions = conditionsOf(settings, true);
  for (const shard of shards) requireSameFiles(shard, files);
  requireSameConditions(shards, conditions);
  requireSameTexts(shards, settings, conditions.commit !== undefined);
  requireSameSplit(shards);
}

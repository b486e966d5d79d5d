import { rmSync } from "node:fs";
import { type RawSettings, settingText } from "../../shared/settings/read.ts";
import { SETTINGS } from "../../shared/settings/table.ts";
import { reportFiles } from "../report/report-files.ts";
import { shardFolder, shardPath } from "../shards/paths.ts";

/** Replaces the result files of an earlier run, which a reader might take for this run's. It works with wrong settings too. */
export function forgetResults(rawSettings: RawSettings, why: string): void {
  const text = (name: "junit" | "html" | "shard" | "shardDir" | "buildDir"): string =>
    settingText(SETTINGS[name], rawSettings);
  const [index, count] = text("shard").split("/").map(Number);
  const folder = shardFolder({ shardDir: text("shardDir"), buildDir: text("buildDir") });
  if (index && count) rmSync(shardPath(folder, { index, count }), { force: true });
  const failures = reportFiles({ junit: text("junit"), html: text("html") }).flatMap((file) => {
    try {
      file.writeError(why);
      return [];
    } catch (error) {
      // The other file must not keep its pass for that.
      return [error];
    }
  });
  if (failures.length > 0) throw failures[0];
}

// What a shard and dut_merge each find out about their checkout and their settings, to compare it.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import { realPath, statOf } from "../../shared/disk/files.ts";
import { isWithin, projectFolder } from "../../shared/disk/project.ts";
import { SETTINGS, type Settings, settingsWhere } from "../../shared/settings/table.ts";

export const MISSING = "missing";

/** A hash of a file, whatever its line ends, or of the names in a folder; or "missing". */
export function portableHash(path: string): string {
  const stats = statOf(path);
  if (!stats?.isFile() && !stats?.isDirectory()) return MISSING;
  try {
    const text = stats.isFile()
      ? readFileSync(path, "latin1").replaceAll("\r\n", "\n")
      : Buffer.from(`/${readdirSync(path).sort().join("/")}`).toString("latin1");
    return createHash("sha256").update(text, "latin1").digest("hex");
  } catch {
    return "unreadable";
  }
}

/** Whether make builds a path. What it builds may differ from one machine to the next. */
export function isBuilt(path: string, { objs }: Settings): boolean {
  return objs.some((name) => isWithin(path, resolve(name)));
}

function git(settings: Settings, ...args: string[]): string | undefined {
  for (const cwd of new Set([process.cwd(), projectFolder(settings)])) {
    const { status, stdout } = spawnSync("git", args, { cwd, encoding: "utf8", maxBuffer: 2 ** 28 });
    if (status === 0) return stdout;
  }
  return undefined;
}

/** The commit, where git knows of one, and the settings that bear on verdicts. */
export function conditionsOf(settings: Settings, countsCoverage: boolean): Record<string, unknown> {
  // The checkout may be in another place on each machine.
  const project = projectFolder(settings);
  const portable = (value: unknown): unknown =>
    typeof value === "string"
      ? value.replaceAll(`${process.cwd()}/`, "./").replaceAll(`${project}/`, `${relative(".", project)}/`)
      : value;
  const shared = settingsWhere(
    settings,
    (row) => row.isShardCondition || (countsCoverage && row === SETTINGS.coverageSrc),
  );
  return {
    commit: git(settings, "rev-parse", "HEAD")?.trim(),
    ...Object.fromEntries(
      shared.map(({ variable, value }) => [
        variable,
        Array.isArray(value) ? value.map(portable).join(" ") : portable(value),
      ]),
    ),
  };
}

/** The hash of each tracked file of the project that is not as committed. None without git. */
export function uncommittedEdits(settings: Settings): Record<string, string> | undefined {
  const top = git(settings, "rev-parse", "--show-toplevel")?.replace(/\n$/, "");
  const names = top && git(settings, "diff", "--name-only", "--no-renames", "--no-relative", "-z", "HEAD");
  if (!top || names === undefined) return undefined;
  const paths = names.split("\0").flatMap((name) => (name ? join(realPath(top), name) : []));
  return Object.fromEntries(
    paths.filter((path) => !isBuilt(path, settings)).map((path) => [relative(".", path), portableHash(path)]),
  );
}

// What a file's result rests on. Hosts observe it, and the driver keeps it and looks again.

import { readdirSync, readFileSync, readlinkSync, type Stats, statSync } from "node:fs";
import { digest } from "./digest.ts";
import { linkStatOf, realPath, statOf } from "./files.ts";
import { stampOf, TOO_NEW } from "./stamps.ts";

/** What of a path matters: that it is there, its times too, the names in it, its bytes, or all that a write leaves. */
export type Aspect = "presence" | "status" | "listing" | "content" | "import" | "output";

/** A path as it was. `bytes` is a hash, which tells a file that was only touched from one that changed. */
export type Observation = [aspect: Aspect, path: string, stamp: string, bytes?: string];

/** What one thread of a file has used. */
export interface Inputs {
  /** The compiler's answers, by their ids. */
  answers: number[];
  read: Observation[];
  /** Paths that it may have made, changed or removed. */
  written: string[];
  /** Names of environment variables; "*" if it listed them. */
  variables: string[];
  programs: string[];
  usesSeed?: boolean;
  /** What it did that dut cannot follow. */
  notReusableBecause?: string;
}

function attempt(read: () => string): string {
  try {
    return read();
  } catch (error) {
    return String((error as NodeJS.ErrnoException).code);
  }
}

/** The presence of a path at which there is nothing. */
export const ABSENT = "missing ENOENT";

/** What is at a path, and the link that leads there, if one does. */
interface Found {
  stats: Stats | undefined;
  link?: Stats;
}

function find(path: string): Found {
  const own = linkStatOf(path);
  return own?.isSymbolicLink() ? { stats: statOf(path), link: own } : { stats: own };
}

function presence(path: string, { stats, link: isLink }: Found = find(path)): string {
  const link = isLink ? ` -> ${attempt(() => readlinkSync(path))}` : "";
  if (!stats) return `missing ${attempt(() => String(statSync(path).mode))}${link}`;
  return `${stats.mode} ${stats.uid} ${stats.gid} ${realPath(path)}${link}`;
}

// A reused file writes nothing, so its outputs must be just as it left them, down to their times.
function output(path: string): string {
  const found = find(path);
  const { stats } = found;
  if (!stats?.isFile()) return `left ${presence(path, found)}`;
  // A second run would be refused the write that the first was allowed.
  if ((stats.mode & 0o200) === 0) return TOO_NEW;
  return `left ${presence(path, found)} ${stats.mtimeMs} ${attempt(() => digest(readFileSync(path)))}`;
}

/** A short text that changes whenever this aspect of a path does. */
export function stampOfAspect(aspect: Aspect, path: string): string {
  if (aspect === "import") return stampOf(path);
  if (aspect === "presence") return presence(path);
  if (aspect === "output") return output(path);
  if (aspect === "listing") {
    const entries = (): string[] =>
      readdirSync(path, { withFileTypes: true }).map(
        (entry) => `${entry.name}/${entry.isFile()}/${entry.isDirectory()}`,
      );
    return digest(attempt(() => entries().sort().join("/")));
  }
  const found = find(path);
  const { stats, link } = found;
  if (aspect === "status" && link) {
    const target = stats?.isFile() ? stampOf(path) : stats?.mtimeMs;
    return target === TOO_NEW ? TOO_NEW : `link ${presence(path, found)} ${link.ctimeMs} ${target}`;
  }
  if (stats?.isFile()) return stampOf(path);
  return aspect === "status" && stats ? `${presence(path, found)} ${stats.mtimeMs}` : presence(path, found);
}

/** The hash that stands in for a file's stamp, where only its bytes matter. */
export function bytesOf(aspect: Aspect, path: string): string | undefined {
  if ((aspect !== "content" && aspect !== "import") || !statOf(path)?.isFile()) return undefined;
  return digest(presence(path) + attempt(() => digest(readFileSync(path))));
}

/** Observes a path. A file that is too new for its stamp to be trusted is hashed at once. */
export function observe(aspect: Aspect, path: string): Observation {
  const stamp = stampOfAspect(aspect, path);
  return [aspect, path, stamp, stamp === TOO_NEW ? bytesOf(aspect, path) : undefined];
}

/** Whether a path is still as it was observed. */
export function holds([aspect, path, stamp, bytes]: Observation): boolean {
  if (stamp !== TOO_NEW && stampOfAspect(aspect, path) === stamp) return true;
  return typeof bytes === "string" && bytesOf(aspect, path) === bytes;
}

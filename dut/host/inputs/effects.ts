// What the functions of `fs` do to paths. A function that is in neither list makes its file always run.
import { constants } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { linkStatOf, pathsBelow, realPath, statOf } from "../../shared/disk/files.ts";
import type { Aspect } from "../../shared/disk/inputs.ts";
import { absolute, type InputLog } from "./log.ts";

type Options = { flag?: unknown; recursive?: boolean; preserveTimestamps?: boolean } | undefined;
type Effect = (log: InputLog, path: string, second: unknown, third: unknown) => void;

/** The absolute path that an argument names. A descriptor names none: it was seen when it was opened. */
export function toPath(log: InputLog, argument: unknown): string | undefined {
  if (ArrayBuffer.isView(argument)) {
    const name = Buffer.from(argument as Uint8Array).toString();
    if (name.includes("\ufffd")) log.markNotReusable("it names a file in bytes that are not UTF-8");
    return toPath(log, name);
  }
  if (typeof argument !== "string") {
    const { protocol, href } = (argument ?? {}) as Partial<URL>;
    return protocol === "file:" && href ? fileURLToPath(href) : undefined;
  }
  // The system follows a link before the ".." behind it, so the text cannot just be shortened.
  const [, above, rest = ""] = /^(.*[^/]\/+\.\.)(\/.*)?$/s.exec(argument) ?? [];
  if (above === undefined) return absolute(argument);
  const folder = above.startsWith("/") ? above : `${absolute()}/${above}`;
  log.read("presence", folder);
  return absolute(join(realPath(folder), rest));
}

const reads =
  (aspect: Aspect): Effect =>
  (log, path) =>
    log.read(aspect, path);

const changes =
  (aspect: Aspect): Effect =>
  (log, path) =>
    log.change(aspect, path);

const setsStatus =
  (aspect: Aspect): Effect =>
  (log, path) =>
    log.changeStatus(aspect, path);

function opens(log: InputLog, path: string, flags: unknown): void {
  const { O_CREAT, O_TRUNC, O_EXCL, O_WRONLY, O_RDWR } = constants;
  const isNumber = typeof flags === "number";
  const onlyReads = isNumber
    ? (flags & (O_CREAT | O_TRUNC | O_WRONLY | O_RDWR)) === 0
    : typeof flags !== "string" || /^s?rs?$/.test(flags);
  const truncates = isNumber
    ? (flags & (O_CREAT | O_TRUNC | O_EXCL)) === (O_CREAT | O_TRUNC)
    : flags === "w" || flags === "w+";
  if (onlyReads) log.read("content", path);
  else if (truncates) log.overwrite(path);
  else log.change("content", path);
}

const opensWith =
  (usual: string, place: 0 | 1): Effect =>
  (log, path, ...rest) =>
    opens(log, path, (rest[place] as Options)?.flag || usual);

const lists: Effect = (log, path, options) =>
  (options as Options)?.recursive ? log.readTree("presence", path) : log.read("listing", path);

function makesFolder(log: InputLog, path: string, options: unknown): void {
  log.change("presence", path);
  const above = dirname(path);
  if ((options as Options)?.recursive && above !== path && !statOf(above)) makesFolder(log, above, options);
}

const removes: Effect = (log, top) => {
  log.readTree("presence", top);
  log.change("presence", top);
};

const copies: Effect = (log, source, target, options) => {
  const to = toPath(log, target);
  if (!to) return;
  log.readTree("content", source);
  if ((options as Options)?.preserveTimestamps) log.readTree("status", source);
  makesFolder(log, to, { recursive: true });
  for (const { path } of pathsBelow(source)) {
    if (linkStatOf(path)?.isSymbolicLink()) log.markNotReusable("it moves or copies a symbolic link");
    log.change("content", to + path.slice(source.length));
  }
};

/** The functions that take a path. Each name stands for its `Sync` form too. */
export const EFFECTS: Record<string, Effect> = {
  access: reads("presence"),
  exists: reads("presence"),
  readlink: reads("presence"),
  realpath: reads("presence"),
  stat: reads("status"),
  lstat: reads("status"),
  openAsBlob: reads("content"),
  readdir: lists,
  opendir: lists,
  open(log, path, flags) {
    opens(log, path, flags);
    log.opened(path);
  },
  readFile: opensWith("r", 0),
  writeFile: opensWith("w", 1),
  appendFile: opensWith("a", 1),
  truncate: changes("content"),
  unlink: changes("presence"),
  chmod: setsStatus("presence"),
  chown: setsStatus("presence"),
  utimes: setsStatus("status"),
  mkdir: makesFolder,
  rm: removes,
  rmdir: removes,
  copyFile(log, path, target, mode) {
    log.read("content", path);
    const to = toPath(log, target);
    if (to) opens(log, to, typeof mode === "number" && mode & constants.COPYFILE_EXCL ? "wx" : "w");
  },
  cp: copies,
  rename(log, path, target) {
    copies(log, path, target, undefined);
    log.readTree("presence", toPath(log, target) ?? path);
    log.change("presence", path);
  },
};

/** The functions that make a temporary folder. */
export const SCRATCH_MAKERS: string[] = ["mkdtemp", "mkdtempDisposable"];

/** What adds nothing to the call of `open` that came before it, or that it makes itself. */
export const HARMLESS: string[] = [
  ...["close", "fdatasync", "fsync", "ftruncate", "read", "readv", "write", "writev"],
  ...["createReadStream", "createWriteStream", "ReadStream", "WriteStream", "Utf8Stream"],
  ...["FileReadStream", "FileWriteStream", "Dir", "Dirent", "Stats", "unwatchFile", "_toUnixTimestamp"],
  ...["promises", "F_OK", "R_OK", "W_OK", "X_OK"],
];

/** The same for the methods of a FileHandle. */
export const HARMLESS_METHODS: string[] = [
  ...["constructor", "fd", "getAsyncId", "close", "datasync", "sync", "truncate"],
  ...["read", "readv", "readFile", "readLines", "readableWebStream", "createReadStream"],
  ...["write", "writev", "writeFile", "appendFile", "createWriteStream"],
];

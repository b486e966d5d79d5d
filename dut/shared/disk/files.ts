// Small looks at the disk. All but `readStart` never throw.
import {
  closeSync,
  lstatSync,
  openSync,
  readdirSync,
  readSync,
  realpathSync,
  type Stats,
  statSync,
} from "node:fs";

const { native: resolveLinks } = realpathSync;

/** A path's status, or `undefined` where nothing can be found there. */
export function statOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** The same, but of a link itself. */
export function linkStatOf(path: string): Stats | undefined {
  try {
    return lstatSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** A path with links followed, as Node loads it; unchanged if nothing is there. */
export function realPath(path: string): string {
  try {
    return resolveLinks(path);
  } catch {
    return path;
  }
}

/** A path and, if it is a folder, all below it. Links to folders are not entered. */
export function pathsBelow(path: string): { path: string; isFolder: boolean }[] {
  try {
    const below = readdirSync(path, { withFileTypes: true }).flatMap((entry) =>
      entry.isDirectory()
        ? pathsBelow(`${path}/${entry.name}`)
        : { path: `${path}/${entry.name}`, isFolder: false },
    );
    return [{ path, isFolder: true }, ...below];
  } catch {
    return [{ path, isFolder: false }];
  }
}

const start = Buffer.alloc(1024);

/** The first kilobyte of a file, as Latin-1. `readFileSync` is slower, and would call the `fs.openSync` that tests see. */
export function readStart(path: string): string {
  const fd = openSync(path, "r");
  try {
    return start.toString("latin1", 0, readSync(fd, start, 0, start.length, 0));
  } finally {
    closeSync(fd);
  }
}

/** What `read` gives, or nothing if it throws. */
export function unlessUnreadable<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

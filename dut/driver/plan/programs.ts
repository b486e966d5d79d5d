// Which numbered files are programs that print TAP.

import { accessSync, constants } from "node:fs";
import { extname } from "node:path";
import { readStart, statOf } from "../../shared/disk/files.ts";

const SCRIPT_SUFFIX = /^\.(sh|bash|zsh|bats|pl|t|py|rb|php|lua|tcl)$/;
/** In UTF-8 or UTF-16, with or without a byte-order mark. */
const SHEBANG = /^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?\0?#\0?!/;

/** The first six bytes of a file, as Latin-1. */
export function firstBytes(path: string): string {
  try {
    return readStart(path).slice(0, 6);
  } catch {
    return "";
  }
}

/** Whether a file is machine code, for Linux or macOS. */
export function isBinary(path: string): boolean {
  return ["\x7fELF", "\xcf\xfa\xed\xfe", "\xca\xfe\xba\xbe"].includes(firstBytes(path).slice(0, 4));
}

/** Whether this user may run a file. */
export function hasRunBit(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/**
 * Whether a file is meant to be run. A script counts even without a run bit, so that it fails in
 * its turn. Data does not count even with one, which some file systems give to everything.
 */
export function isProgram(path: string): boolean {
  if (!statOf(path)?.isFile()) return false;
  if (SHEBANG.test(firstBytes(path)) || SCRIPT_SUFFIX.test(extname(path))) return true;
  if (/^\.(o|so|dylib|node)$/.test(extname(path)) || !hasRunBit(path)) return false;
  return extname(path) === "" || isBinary(path);
}

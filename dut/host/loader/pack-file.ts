// A pack on disk: a checksum, the length of its index, the index as JSON, and then the bytes that it points into.
// Only copies of the plainest functions of `fs` are used: the others call what a test may have replaced.
import { closeSync, fstatSync, openSync, readSync, renameSync, unlinkSync } from "node:fs";
import { checksum } from "../../shared/checksum.ts";
import { writeAll } from "../core/state/sync-io.ts";

/** The bytes of the checksum and the length. */
const HEAD = 8;

/** Covers all of a pack but the checksum itself. */
const checksumOf = (bytes: Buffer): number => checksum(bytes.subarray(4));

/** Reads a pack; nothing if it is missing or damaged. */
export function readPackFile(path: string): { index: unknown; data: Buffer } | undefined {
  try {
    const fd = openSync(path, "r");
    let bytes: Buffer;
    try {
      bytes = Buffer.allocUnsafeSlow(fstatSync(fd).size);
      readSync(fd, bytes, 0, bytes.length, 0);
    } finally {
      closeSync(fd);
    }
    if (bytes.readUInt32LE(0) !== checksumOf(bytes)) return undefined;
    const end = HEAD + bytes.readUInt32LE(4);
    return { index: JSON.parse(bytes.toString("utf8", HEAD, end)), data: bytes.subarray(end) };
  } catch {
    return undefined;
  }
}

/** Writes a pack whole or, since it is only a cache, not at all. */
export function writePackFile(path: string, index: unknown, data: Buffer[]): void {
  const json = Buffer.from(JSON.stringify(index));
  const bytes = Buffer.concat([Buffer.alloc(HEAD), json, ...data]);
  bytes.writeUInt32LE(json.length, 4);
  bytes.writeUInt32LE(checksumOf(bytes), 0);
  const draft = `${path}.${process.pid}.tmp`;
  try {
    const fd = openSync(draft, "w");
    try {
      writeAll(fd, bytes);
      renameSync(draft, path);
    } catch {
      unlinkSync(draft);
    } finally {
      closeSync(fd);
    }
  } catch {
    // The next host asks the driver.
  }
}

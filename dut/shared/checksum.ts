import { fnv1a } from "./fnv.ts";

// Node has it from 20.15 and 22.2 on, so an import could not be built on an earlier one.
const { crc32 } = require("node:zlib") as Partial<typeof import("node:zlib")>;

/** Whether a megabyte takes `checksum` less than a millisecond. */
export const HAS_FAST_CHECKSUM: boolean = crc32 !== undefined;

/** 32 bits that tell whether a file in a cache is still as it was written. */
export const checksum: (bytes: Uint8Array) => number = crc32 ?? fnv1a;

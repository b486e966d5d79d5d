// Node takes longer to parse dut's three large bundles than to run a small test file. So the first process that loads
// one keeps V8's bytecode in dist/bytecode, and later ones start from that. Without it, dut is only slower.
import { existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { createRequire, Module } from "node:module";
import { join } from "node:path";
import { cachedDataVersionTag } from "node:v8";
import { compileFunction } from "node:vm";
import { checksum, HAS_FAST_CHECKSUM } from "./checksum.ts";
import { writeAtomically } from "./disk/atomic-write.ts";
import { unlessUnreadable } from "./disk/files.ts";
import { DIST } from "./paths.ts";

const FOLDER = join(DIST, "bytecode");
const PARAMETERS = ["exports", "require", "module", "__filename", "__dirname"];

/** The tag covers V8's version and flags, and the processor. It does not tell two builds of one Node apart. */
function placeOf(name: string): string {
  return join(
    FOLDER,
    [name, process.version, statSync(process.execPath).size, cachedDataVersionTag()].join("-"),
  );
}

const SEAL_BYTES = 8;

// V8 would run bytecode that is damaged, or that was made from another source of the same length.
function sealOf(source: Buffer, bytecode: Buffer): Buffer {
  return Buffer.from(Uint32Array.of(checksum(source), checksum(bytecode)).buffer);
}

function readBytecode(name: string, source: Buffer): Buffer | undefined {
  const stored = readFileSync(placeOf(name));
  const bytecode = stored.subarray(SEAL_BYTES);
  return sealOf(source, bytecode).equals(stored.subarray(0, SEAL_BYTES)) ? bytecode : undefined;
}

function keepBytecode(name: string, source: Buffer, bytecode: Buffer): void {
  try {
    if (!existsSync(FOLDER)) {
      mkdirSync(FOLDER);
      // A project may keep an unpacked dut in git.
      writeFileSync(join(FOLDER, ".gitignore"), "*\n");
    }
    writeAtomically(placeOf(name), Buffer.concat([sealOf(source, bytecode), bytecode]));
  } catch {
    // The folder may be another user's, or read-only.
  }
}

/** Does what `require` does for a bundle in dist/. Code that is loaded so cannot use `import()`. */
export function loadBundle(name: string): void {
  const filename = join(DIST, name);
  // V8 counts no blocks in code that it has not compiled itself.
  if (!HAS_FAST_CHECKSUM || process.env.NODE_V8_COVERAGE) {
    require(filename);
    return;
  }
  const source = readFileSync(filename);
  const cachedData = unlessUnreadable(() => readBytecode(name, source));
  const run = compileFunction(source.toString(), PARAMETERS, {
    filename,
    cachedData,
    produceCachedData: !cachedData,
  });
  if (run.cachedData) keepBytecode(name, source, run.cachedData);
  const module = Object.assign(new Module(filename), { filename });
  require.cache[filename] = module;
  run(module.exports, createRequire(filename), module, filename, DIST);
  module.loaded = true;
}

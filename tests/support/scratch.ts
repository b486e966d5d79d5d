// The suite's DUT_SETUP: one folder for all scratch projects. A file that removed its own would need an
// exit listener, which retires its host.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

export function setup() {
  process.env.SCRATCH_FOLDER = mkdtempSync(join(tmpdir(), "dut-tests-"));
  return process.env.SCRATCH_FOLDER;
}

export function teardown(folder) {
  rmSync(folder, { recursive: true, force: true });
}

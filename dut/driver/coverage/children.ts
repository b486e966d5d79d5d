// The coverage of Node processes that tests start. Node's own loader runs their code, so it has none of dut's counters.
// Under NODE_V8_COVERAGE, each leaves V8's counts in a folder as it exits.
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { CHILD_COVERAGE } from "../../protocol/wire.ts";
import { makeTemporaryFolder, removeTemporaryFolder } from "../../shared/disk/temporary.ts";
import { DIST } from "../../shared/paths.ts";
import { unlessUnreadable } from "../../shared/processes.ts";
import { note } from "../base/messages.ts";
import type { ChildCounts, ProcessCoverage } from "./v8-counts.ts";

/** The folder in which the children of one run leave their counts. */
export class ChildCoverage {
  #folder: string | undefined;

  /** Makes the folder, unless the user wants V8's counts in another. */
  open(): void {
    if (process.env.NODE_V8_COVERAGE)
      note("NODE_V8_COVERAGE is set, so dut does not count the code of child processes");
    else this.#folder = makeTemporaryFolder();
  }

  /** The variable for a test that is a program. */
  get ofProgram(): NodeJS.ProcessEnv {
    return this.#folder ? { NODE_V8_COVERAGE: this.#folder } : {};
  }

  /** The variable for a host, which passes it on. The host itself has dut's counters. */
  get ofHost(): NodeJS.ProcessEnv {
    return this.#folder ? { [CHILD_COVERAGE]: this.#folder } : {};
  }

  /** The counts of each source that `counts` accepts, from the processes that have ended since the last call. */
  *take(counts: (path: string) => boolean): Generator<ChildCounts> {
    const folder = this.#folder;
    for (const name of (folder && unlessUnreadable(() => readdirSync(folder))) || []) {
      const path = join(folder ?? "", name);
      // One that is still being written is taken at the next call.
      const written = unlessUnreadable((): ProcessCoverage => JSON.parse(readFileSync(path, "utf8")));
      if (!written) continue;
      rmSync(path, { force: true });
      const { countsIn } = require(join(DIST, "v8-counts.js")) as typeof import("./v8-counts.ts");
      yield* countsIn(written, counts);
    }
  }

  /** Removes the folder. */
  close(): void {
    if (this.#folder) removeTemporaryFolder(this.#folder);
  }
}

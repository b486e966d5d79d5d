// The coverage of Node processes that tests start. Node's own loader runs their code, so it has none of dut's counters.
// Under NODE_V8_COVERAGE, each leaves V8's counts in a folder as it exits.

import { readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { CHILD_COVERAGE } from "../../protocol/wire.ts";
import { unlessUnreadable } from "../../shared/disk/files.ts";
import { makeTemporaryFolder, removeTemporaryFolder } from "../../shared/disk/temporary.ts";
import { DIST } from "../../shared/paths.ts";
import { note } from "../base/messages.ts";
import type { ChildCounts, ProcessCoverage } from "./v8-counts.ts";

/** The folder in which the children of one run leave their counts. */
export class ChildCoverage {
  #folder: string | undefined;

  /** The variable for a test that is a program. */
  get ofProgram(): NodeJS.ProcessEnv {
    return this.#variable("NODE_V8_COVERAGE");
  }

  /** The variable for a host, which passes it on. The host itself has dut's counters. */
  get ofHost(): NodeJS.ProcessEnv {
    return this.#variable(CHILD_COVERAGE);
  }

  #variable(name: string): NodeJS.ProcessEnv {
    if (process.env.NODE_V8_COVERAGE) {
      note("NODE_V8_COVERAGE is set, so dut does not count the code of child processes");
      return {};
    }
    this.#folder ??= makeTemporaryFolder();
    return { [name]: this.#folder };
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

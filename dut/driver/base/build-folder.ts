import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { writeAtomically } from "../../shared/disk/atomic-write.ts";

// DUT_BUILD_DIR may be a folder of the user's, even ".". So dut writes only into folders of its own
// below it, and knows its own by this file, which also hides them from git.
const MARK = ".gitignore";
const MARK_TEXT = "# Written by dut. dut_clean removes this folder.\n*\n";
const PARTS = ["cache", "results", "shards", "coverage", "types", "fuzz", "programs"] as const;

function isMarked(folder: string): boolean {
  try {
    return readFileSync(join(folder, MARK), "utf8") === MARK_TEXT;
  } catch {
    return false;
  }
}

/** One of dut's own folders in DUT_BUILD_DIR. It is made on the first write. */
export class BuildFolder {
  readonly #parent: string;
  readonly #folder: string;
  readonly #note: (message: string) => void;

  constructor(buildDir: string, part: (typeof PARTS)[number], note: (message: string) => void) {
    this.#parent = resolve(buildDir);
    this.#folder = join(this.#parent, `dut-${part}`);
    this.#note = note;
  }

  /** The path of a file in the folder, or of the folder itself. */
  path(name = ""): string {
    return join(this.#folder, name);
  }

  /** Makes the folder, unless it is there. */
  create(): void {
    if (existsSync(this.path(MARK))) return;
    if (mkdirSync(this.#parent, { recursive: true }) !== undefined)
      writeFileSync(join(this.#parent, MARK), MARK_TEXT);
    mkdirSync(this.#folder, { recursive: true });
    if (readdirSync(this.#folder).length === 0) writeFileSync(this.path(MARK), MARK_TEXT);
  }

  /** Writes a file that the run can do without: where that fails, it only gives a note. */
  store(name: string, content: string): void {
    try {
      this.create();
      writeAtomically(this.path(name), content);
    } catch (error) {
      const [cause] = (error as Error).message.split(",", 1);
      this.#note(`cannot write to ${this.#folder} (${cause}); going on without it`);
    }
  }
}

/** Removes what dut wrote in DUT_BUILD_DIR, and that folder too if dut made it and nothing else is in it. */
export function cleanBuildDir(buildDir: string): void {
  for (const part of PARTS) {
    const folder = join(buildDir, `dut-${part}`);
    if (isMarked(folder)) rmSync(folder, { recursive: true, force: true });
  }
  if (!isMarked(buildDir)) return;
  rmSync(readdirSync(buildDir).length === 1 ? resolve(buildDir) : join(buildDir, MARK), { recursive: true });
}

import { relative } from "node:path";
import { currentFile } from "../runtime/current.ts";
import { FileSkipped } from "../runtime/errors.ts";
import { requireString } from "./arguments.ts";
import { guarded } from "./define.ts";

/** Reports a check that is not made, and why. */
export function SKIP(description: string, reason: string): void {
  guarded(() => {
    requireString("the description of SKIP", description);
    requireString("the reason of SKIP", reason);
  });
  currentFile().record({ status: "skip", name: description, reason });
}

/** Ends the file here, as skipped. Its cases do not run, and neither do the files that need it. */
export function SKIP_FILE(reason: string): never {
  const file = currentFile();
  SKIP(relative(file.options.root, file.options.path), reason);
  file.notes.isSkipped = true;
  throw new FileSkipped(`the file is skipped: ${reason}`);
}

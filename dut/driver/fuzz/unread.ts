import { join, relative } from "node:path";
import { realPath, unlessUnreadable } from "../../shared/disk/files.ts";
import { savedInputsOf, savedNamesIn } from "../../shared/disk/saved-inputs.ts";

const namesIn = (folder: string): string[] | undefined => unlessUnreadable(() => savedNamesIn(folder));

/** A sentence for each folder of a test file's saved inputs that none of its FUZZ checks has read. */
export function unreadInputs(testPath: string, read: Set<string>): string[] {
  const top = savedInputsOf(realPath(testPath));
  const choices = [...read].map((folder) => `\n${relative(".", folder)}`).join("");
  const advice = choices
    ? `If its FUZZ has a new name, move the inputs to the folder for that:${choices}`
    : "If its FUZZ is gone, remove them";
  return (namesIn(top) ?? [])
    .map((name) => join(top, name))
    .filter((path) => !read.has(path) && namesIn(path)?.length !== 0)
    .map((path) => `no FUZZ reads ${relative(".", path)}. ${advice}`);
}

import { dirname, join, relative } from "node:path";
import { savedNamesIn } from "../../shared/disk/saved-inputs.ts";

function namesIn(folder: string): string[] | undefined {
  try {
    return savedNamesIn(folder);
  } catch {
    return undefined;
  }
}

/** Warnings of the saved inputs of a test file that are in none of the folders that its FUZZ checks have read. */
export function unreadInputs(read: Set<string>): { name: string; details: { message: string } }[] {
  const [first] = read;
  const all =
    first === undefined ? [] : (namesIn(dirname(first)) ?? []).map((name) => join(dirname(first), name));
  const choices = [...read].map((folder) => relative(".", folder)).join("\n");
  return all
    .filter((path) => !read.has(path) && namesIn(path)?.length !== 0)
    .map((path) => ({
      name: `no FUZZ reads ${relative(".", path)}`,
      details: { message: `If its FUZZ has a new name, move the inputs to the folder for that:\n${choices}` },
    }));
}

import { resolve } from "node:path";

/** A command whose program is found from any folder. A relative path starts at `root`. */
export function fromAnywhere(words: string[], root = "."): string[] {
  return words.map((word, index) => (index === 0 && word.includes("/") ? resolve(root, word) : word));
}

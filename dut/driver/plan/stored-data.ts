// Golden files and saved inputs are in folders with the name of their test file. A file that is renamed leaves them behind.
import { basename, dirname, join, relative } from "node:path";
import { statOf } from "../../shared/disk/files.ts";
import { namesIn } from "./patterns.ts";
import type { Test } from "./test.ts";

const KINDS = { golden: "golden files", fuzz: "saved inputs" };
const SOURCE = /\.[cm]?[jt]sx?$/;

/** A name without its number and its suffix. */
const stemOf = (name: string): string => name.replace(/^\d+/, "").replace(SOURCE, "");

/** The folders that have lost their test file. One whose file only has a new number or suffix is `owed` to that file. */
export function strandedData(tests: Test[]): { owed: Map<string, string[]>; warnings: string[] } {
  const [owed, warnings] = [new Map<string, string[]>(), [] as string[]];
  for (const folder of new Set(tests.map(({ path }) => dirname(path)))) {
    for (const [kind, what] of Object.entries(KINDS)) {
      for (const name of namesIn(join(folder, kind)).filter((entry) => SOURCE.test(entry))) {
        const old = join(folder, kind, name);
        if (statOf(join(folder, name)) || namesIn(old).length === 0) continue;
        const heirs = tests.filter(
          ({ path }) => dirname(path) === folder && stemOf(basename(path)) === stemOf(name),
        );
        const placeFor = ({ path }: Test): string => join(folder, kind, basename(path));
        // Where the golden files have been written anew, the old ones are only in the way.
        const heir =
          heirs.find((test) => !statOf(placeFor(test))) ?? (kind === "fuzz" ? heirs[0] : undefined);
        const sentence = `no test reads the ${what} in ${relative(".", old)}`;
        if (heir)
          owed.set(heir.path, [
            ...(owed.get(heir.path) ?? []),
            `${sentence}. Move them to ${relative(".", placeFor(heir))}`,
          ]);
        else
          warnings.push(
            `${sentence}. If its file has a new name, give the folder that name; or else remove it`,
          );
      }
    }
  }
  return { owed, warnings };
}

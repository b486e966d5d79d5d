// The inputs that dut_fuzz has saved for one FUZZ.

import { readFileSync } from "node:fs";
import { join, relative } from "node:path";
import type { Arbitrary } from "fast-check";
import { storedName } from "../../../../shared/disk/digest.ts";
import { inputIn, savedInputsOf, savedNamesIn } from "../../../../shared/disk/saved-inputs.ts";
import { decode } from "../../../../shared/text/decode.ts";
import { plural } from "../../../../shared/text/escape.ts";
import { currentFile } from "../../../core/state/current.ts";
import { Misuse } from "../../../core/state/errors.ts";
import { printBriefly } from "../../../core/values/print.ts";
import { adopt, MISFIT } from "../tape/shapes.ts";
import { fromStored } from "../tape/stored-values.ts";

export interface SavedInput {
  /** Its file, as reports show it. */
  file: string;
  /** Gives its values anew, since a property may change them. */
  values(): unknown[];
}

const uses = new Map<string, number>();

/** What tells a FUZZ from the others of its file: its case, its description and, from the second such, a count. */
export function claimName(description: string): (string | number)[] {
  const { running } = currentFile().cases;
  const names = running === undefined ? [description] : [running, description];
  const count = (uses.get(JSON.stringify(names)) ?? 0) + 1;
  uses.set(JSON.stringify(names), count);
  return count === 1 ? names : [...names, count];
}

/** The folder of the saved inputs of the FUZZ with this name. Users keep it, so the rule may never change. */
export function folderOf(name: (string | number)[]): string {
  return join(savedInputsOf(currentFile().options.path), storedName(name, "fuzz"));
}

function read(path: string, domains: Arbitrary<unknown>[]): SavedInput {
  const file = relative(currentFile().options.root, path);
  let stored: unknown[];
  try {
    stored = inputIn(decode(readFileSync(path)));
    fromStored(stored);
  } catch (error) {
    throw new Misuse(`the saved input ${file} cannot be read: ${(error as Error).message}`);
  }
  const refuse = (why: string): never => {
    throw new Misuse(`the saved input ${file} no longer fits: ${why}. Change the file, or remove it`);
  };
  if (stored.length !== domains.length)
    refuse(`it has ${plural(stored.length, "value")} for ${plural(domains.length, "domain")}`);
  const values = (): unknown[] =>
    domains.map((domain, index) => {
      const value = fromStored(stored[index]);
      const own = adopt(domain, value);
      return own === MISFIT ? refuse(`domain ${index + 1} does not have ${printBriefly(value)}`) : own;
    });
  return { file, values };
}

function namesIn(folder: string): string[] {
  try {
    return savedNamesIn(folder);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === "ENOENT" || code === "ENOTDIR") return [];
    throw new Misuse(`the saved inputs cannot be read: ${message}`);
  }
}

/** The saved inputs of a FUZZ, in the order of their names. Throws at one that cannot be read. */
export function savedInputs(name: (string | number)[], domains: Arbitrary<unknown>[]): SavedInput[] {
  const { options, channel } = currentFile();
  if (namesIn(savedInputsOf(options.path)).length === 0) return [];
  const folder = folderOf(name);
  channel.fuzz?.({ type: "saved-folder", folder });
  return namesIn(folder)
    .sort()
    .map((own) => read(join(folder, own), domains));
}

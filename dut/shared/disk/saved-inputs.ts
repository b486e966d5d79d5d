// The files in which dut_fuzz saves failing inputs. A host saves what fails, and the driver what ends a host.
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join, relative } from "node:path";
import { shortHash } from "./digest.ts";

const FORMAT = "dut-fuzz-input";

/** The names in a folder of saved inputs, without hidden files and an editor's leftovers. Throws as `readdirSync` does. */
export function savedNamesIn(folder: string): string[] {
  return readdirSync(folder).filter((name) => !/^[.#]|~$/.test(name));
}

/** The folder that holds a folder for each FUZZ of a test file. */
export function savedInputsOf(testPath: string): string {
  return join(dirname(testPath), "fuzz", basename(testPath));
}

/** The stored values in the text of a saved input. Throws if it is none. */
export function inputIn(text: string): unknown[] {
  const { format, version, input } = JSON.parse(text) ?? {};
  if (format !== FORMAT) throw new Error(`its "format" is not "${FORMAT}"`);
  if (version !== 1) throw new Error(`it is of version ${version}, and this dut reads version 1`);
  if (!Array.isArray(input)) throw new Error('its "input" is no array');
  return input;
}

function write(folder: string, json: string): string {
  // Editors and git leave ASCII alone.
  const ascii = json.replace(/[^ -~]/g, (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, "0")}`);
  const text = `{\n  "format": "${FORMAT}",\n  "version": 1,\n  "input": ${ascii}\n}\n`;
  const stem = shortHash(text);
  let path = join(folder, `${stem}.json`);
  for (let count = 2; existsSync(path); count++) {
    if (readFileSync(path, "utf8") === text) return path;
    path = join(folder, `${stem}-${count}.json`);
  }
  mkdirSync(folder, { recursive: true });
  const draft = join(folder, `.${stem}.${process.pid}.tmp`);
  try {
    writeFileSync(draft, text);
    renameSync(draft, path);
  } finally {
    rmSync(draft, { force: true });
  }
  return path;
}

/**
 * Saves an input without replacing any file, and gives the line that tells a user so. `input` is the JSON of
 * its stored values or, if it has none, "!" and the part that is in the way.
 */
export function saveInput(folder: string, input: string, root: string): string {
  if (input.startsWith("!"))
    return `It cannot be saved, since it has ${input.slice(1)}. Draw plain data, and build the rest inside the function`;
  try {
    return `Saved as ${relative(root, write(folder, input))}`;
  } catch (error) {
    return `It cannot be saved (${(error as Error).message}). Its "input" is ${input}`;
  }
}

// A command as a person can run it again, from the project folder.

import { isUtf8 } from "node:buffer";
import { relative, resolve } from "node:path";
import type { ProcessPromise } from "zx/core";
import { shellWord } from "../../../shared/text/words.ts";
import { currentFile } from "../../core/state/current.ts";
import { folderOf, partsOf } from "./zx-parts.ts";

const MOST_INPUT_BYTES = 2000;
/** A scratch folder puts its programs before it. */
const { PATH: FIRST_PATH } = process.env;

function exportsOf(env: NodeJS.ProcessEnv): string[] {
  const usual: NodeJS.ProcessEnv = { ...process.env, PATH: FIRST_PATH };
  return Object.entries(env).flatMap(([name, value]) => {
    if (value === undefined || value === usual[name]) return [];
    const isExtended = name === "PATH" && value.endsWith(`:${FIRST_PATH}`);
    const word = isExtended
      ? `${shellWord(value.slice(0, -String(FIRST_PATH).length))}"$PATH"`
      : shellWord(String(value));
    return `export ${name}=${word}`;
  });
}

function feederOf(input: unknown): string | undefined {
  if (!input) return undefined;
  const bytes = typeof input === "string" ? Buffer.from(input) : input;
  const isShown =
    Buffer.isBuffer(bytes) && bytes.length <= MOST_INPUT_BYTES && isUtf8(bytes) && !bytes.includes(0);
  return isShown ? `printf %s ${shellWord(bytes.toString())}` : "cat ITS_INPUT";
}

/** The line for a shell that runs a command, and those that are piped into it, as the test did. */
export function pasteable(command: ProcessPromise, sources: ProcessPromise[] = []): string {
  const { root } = currentFile().options;
  const { env, input } = partsOf(sources[0] ?? command)._snapshot;
  const parts = [feederOf(input) ?? [], ...[...sources, command].map(({ cmd }) => String(cmd).trim())].flat();
  const grouped = (text: string): string => (/[;&|\n]/.test(text) ? `(${text})` : text);
  const line = parts.length === 1 ? parts.join("") : parts.map(grouped).join(" | ");
  const folder = resolve(folderOf(command));
  const place = relative(root, folder).startsWith("..") ? folder : relative(root, folder);
  const before = [...(place ? [`cd ${shellWord(place)}`] : []), ...exportsOf(env)];
  return before.length === 0 ? line : `(${[...before, line].join(" && ")})`;
}

/** The end of a stream, as lines of a message. Nothing for an empty one. */
export function streamLines(name: string, text: string): string[] {
  if (text === "") return [];
  const lines = text.slice(-4000).replace(/\n$/, "").split("\n").slice(-30);
  const isCut = lines.join("\n").length < text.length - 1;
  return [`${name}${isCut ? ", its end" : ""}:`, ...lines.map((line) => `  ${line}`)];
}

// dut/golden: compares a value with a file that is kept beside the tests.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { basename, dirname, join, relative } from "node:path";
import { writeAtomically } from "../../shared/disk/atomic-write.ts";
import { EncodingError } from "../../shared/text/decode.ts";
import { requireSettled } from "../core/checks/arguments.ts";
import { buildCheck, type Finding } from "../core/checks/define.ts";
import { stringFinding } from "../core/checks/equality.ts";
import { commandWith } from "../core/state/command.ts";
import { currentFile } from "../core/state/current.ts";
import { Misuse } from "../core/state/errors.ts";
import { type Content, contentsOf, goldenStem, textIn } from "./golden/format.ts";
import { differsOnlyInOrder } from "./golden/order.ts";

const used = new Set<string>();

function hexLines(bytes: Uint8Array, start: number): string {
  const hex = Buffer.from(bytes.subarray(start, start + 512)).toString("hex");
  const lines = hex.match(/.{1,32}/g) ?? [];
  return (
    lines
      .map(
        (line, index) =>
          `${(start + 16 * index).toString(16).padStart(8, "0")}  ${line.replace(/..(?!$)/g, "$& ")}`,
      )
      .join("\n") || "no more bytes"
  );
}

function bytesFinding(actual: Uint8Array, expected: Buffer): Finding {
  if (expected.equals(actual)) return undefined;
  let offset = 0;
  while (actual[offset] === expected[offset]) offset++;
  const start = offset - (offset % 16);
  return {
    message: `the bytes differ at offset ${offset}`,
    actual: hexLines(actual, start),
    expected: hexLines(expected, start),
  };
}

function compareWithFile(path: string, content: Content): Finding {
  try {
    const bytes = readFileSync(path);
    if ("bytes" in content) return bytesFinding(content.bytes, bytes);
    const text = textIn(bytes);
    if (text === content.text || content.alsoMatches?.(text)) return undefined;
    if (text.trimEnd() === content.text.trimEnd()) {
      return {
        ...stringFinding(content.text, text),
        message: "only the white space at the end differs. Did an editor change it?",
      };
    }
    if (differsOnlyInOrder(text, content.text)) {
      return {
        ...stringFinding(content.text, text),
        message:
          "only the order of keys, or of the entries of a set or a map, differs. Order counts in a golden file",
      };
    }
    const lines = text.split("\n");
    const line = content.text.split("\n").findIndex((own, index) => own !== lines[index]) + 1;
    return {
      ...stringFinding(content.text, text),
      message: line > 0 ? `line ${line} differs` : "it has more lines",
    };
  } catch (error) {
    if (error instanceof EncodingError) return { message: error.message };
    if ((error as NodeJS.ErrnoException).code === "ENOENT")
      return { message: "there is no such golden file" };
    throw error;
  }
}

function write(stem: string, content: Content): void {
  const folder = dirname(stem);
  mkdirSync(folder, { recursive: true });
  writeAtomically(stem + content.suffix, "bytes" in content ? content.bytes : content.text);
  // What a killed update left, and the file for a value of another kind.
  for (const name of readdirSync(folder)) {
    if (name.startsWith(`${basename(stem)}.`) && name !== basename(stem) + content.suffix)
      rmSync(join(folder, name));
  }
}

/** What an earlier version makes of a value, if the check has a file of that version and none of the present one. */
function olderContent(stem: string, content: Content, earlier: (() => Content)[]): Content | undefined {
  if (existsSync(stem + content.suffix)) return undefined;
  return earlier.map((make) => make()).find(({ loss, suffix }) => !loss && existsSync(stem + suffix));
}

function refusal({ loss }: Content): Misuse {
  return new Misuse(
    `the value cannot be written out in full, since it has ${loss}. Give plain data, or use definePrinter`,
  );
}

const golden = buildCheck((description: string, ...values: unknown[]): Finding => {
  const file = currentFile();
  const { path: testPath, root, update, replaying } = file.options;
  if (values.length === 0) throw new Misuse("the value is missing: give a description and a value");
  requireSettled("the value", values[0]);
  const [content, ...earlier] = contentsOf(values[0]);
  const stem = goldenStem(
    testPath,
    file.cases.running === undefined ? [description] : [file.cases.running, description],
  );
  if (used.has(stem))
    throw new Misuse("another golden check here has this description, and would share its file. Change one");
  used.add(stem);
  const older = olderContent(stem, content, earlier);
  if (content.loss && !older) throw refusal(content);
  const stored = older ?? content;
  const shown = relative(root, stem + stored.suffix);
  const finding = compareWithFile(stem + stored.suffix, stored);
  const rewrite = (): string => `To write it: ${commandWith("DUT_UPDATE", "1")}`;
  if (finding && !update) return { ...finding, message: `${shown}: ${finding.message}\n${rewrite()}` };
  if (!finding && !(older && update && !content.loss)) {
    const isFirstVersion = older && !/^\.v\d/.test(older.suffix);
    if (
      isFirstVersion &&
      (content.loss || compareWithFile(stem + older.suffix, earlier.at(-2)?.() ?? content))
    ) {
      const advice = content.loss ? `It has ${content.loss}` : rewrite();
      file.warn(`${shown} is of format version 1`, `that may leave out a part of this value. ${advice}`);
    }
    return undefined;
  }
  if (content.loss) throw refusal(content);
  if (!replaying) write(stem, content);
  file.remark(`written: ${relative(root, stem + content.suffix)}`);
  return undefined;
});

type GoldenCheck = (description: string, value: unknown) => boolean;

/**
 * Holds when a value is what its golden file holds: a file beside the tests, which DUT_UPDATE=1 writes.
 *
 * @param description Names the check and its golden file. Use each only once in a case.
 * @param value Text, bytes, captured logs, the result of `$`, or any value that dut can print in full.
 * @example
 * TESTGOLDEN("the invoice", { total: 3, items: ["tea"] });
 */
export const TESTGOLDEN: GoldenCheck = (description, ...values) =>
  golden.check(description, description, ...values);
/**
 * Like `TESTGOLDEN`, but only warns.
 *
 * @param description Names the check and its golden file. Use each only once in a case.
 * @param value Text, bytes, captured logs, the result of `$`, or any value that dut can print in full.
 * @example
 * TESTGOLDEN_WARN("the invoice", { total: 3, items: ["tea"] });
 */
export const TESTGOLDEN_WARN: GoldenCheck = (description, ...values) =>
  golden.warn(description, description, ...values);

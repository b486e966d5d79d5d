import { constants, copyFileSync, mkdirSync } from "node:fs";
import { dirname, extname, join, relative, resolve } from "node:path";
import { statOf } from "../../shared/disk/files.ts";
import { PACKAGE_ROOT } from "../../shared/paths.ts";
import { SettingError } from "../../shared/setting-error.ts";
import { readSettings } from "../../shared/settings/read.ts";
import { oneLine } from "../../shared/text/escape.ts";
import type { Invocation } from "../base/invocation.ts";
import { C_SUFFIXES, isCSource } from "../plan/c-sources.ts";
import { NUMBERED } from "../plan/numbered.ts";
import { expand, namesIn } from "../plan/patterns.ts";

const STEP = 10;
const DIGITS = 5;

function nextNumbered(folder: string, name: string): string {
  const highest = namesIn(folder).reduce(
    (most, entry) => Math.max(most, Number(NUMBERED.exec(entry)?.[1] ?? 0)),
    0,
  );
  const number = String((Math.floor(highest / STEP) + 1) * STEP).padStart(DIGITS, "0");
  return join(folder, `${number}_${name}`);
}

/** A path for a new source, under the first word of DUT_TESTS that has room for one. */
function pathNamedBy(words: string[], name: string, srcSuf: string[]): string {
  for (const word of words.filter((other) => !other.startsWith("!"))) {
    const folder = expand(word).find((path) => statOf(path)?.isDirectory());
    if (folder) return nextNumbered(relative(".", folder), name);
    const pattern = word.replaceAll("**/", "");
    const path = pattern.replace(/\*(?=[^/]*$)/, () =>
      pattern.endsWith("*") ? name : name.slice(0, -extname(name).length),
    );
    const isPlain = path !== pattern && !/[*?[{]/.test(path) && srcSuf.includes(extname(path));
    if (isPlain && expand(word, [resolve(path)]).includes(resolve(path))) return path;
  }
  throw new SettingError(
    "DUT_TESTS would not name a new file: it has no folder, and no pattern such as test/*.test.ts",
  );
}

/** dut_new: copies the template to the next free number, or to a name that DUT_TESTS matches. */
export function createTest({ rawSettings, operands, make }: Invocation): number {
  const { tests, testsDir, srcSuf, name: given } = readSettings(rawSettings);
  const name = operands[0] ?? given;
  if (name === "")
    throw new SettingError(`give the test a name: ${make ? "make dut_new DUT_NAME=" : "dut new "}parser`);
  if (name.includes("/") || oneLine(name) !== name) {
    throw new SettingError(`DUT_NAME=${name} is wrong: it must be a file name, without a folder`);
  }
  const suffixes = [...srcSuf, ...C_SUFFIXES];
  const suffix = suffixes.includes(extname(name)) ? "" : srcSuf.includes(".ts") ? ".ts" : srcSuf[0];
  const path = tests.every((word) => word.startsWith("!"))
    ? nextNumbered(testsDir, `${name}${suffix}`)
    : pathNamedBy(tests, `${name}${suffix}`, isCSource(name + suffix) ? C_SUFFIXES : srcSuf);
  mkdirSync(dirname(path), { recursive: true });
  copyFileSync(
    join(PACKAGE_ROOT, `dut.template.${isCSource(path) ? "c" : "ts"}`),
    path,
    constants.COPYFILE_EXCL,
  );
  process.stdout.write(`${path}\n`);
  return 0;
}

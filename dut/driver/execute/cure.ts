// Advice for a file that ended well, but with no result that dut reads.
import { extname } from "node:path";
import { isTypeScript } from "../../shared/source-paths.ts";
import { textOf } from "../../shared/text/decode.ts";
import { HOSTED } from "../plan/frameworks.ts";
import { importsIn } from "../plan/imports.ts";
import type { PlannedTest } from "../plan/needs.ts";
import type { FileRecord } from "./file-record.ts";

const BY_STATUS = "If its exit status is its result, name it in DUT_BY_STATUS";

/** The setting that would let dut read this file's result, where one fits. */
export function cureFor(test: PlannedTest, { facts, output }: FileRecord): string | undefined {
  if (test.isCompiled && !textOf(test.path).includes("DUT_FILE_FOOTER"))
    return "Put the checks between DUT_FILE_HEADER and DUT_FILE_FOOTER, in place of a main of your own";
  if (facts.checks > 0 || facts.status !== 0 || test.isByStatus || test.isCompiled || test.framework)
    return undefined;
  if (test.isProgram) return `It printed no TAP. ${BY_STATUS}`;
  if (importsIn(test.path, test.text).some((specifier) => HOSTED.test(specifier))) return undefined;
  if (!output.hasTap) return BY_STATUS;
  const command = isTypeScript(test.path) ? "npx tsx" : "node";
  return `It printed TAP of its own. To have that read, set DUT_RUN${extname(test.path)} = ${command}`;
}

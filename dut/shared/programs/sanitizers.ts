// What ASan, LSan, UBSan, TSan, MSan and valgrind are told, and what they report.
// A report on standard error is easily lost, and a status is easily expected. So each writes to a file that dut reads.
import { cut } from "../text/escape.ts";

/** The variables of their options. A later one overrides an earlier one in a program that has both sanitizers. */
export const SANITIZER_VARIABLES: string[] = ["ASAN", "LSAN", "MSAN", "TSAN", "UBSAN"].map(
  (name) => `${name}_OPTIONS`,
);

/** The start of the name of dut's own logs. A sanitizer adds a dot and the id of its process. */
export const LOG_NAME = "dut-sanitizer-";

/** The values of log_path that name a stream, and no file. */
export const PRINTED: RegExp = /^std(err|out)$/;

/** What valgrind is told to write before each of its findings. */
export const VALGRIND_MARK = "valgrind-found:";

const VALGRIND_FINDING = new RegExp(`^==\\d+== ${VALGRIND_MARK}\\n==\\d+== (.*)`, "m");
const FINDING =
  /^.*(?:(?:ERROR|SUMMARY): \w*Sanitizer|WARNING: (?:Thread|Memory)Sanitizer|:\d+:\d+: runtime error): .*/m;
const SUMMARY = /^SUMMARY: (\w+Sanitizer: .*)/m;
/** What follows the summary of ASan is a map of memory. */
const SHADOW = /\nShadow bytes around.*/s;

/** The value of log_path in some options. The last one counts. */
export function logPathIn(options = ""): string | undefined {
  const [, single, double, bare] =
    [...options.matchAll(/(?:^|[\s:,])log_path=(?:'([^']*)'|"([^"]*)"|([^\s:,]*))/g)].at(-1) ?? [];
  return single ?? double ?? bare;
}

/** The finding in a text, as a failure's name and message. A sanitizer also writes warnings, which are none. */
export function findingIn(text: string): { name: string; message: string } | undefined {
  const [, ofValgrind] = VALGRIND_FINDING.exec(text) ?? [];
  if (ofValgrind)
    return {
      name: `valgrind: ${ofValgrind}`,
      message: cut(text.replace(/^.* valgrind-(found|end):\n/gm, ""), 8000),
    };
  if (!/Sanitizer|runtime error/.test(text)) return undefined;
  const first = FINDING.exec(text)?.[0];
  if (first === undefined) return undefined;
  const name = SUMMARY.exec(text)?.[1] ?? first.replace(/^.*(ERROR|WARNING): /, "");
  return {
    name: cut(name.trim(), 300),
    message: cut(
      text
        .replace(SHADOW, "")
        .replace(/^[\s=]*\n/, "")
        .trimEnd(),
      8000,
    ),
  };
}

/** Each of UBSan's messages has one of these words. Its line has no other mark, and an interpreter may print such a line too. */
const UBSAN_WORDS =
  "type|pointer|overflow|division|shift|execution reached|array bound|passing zero|alignment|ObjC cast";

/** A report in the very form that a sanitizer gives it. */
const PRINTED_FINDING = new RegExp(
  String.raw`^(?:==\d+==\s*(?:ERROR: \w+|WARNING: Memory)Sanitizer: |WARNING: ThreadSanitizer: .*\(pid=|\S+\.[ch](?:c|h|pp|xx)?:\d+:\d+: runtime error: .*?(?:${UBSAN_WORDS})).*`,
  "m",
);

/** The first line of a report that has gone to a test's output, since its program was not told of dut's log. */
export function printedFindingIn(output: string): string | undefined {
  return /Sanitizer|runtime error/.test(output) ? PRINTED_FINDING.exec(output)?.[0] : undefined;
}

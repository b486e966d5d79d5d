// Which sources use another framework, and so print their own TAP.
import { type ImportGraph, referencesIn } from "./imports.ts";
import type { PlannedTest } from "./needs.ts";

/** The frameworks whose files print no TAP of their own. */
export const HOSTED: RegExp = /^(dut|vitest|@jest\/globals)(\/|$)/;
const PRINTING_TAP = ["node:test", "tape"] as const;

async function frameworkOf(test: PlannedTest, graph: ImportGraph): Promise<PlannedTest["framework"]> {
  const { path, text } = test;
  // Most files import dut on their first line, and the rest need not be read.
  for (const { specifier, kind } of referencesIn(path, text)) {
    if (kind !== "import" || !HOSTED.test(specifier)) continue;
    test.importsDut = specifier.startsWith("dut");
    return undefined;
  }
  let found: PlannedTest["framework"];
  for await (const specifiers of graph.specifiersFrom(path, ["import"])) {
    if (specifiers.some((specifier) => HOSTED.test(specifier))) return undefined;
    found ??= PRINTING_TAP.find((name) => specifiers.some((specifier) => specifier.split("/")[0] === name));
  }
  return found;
}

/** Marks each source that, with the project's modules that it imports, loads node:test or tape and not dut. */
export async function markFrameworks(tests: PlannedTest[], graph: ImportGraph): Promise<void> {
  for (const test of tests.filter(({ isProgram }) => !isProgram)) {
    test.framework = await frameworkOf(test, graph);
    if (test.framework) test.printsTap = true;
  }
}

import { realPath } from "../../shared/disk/files.ts";
import { readSettings } from "../../shared/settings/read.ts";
import type { Settings } from "../../shared/settings/table.ts";
import { plural } from "../../shared/text/escape.ts";
import { excerpt } from "../../shared/text/excerpt.ts";
import type { Invocation } from "../base/invocation.ts";
import { printMessage, warn, writeError } from "../base/messages.ts";
import { testEnvironment } from "../base/test-environment.ts";
import { type Built, CBuilder } from "../c/builder.ts";
import { toolchainOf } from "../c/toolchain.ts";
import { Compiler } from "../compile/compiler.ts";
import { stopEsbuild } from "../compile/transform.ts";
import { ProcessGroups } from "../execute/process-groups.ts";
import { scriptRunner } from "../execute/run-script.ts";
import { planSuite } from "../plan/plan.ts";
import type { Test } from "../plan/test.ts";
import { buildAhead } from "../schedule/build-ahead.ts";
import { allJobSlots } from "../schedule/job-slots.ts";

/** Builds C and C++ tests, shows what the compiler says, and says whether all were built. */
async function buildCTests(call: Invocation, settings: Settings, tests: Test[]): Promise<boolean> {
  // A signal ends this process, and with it the groups.
  const interrupt = new AbortController().signal;
  const groups = new ProcessGroups();
  const run = scriptRunner({ groups, environment: testEnvironment(), interrupt });
  const builder = new CBuilder(settings, toolchainOf(call), run);
  const results = await buildAhead(builder, tests, allJobSlots(call), interrupt).finally(() =>
    groups.close(),
  );
  for (const [index, { file, path }] of tests.entries()) {
    const built = results[index] as Built;
    writeError(builder.takeWarnings(path));
    if ("failure" in built) printMessage(`${file} did not compile:\n${built.failure.cause}`);
  }
  return results.every((built) => "program" in built);
}

/** dut_build: compiles the tests and what they import, and runs nothing. */
export async function build(call: Invocation): Promise<number> {
  const settings = readSettings(call.rawSettings);
  const suite = planSuite(settings, warn);
  const tests = suite.filter(({ isProgram }) => !isProgram);
  const cTests = suite.filter(({ isCompiled }) => isCompiled);
  const compiler = new Compiler(settings, warn);
  await compiler.checkFlags();
  const seen = new Set<string>();
  const problems = (
    await Promise.all(tests.map(({ path }) => compiler.compileTree(realPath(path), seen)))
  ).flat();
  await stopEsbuild();
  for (const { at, message } of problems) {
    const source = excerpt(process.cwd(), at, 0).map(({ text }) => `\n    ${text.trim()}`);
    printMessage(`${at ? `${at}: ` : ""}${message}${source.join("")}`);
  }
  const isBuilt =
    (cTests.length === 0 || (await buildCTests(call, settings, cTests))) && problems.length === 0;
  if (isBuilt) printMessage(`compiled ${plural(tests.length + cTests.length, "test file")}`);
  return isBuilt ? 0 : 1;
}

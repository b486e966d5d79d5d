import { Compiler } from "../compile/compiler.ts";
import { stopEsbuild } from "../compile/transform.ts";
import { realPath } from "../disk/freshness.ts";
import type { Invocation } from "../driver/invocation.ts";
import { complain, warn } from "../driver/outlet.ts";
import { planSuite } from "../driver/plan.ts";
import { readSettings } from "../settings/read.ts";
import { plural } from "../text/escape.ts";
import { excerpt } from "../text/excerpt.ts";

/** dut_build: compiles the tests and what they import, and runs nothing. */
export async function build(call: Invocation): Promise<number> {
  const settings = readSettings(call.texts);
  const tests = planSuite(settings, warn).filter(({ isProgram }) => !isProgram);
  const compiler = new Compiler(settings, warn);
  await compiler.checkFlags();
  const seen = new Set<string>();
  const problems = (
    await Promise.all(tests.map(({ path }) => compiler.compileTree(realPath(path), seen)))
  ).flat();
  await stopEsbuild();
  for (const { at, message } of problems) {
    const source = excerpt(process.cwd(), at, 0).map(({ text }) => `\n    ${text.trim()}`);
    complain(`${at ? `${at}: ` : ""}${message}${source.join("")}`);
  }
  if (problems.length === 0) complain(`compiled ${plural(tests.length, "test file")}`);
  return problems.length === 0 ? 0 : 1;
}

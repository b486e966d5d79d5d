// Hooks on Node's loader, which dut's own does not call.
import { SKIP, TESTEQ } from "dut";
import { CONTAINS, PASSING, Project, source } from "../support/project.ts";
import { checkRows, signs } from "../support/rows.ts";

const REGISTER = 'register("data:text/javascript,");';
const files = {
  "real.mjs": 'export const who = "real";',
  "registers.mjs": `import { register } from "node:module"; ${REGISTER}`,
  "extends.cjs": 'require.extensions[".txt"] = () => {};',
  "idle.cjs": "",
};

await checkRows(
  {
    "module.register warns once, outside the plan": [
      `import { register } from "node:module"; DUT_FILE_HEADER({ plan: 1 });\n${REGISTER}${REGISTER} PASS("a"); DUT_FILE_FOOTER();`,
      ["?a hook of module.register is ignored", "+a"],
      "// dut-loader: node",
      "FILE:3:1",
    ],
    "the warning is no check": [
      `import { register } from "node:module"; ${REGISTER}`,
      ["?a hook of module.register is ignored", "-FILE: failed"],
    ],
    "a preload without a hook draws none, and leaves no trace": [
      'TESTEQ("a", process.env.NODE_OPTIONS, "-r ./idle.cjs");',
      ["+a"],
    ],
  },
  { files, env: { NODE_OPTIONS: "-r ./idle.cjs" } },
);

for (const [flag, strict, sign] of [
  ["--import ./registers.mjs", 0, "?"],
  ["--require ./extends.cjs", 1, "-"],
  ["--loader data:text/javascript,", 0, "?"],
  [`--import ${import.meta.resolve("tsx")}`, 1, "note"],
]) {
  const project = new Project({ ...files, "tests/10_a.ts": PASSING });
  const run = await project.dut("test", `--ld-flags=${flag}`, `--strict=${strict}`);
  TESTEQ(
    `${flag.replace(/file:.*/, "tsx")} with DUT_STRICT=${strict}`,
    [run.status, signs(run.tap.points)],
    [sign === "-" ? 1 : 0, [...(sign === "note" ? [] : [`${sign}a hook of ${flag} is ignored`]), "+fine"]],
  );
  if (sign === "note")
    CONTAINS("a mere compiler draws a note", run.stdout, `# note: a hook of ${flag} is ignored`);
}

const MOCKS = "--experimental-test-module-mocks";
if (/^20\.1[2-7]|^21|^22\.[0-2]\./.test(process.versions.node)) {
  SKIP("mock.module", "this Node has none");
} else {
  const body = `import test from "node:test"; import assert from "node:assert";
    test("mocks", async (t) => {
      t.mock.module("../real.mjs", { namedExports: { who: "stub" } });
      assert.equal((await import("../real.mjs")).who, "stub");
    });`;
  const run = await new Project({
    ...files,
    "tests/10_node.mjs": `// dut-loader: node\n${body}`,
    "tests/20_caught.ts": source(
      'import { mock } from "node:test"; try { mock.module("../real.mjs"); } catch {}',
    ),
    "tests/30_own.mjs": body,
  }).dut("test", "-k", `--ld-flags=${MOCKS}`);
  const [first, ...others] = signs(run.tap.points);
  TESTEQ("mock.module works under Node's loader", first, "+mocks");
  TESTEQ(
    "under dut's it fails, even if caught",
    others.filter((sign) => sign.startsWith("-wrong call")).length,
    2,
  );
  CONTAINS("and names the way out", others[0], "// dut-loader: node");
}

// Files that would pass in a host, and that their runner fails.
import { TESTEQ } from "dut";
import { EXITS } from "../support/project.ts";
import { RunnerProject, verdictsOf } from "../support/runners.ts";

const DOM = "// @vitest-environment jsdom\n";
const esm = (name, code) => ({
  [`t/node_modules/${name}/package.json`]: '{ "type": "module" }',
  [`t/node_modules/${name}/index.js`]: code,
});

/** For each file: what stands before its test, and that test's body. */
const VITEST = {
  namespace: ['import * as fs from "node:fs";', 'vi.spyOn(fs, "existsSync");'],
  named: [
    'import os, { hostname } from "node:os";',
    'vi.spyOn(os, "hostname").mockReturnValue("?"); expect(hostname()).toBe("?");',
  ],
  lacking: ['import * as one from "../one.ts";\nvi.mock("../one.ts", () => ({}));', "one.other?.();"],
  destructured: ['vi.mock("../one.ts", () => ({}));', 'const { other } = await import("../one.ts");'],
  suffix: ["", 'await import("suffix");'],
  json: ['import "json";', ""],
  hidden: ['import "hidden";', ""],
  url: [DOM, 'expect(new URL("../one.ts", import.meta.url).protocol).toBe("file:");'],
  optional: [DOM, 'await import("not-installed").catch(() => {});'],
  decorator: ["const same = (value) => value; @same class A {}", ""],
  sloppy: ['import "../sloppy.cjs";', ""],
};
const JEST = {
  zone: ["", 'process.env.TZ = "Pacific/Kiritimati"; expect(new Date(1e12).getHours()).toBe(15);'],
  octal: ["", '"\\033";'],
  stale: ["", 'expect(require("../twin")).toBe("source");'],
  realm: [
    "",
    'expect(() => require("./none")).toThrow(Error); expect(() => new URL("")).toThrow(TypeError);',
  ],
};
const OTHERS = {
  "one.ts": "export const one = 1;",
  "sloppy.cjs": "undeclared = 1;",
  "twin.ts": 'module.exports = "source";',
  "twin.js": 'module.exports = "output";',
  ...esm("suffix", 'import "./part";'),
  ...esm("json", 'import "./package.json";'),
  ...esm("hidden", 'import { a } from "./part.cjs";'),
  "t/node_modules/suffix/part.js": "",
  "t/node_modules/hidden/part.cjs": "module.exports = Object.assign({}, { a: 1 });",
};

for (const [version, rows, head, suffix] of [
  ["vitest-4", VITEST, 'import { expect, it, vi } from "vitest";', "ts"],
  ["jest-30", JEST, "", "js"],
]) {
  const files = Object.entries(rows).map(([name, [before, body]]) => [
    `t/${name}.test.${suffix}`,
    `${before}\n${head}\nit("${name}", async () => { ${body} });`,
  ]);
  const project = new RunnerProject(version, { ...OTHERS, ...Object.fromEntries(files) });
  const passedIn = async (way) => {
    const verdicts = verdictsOf(await project.test("-k", `DUT_RUNNER=${way}`), Object.keys(rows));
    return Object.keys(rows).filter((name) => verdicts[name] === "pass");
  };
  TESTEQ(`${version} passes none`, await passedIn("own"), []);
  TESTEQ(`${version}: nor does dut`, await passedIn("auto"), []);
}

const listing = new RunnerProject("vitest-4", {
  "vitest.config.mjs":
    'import fs from "node:fs"; export default { test: { setupFiles: fs.readdirSync("up").map((name) => "./up/" + name) } };',
  "up/a.js": "",
  "t/a.test.js": 'import { it } from "vitest"; it("a", () => {});',
});
EXITS("a configuration that lists a folder", await listing.test(), 0);
EXITS("is read again when that has changed", await listing.write({ "up/b.js": "throw 1;" }).test(), 2);

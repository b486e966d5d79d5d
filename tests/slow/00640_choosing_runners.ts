// Who gets a file of Vitest, Jest or Mocha under DUT_RUNNER=auto, and why.
import { TESTEQ } from "dut";
import { CONTAINS, EXITS, inParallel, LACKS, Project } from "../support/project.ts";
import { signs } from "../support/rows.ts";
import { RunnerProject } from "../support/runners.ts";

const VITEST = 'import { expect, it, vi } from "vitest";';
const PASSES = 'it("a", () => {});';
const TYPED = 'const n: number = 1; enum E { a } it("a", () => { if (E.a + n !== 1) throw 1; });';
const vitestConfig = (text) => ({ "vitest.config.mjs": `export default ${text};` });
const PLUGIN = vitestConfig('{ plugins: [{ name: "p", transform: (code) => code.replace("WORD", "1") }] }');
const WITH_CHECK = 'import { TESTEQ } from "dut"; it("a", () => { TESTEQ("b", 1, 1); });';

/** Each is the runner's version, the files, how the line of DUT_EXPLAIN goes on, and words for make. All pass. */
const CHOICES = {
  "a plugin": [
    "vitest-4",
    { ...PLUGIN, "t/a.test.js": `${VITEST} it("a", () => expect(WORD).toBe(1));` },
    "to Vitest: a host does not honour plugins",
  ],
  "a part of Vite": [
    "vitest-4",
    { "t/a.test.js": `${VITEST} it("a", () => expect(import.meta.glob("./*.no")).toEqual({}));` },
    "to Vitest: t/a.test.js has a part of import.meta",
  ],
  jsdom: [
    "vitest-4",
    {
      ...vitestConfig('{ test: { environment: "jsdom" } }'),
      "t/a.test.js": `${VITEST} it("a", () => expect(document.body).toBeDefined());`,
    },
    "in a host: a host honours",
  ],
  "a source that a file with a DOM shares with one without": [
    "vitest-4",
    {
      "src/logo.js": 'export const logo = () => new URL("./logo.js", import.meta.url);',
      "t/a.test.js": `${VITEST} import "../src/logo.js"; ${PASSES}`,
      "t/b.test.js": `// @vitest-environment jsdom\n${VITEST} import "../src/logo.js"; ${PASSES}`,
    },
    "b.test.js is handed to Vitest: src/logo.js has a URL that Vite rewrites",
  ],
  projects: [
    "vitest-4",
    {
      ...vitestConfig(
        '{ test: { projects: [{ test: { name: "x", include: ["x/*"] } }, { test: { name: "t", include: ["t/*"], env: { A: "t" } } }] } }',
      ),
      "t/a.test.js": `${VITEST} it("a", () => expect(process.env.A).toBe("t"));`,
    },
    "in a host: a host honours",
  ],
  exclude: [
    "vitest-4",
    {
      ...vitestConfig('{ test: { exclude: ["t/a.*"] } }'),
      "t/a.test.js": `${VITEST} throw 1;`,
      "t/b.test.js": VITEST + PASSES,
    },
    "is skipped: Vitest's exclude",
  ],
  DUT_RUNNER_FLAGS: [
    "vitest-4",
    {
      "other.mjs": 'export default { test: { env: { A: "1" } } };',
      "t/a.test.js": `${VITEST} it("a", () => expect(process.env.A).toBe("1"));`,
    },
    "in a host: a host honours",
    "DUT_RUNNER_FLAGS=--config other.mjs",
  ],
  "Jest's realm": [
    "jest-30",
    { "t/a.test.js": 'it("a", () => expect(structuredClone([])).not.toBeInstanceOf(Array));' },
    "to Jest: t/a.test.js uses structuredClone",
  ],
  "an import that may mean several files": [
    "jest-30",
    { "src/b.js": "", "src/b.ts": "", "t/a.test.js": `require("../src/b"); ${PASSES}` },
    "to Jest: ../src/b in t/a.test.js may mean several files",
  ],
  "a file that Jest ignores": [
    "jest-30",
    {
      "jest.config.json": '{ "testPathIgnorePatterns": ["a.test"] }',
      "t/a.test.js": `${PASSES} throw 1;`,
      "t/b.test.js": PASSES,
    },
    "is skipped: Jest's testPathIgnorePatterns",
  ],
  Mocha: ["mocha-12", { "t/a.test.js": PASSES }, "to Mocha: Mocha runs all files in one process"],
  "a file that only sets up Mocha's tests": [
    "mocha-12",
    { "t/a.test.js": 'it("a", () => isUp);', "t/up.test.js": "globalThis.isUp = 1;" },
    "up.test.js is handed to Mocha",
  ],

  // Each of these works only in a host.
  "TypeScript with no transformer": [
    "jest-30",
    { "t/a.test.ts": TYPED },
    "in a host: Jest has no transformer",
  ],
  "a compiler that is not installed": [
    "jest-29",
    {
      "jest.config.ts": 'const preset: string = "ts-jest"; export default { preset, globals: { A: 1 } };',
      "t/a.test.ts": `${TYPED} A;`,
    },
    "in a host: Jest cannot read its configuration without dut",
  ],
  "ES modules, mocks and a mapper": [
    "jest-30",
    {
      "jest.config.json":
        '{ "moduleNameMapper": { "^@/(.*)$": "<rootDir>/src/$1" }, "setupFiles": ["./up.js"] }',
      "up.js": "globalThis.isUp = true;",
      "src/add.js": "export const add = (a, b) => a + b;",
      "src/twice.js": 'import { add } from "./add"; export const twice = (n) => add(n, n);',
      "t/a.test.js": `import { expect, it, jest } from "@jest/globals"; import * as sums from "@/add"; import { twice } from "../src/twice";
        it("a", () => { jest.spyOn(sums, "add").mockReturnValue(0); expect([twice(2), isUp]).toEqual([0, true]); });`,
    },
    "in a host: Jest has no transformer",
  ],
  "the paths of tsconfig.json": [
    "vitest-4",
    {
      "tsconfig.json": '{ "compilerOptions": { "paths": { "~/*": ["./*"] } } }',
      "one.ts": "export default 1;",
      "t/a.test.ts": `${VITEST} import one from "~/one"; it("a", () => expect(one).toBe(1));`,
    },
    "in a host: only the paths",
  ],
  DUT_CC_FLAGS: [
    "jest-30",
    { "t/a.test.js": 'it("a", () => expect(WORD).toBe(1));' },
    "in a host: DUT_CC_FLAGS is set",
    "DUT_CC_FLAGS=--define:WORD=1",
  ],
  DUT_LD_LIBS: [
    "mocha-12",
    {
      "hooks.js": "exports.mochaHooks = { beforeEach() { this.a = 1; } };",
      "t/a.test.js": 'it("a", function () { this.a.toFixed(); });',
    },
    "in a host: DUT_LD_LIBS is set",
    "DUT_LD_LIBS=hooks.js",
    "DUT_GLOBALS=1",
  ],
  DUT_IGNORE_CONFIG: [
    "jest-30",
    { "jest.config.json": '{ "testEnvironment": "jsdom" }', "t/a.test.js": PASSES },
    "in a host: DUT_IGNORE_CONFIG is set",
    "DUT_IGNORE_CONFIG=testEnvironment",
  ],
  "TypeScript that Mocha cannot load": [
    "mocha-12",
    { "t/a.test.ts": TYPED },
    "in a host: Mocha cannot load",
    "DUT_GLOBALS=1",
  ],
  "dut's checks with Vitest": [
    "vitest-4",
    { "t/a.test.js": VITEST + WITH_CHECK },
    "in a host: it imports dut",
  ],
  "dut's checks with Jest": [
    "jest-30",
    { "t/a.test.js": WITH_CHECK },
    "in a host: it imports dut",
    "DUT_GLOBALS=1",
  ],
  "dut's checks with Mocha": [
    "mocha-11",
    { "t/a.test.js": WITH_CHECK },
    "in a host: it imports dut",
    "DUT_GLOBALS=1",
  ],
  "only a spy of Vitest's": [
    "vitest-4",
    {
      "t/a.test.js": `${VITEST} import { TEST, TESTEQ } from "dut"; TEST("a", () => TESTEQ("b", vi.fn(() => 1)(), 1));`,
    },
    "in a host: it imports dut",
  ],
};

const runs = await inParallel(Object.values(CHOICES), ([version, files, , ...words]) =>
  new RunnerProject(version, files).test(...words),
);
for (const [index, [name, [, , reason]]] of Object.entries(CHOICES).entries()) {
  EXITS(`${name}: passes`, runs[index], 0);
  CONTAINS(`${name}: ${reason}`, runs[index].explained.join("\n"), reason);
}

const torn = await new RunnerProject("vitest-4", { ...PLUGIN, "t/a.test.js": VITEST + WITH_CHECK }).test();
EXITS("a file that needs both a host and a plugin fails", torn, 2);
CONTAINS("and it says how to do without", torn.stdout, "DUT_IGNORE_CONFIG = plugins");

for (const version of ["jest-29", "jest-30"]) {
  const late = await new RunnerProject(version, {
    "t/a.test.js": 'it("a", () => { setTimeout(() => console.log("late"), 200); });',
  }).test();
  CONTAINS(
    `${version}: a timer that prints after the tests fails, as under Jest`,
    `${late.status} ${late.stdout}`,
    /^2 .*Cannot log after tests are done/s,
  );
}

const forced = new RunnerProject("vitest-4", { "t/a.test.js": VITEST + WITH_CHECK });
CONTAINS(
  "DUT_RUNNER=own fails a file that imports dut",
  (await forced.test("DUT_RUNNER=own")).stdout,
  /not ok .*it imports dut, which only a host can run/s,
);
const required = await new RunnerProject("mocha-12", {
  "t/a.test.js":
    'const { it } = require("mocha"); const { PASS } = require("dut"); PASS("p"); it("a", () => { throw 1; });',
}).test();
TESTEQ(
  "a file that requires both Mocha and dut runs Mocha's tests",
  signs(required.tap.points).map((sign) => sign.slice(0, 2)),
  ["+p", "-a"],
);

const FAILING =
  'import { SKIP_FILE, TESTEQ } from "dut"; it("a", () => { try { TESTEQ("b", 1, 2); } catch {} }); it("c", () => {});';
const SKIPPING =
  'import { SKIP_FILE } from "dut"; it("d", () => { SKIP_FILE("e"); }); it("f", () => { throw 1; });';
for (const version of ["vitest-4", "jest-30", "mocha-12"]) {
  const project = new RunnerProject(version, { "t/a.test.js": FAILING, "t/b.test.js": SKIPPING });
  const { tap } = await project.test("-k", "DUT_GLOBALS=1");
  TESTEQ(
    `${version}: dut's checks fail and skip in its tests`,
    signs(tap.points).map((sign) => sign.slice(0, 2)),
    ["-a", "+c", "~d"],
  );
}

const alone = new Project({
  "a.js":
    'describe("a", () => { it("b", () => {}); it("c", () => { throw new Error("no"); }); it("d", () => {}); });',
});
TESTEQ(
  "a suite of Mocha runs without Mocha, and halts",
  signs((await alone.dut("test", "--tests=a.js", "--globals=mocha")).tap.points),
  ["+a > b", "-a > c > Error: no"],
);
CONTAINS(
  "but not with flags, which only Mocha reads",
  (await alone.dut("test", "--tests=a.js", "--globals=mocha", "--runner-flags=--check-leaks")).stderr,
  "npm install -D mocha",
);
CONTAINS(
  "one of Jest does not",
  (await alone.dut("test", "--tests=a.js", "--globals=jest")).stderr,
  "npm install -D jest",
);

const scripted = new RunnerProject("mocha-12", {
  "package.json": '{ "scripts": { "test": "TZ=UTC mocha --reporter dot --check-leaks t" } }',
  "t/a.test.js": PASSES,
}).setEnv({ TZ: undefined });
CONTAINS(
  "flags of the test script get their lines",
  (await scripted.test()).stderr,
  "DUT_RUNNER_FLAGS = --check-leaks\n  export TZ = UTC",
);
LACKS(
  "until the Makefile has them",
  (await scripted.test("DUT_RUNNER_FLAGS=--check-leaks", "TZ=UTC")).stderr,
  "Add to",
);

const PID = 'it("a", () => { console.log("pid", require("node:process").pid); });';
for (const [version, head] of [
  ["vitest-3", VITEST],
  ["vitest-4", VITEST],
  ["jest-29", ""],
  ["jest-30", ""],
  ["mocha-12", ""],
]) {
  const project = new RunnerProject(version, { "t/a.test.js": head + PID, "t/b.test.js": head + PID });
  const pids = (await project.test("DUT_RUNNER=dut")).stdout.match(/pid \d+/g);
  TESTEQ(`${version}: one host runs both files`, pids, [pids[0], pids[0]]);
}

const changing = new RunnerProject("vitest-4", {
  ...vitestConfig('{ test: { env: { A: "1" } } }'),
  "t/a.test.js": `${VITEST} it("a", () => expect(process.env.A).toBe("1"));`,
  "t/b.test.js": `${VITEST} it("b", () => { import.meta.glob("./*.no"); });`,
});
await changing.make("-s", "dut_changed");
const again = await changing.make("-s", "dut_changed");
CONTAINS("dut_changed reuses a host's result", again.stdout, "t/a.test.js (reused)");
CONTAINS("and says that it runs the other", again.stdout, "dut_changed runs such a file every time");
changing.write(vitestConfig('{ test: { env: { A: "2" } } }'));
EXITS("a changed configuration is read again", await changing.make("-s", "dut_changed"), 2);
changing.write(vitestConfig('{ test: { env: { A: "1" } } }'));
CONTAINS(
  "dut_coverage says what it lacks",
  (await changing.make("-s", "dut_coverage")).all,
  "coverage lacks what that reaches",
);

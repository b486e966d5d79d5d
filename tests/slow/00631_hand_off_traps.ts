// The ways in which a runner fails without a failing test, or passes without having checked.
import { TESTEQ } from "dut";
import { CONTAINS, EXITS, inParallel } from "../support/project.ts";
import { RunnerProject } from "../support/runners.ts";

const VITEST = 'import { expect, it } from "vitest";';
const SNAPSHOT = 'it("a", () => expect(1).toMatchSnapshot());';

/** Each is the runner's version, the files, and what the failed run says. */
const FAILING = {
  "Vitest's threshold": [
    "vitest-4",
    {
      "vitest.config.mjs":
        'export default { test: { coverage: { enabled: true, include: ["a.js"], thresholds: { lines: 90 } } } };',
      "a.js": "export function a() {\n  return 1;\n}",
      "t/a.test.js": `${VITEST} it("a", () => {});`,
    },
    "does not meet global threshold",
  ],
  "an error after its file has passed": [
    "vitest-4",
    {
      "t/a.test.js": `${VITEST} it("a", () => { Promise.reject(new Error("lost")); });`,
      "t/b.test.js": `${VITEST} it("b", () => {});`,
    },
    "lost",
  ],
  "Jest's threshold": [
    "jest-30",
    {
      "jest.config.json":
        '{ "collectCoverage": true, "collectCoverageFrom": ["a.js"], "coverageThreshold": { "global": { "lines": 90 } } }',
      "a.js": "exports.a = 1;",
      "t/a.test.js": 'it("a", () => {});',
    },
    "threshold",
  ],
  "Jest's teardown": [
    "jest-30",
    {
      "jest.config.json": '{ "globalTeardown": "./down.js" }',
      "down.js": 'module.exports = () => { throw new Error("not torn down"); };',
      "t/a.test.js": 'it("a", () => {});',
    },
    "not torn down",
  ],
  "a file of Jest without a test": [
    "jest-30",
    { "t/a.test.js": 'describe("a", () => {});' },
    "at least one test",
  ],
  "a root hook of Mocha in another file": [
    "mocha-12",
    {
      "t/a.test.js": 'it("a", () => {});',
      "t/b.test.js": 'after(() => { throw new Error("at the end"); });',
    },
    "at the end",
  ],
  "a file that Mocha cannot load": [
    "mocha-12",
    { "t/a.test.js": 'it("a", () => {}); require("./none");' },
    "./none",
  ],
};

const failed = await inParallel(Object.values(FAILING), ([version, files]) =>
  new RunnerProject(version, files).test("DUT_RUNNER=own"),
);
for (const [index, [name, [, , text]]] of Object.entries(FAILING).entries()) {
  EXITS(`${name} fails the run`, failed[index], 2);
  CONTAINS(`${name}: says why`, failed[index].stdout, text);
}

const WAYS = ["own", "dut"].flatMap((way) => [
  ["vitest-4", VITEST, way],
  ["jest-30", "", way],
]);
const snapshots = await inParallel(WAYS, async ([version, head, way]) => {
  const project = new RunnerProject(version, { "t/a.test.js": head + SNAPSHOT }).setEnv({ DUT_RUNNER: way });
  const missing = [(await project.test()).status, project.has("t/__snapshots__")];
  return [...missing, (await project.test("DUT_UPDATE=1")).status, (await project.test()).status];
});
for (const [index, [version, , way]] of WAYS.entries())
  TESTEQ(`${version}, ${way}: a missing snapshot fails, until DUT_UPDATE has written it`, snapshots[index], [
    2,
    false,
    0,
    0,
  ]);

const longer = new RunnerProject("vitest-4", {
  "t/a.test.js": `${VITEST} it("a", () => {});`,
  "t/a.test.jsx": `${VITEST} it("b", () => expect.fail());`,
});
const chosen = await longer.test("DUT_RUNNER=own", "DUT_TESTS=t/a.test.js");
TESTEQ(
  "Vitest runs no file that only has a chosen one's name in its own",
  [chosen.status, chosen.names],
  [0, ["a"]],
);

const loose = new RunnerProject("vitest-4", {
  "t/a.test.js": `${VITEST} it("a", () => expect({ id: 7, age: 3 }).toEqual({ id: expect.any(Number), age: 4 }));`,
});
for (const way of ["own", "dut"]) {
  const { diff } = (await loose.test(`DUT_RUNNER=${way}`)).failure.diag;
  TESTEQ(`${way}: Vitest's diff marks no matcher that held`, diff.match(/^[+-] {3}.*/gm), [
    '-   "age": 4,',
    '+   "age": 3,',
  ]);
}

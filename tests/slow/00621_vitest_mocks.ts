// vi.mock and its kin, snapshots, and what dut makes of a vitest.config.
import { TESTEQ } from "dut";
import { CONTAINS, EXITS, Project, ROOT } from "../support/project.ts";
import { checkVitestRows } from "../support/vitest.ts";

const SUM = 'import { sum } from "../src/sum.ts";';
const config = (settings) =>
  `import { defineConfig } from "vitest/config"; export default defineConfig(${settings});`;
const snapshot = (key, text) => `exports[\`${key} 1\`] = \`${text}\`;\n`;

await checkVitestRows(
  {
    "a factory, hoisted": [
      `${SUM} const { one } = vi.hoisted(() => ({ one: 10 }));
      vi.mock("../src/parts.ts", async (original) => ({ ...(await original()), one: () => one }));
      it("a", () => expect(sum()).toBe(12));`,
      ["+a"],
    ],
    "an export that the factory lacks": [
      `${SUM} vi.mock("../src/parts.ts", () => ({ one: () => 1 })); it("a", () => sum());`,
      ['-a > Error: No "two" export…'],
    ],
    automock: [
      `${SUM} import { one, two } from "../src/parts.ts"; vi.mock("../src/parts.ts");
      it("a", () => { vi.mocked(one).mockReturnValue(5); expect(sum()).toBeNaN(); expect(two).toHaveBeenCalledOnce(); });`,
      ["+a"],
    ],
    __mocks__: [`${SUM} vi.mock("../src/sum.ts"); it("a", () => expect(sum()).toBe("manual"));`, ["+a"]],
    "a package and a built-in module": [
      `import lib from "lib"; import { EOL } from "os"; vi.mock("lib", () => ({ default: 1 })); vi.mock("node:os", () => ({ EOL: 2 }));
      it("a", () => expect([lib, EOL]).toEqual([1, 2]));`,
      ["+a"],
    ],
    "doMock and resetModules": [
      `${SUM} it("a", async () => {
        vi.resetModules().doMock("../src/parts.ts", () => ({ one: () => 0, two: () => 0 }));
        expect([sum(), (await import("../src/sum.ts")).sum(), (await vi.importActual("../src/parts.ts")).two()]).toEqual([3, 0, 2]);
      });`,
      ["+a"],
    ],
    "a spy on an export": [
      `${SUM} import * as parts from "../src/parts.ts";
      it("a", () => { vi.spyOn(parts, "one").mockReturnValue(5); expect(sum()).toBe(7); vi.restoreAllMocks(); expect(sum()).toBe(3); });`,
      ["+a"],
    ],
    "a vi.mock that cannot be hoisted": [
      'it("a", () => vi.mock("../src/parts.ts"));',
      ["-a > wrong call: vi.mock below…"],
    ],
    stubs: [
      `it("a", () => { vi.stubEnv("A", "1").stubGlobal("b", 2); expect([process.env.A, b]).toEqual(["1", 2]);
        vi.unstubAllEnvs().unstubAllGlobals(); expect([process.env.A, typeof b]).toEqual([undefined, "undefined"]); });`,
      ["+a"],
    ],
    "the config is followed": [
      `const spy = vi.fn(); it("a", () => spy()); it("b", () => expect([spy.mock.calls, wasSetUp]).toEqual([[], "given"]));`,
      ["+a", "+b"],
    ],
    snapshots: [
      `it("same", () => expect(1).toMatchSnapshot()); it("other", () => expect(1).toMatchSnapshot());
      it("new", () => expect(1).toMatchSnapshot()); it("inline", () => expect([]).toMatchInlineSnapshot("[]"));
      it("wrong", () => expect(Promise.reject(new Error("a"))).rejects.toThrowErrorMatchingInlineSnapshot("[Error: b]"));`,
      [
        "+same",
        "-other > Error: Snapshot `other 1` mismatched…",
        "-new > Error: Snapshot `new 1` is missing…",
        "+inline",
        "-wrong…",
      ],
    ],
    "an obsolete snapshot, under CI": [
      'it("a", () => {});',
      ["+a", "-afterAll: Error: obsolete snapshots: gone 1…"],
    ],
    "only, under CI": ['it.only("a", () => {});', ["-beforeAll: test.only is left in…", "-a > not run…"]],
  },
  {
    env: { CI: "true" },
    files: {
      "src/parts.ts": "export const one = () => 1; export function two() { return 2; }",
      "src/sum.ts": 'import { one, two } from "./parts.ts"; export const sum = () => one() + two();',
      "src/__mocks__/sum.ts": 'export const sum = () => "manual";',
      "node_modules/lib/index.js": 'throw new Error("the real one ran");',
      "vitest.config.ts": config(
        '{ test: { clearMocks: true, env: { WORD: "given" }, setupFiles: "set-up.ts", coverage: {} } }',
      ),
      "set-up.ts": "globalThis.wasSetUp = process.env.WORD;",
      "tests/__snapshots__/110_a.ts.snap": snapshot("same", 1) + snapshot("other", 2),
      "tests/__snapshots__/111_a.ts.snap": snapshot("gone", 3),
    },
  },
);

const project = new Project({
  "vitest.config.ts": config('{ plugins: [{ name: "a" }], test: { globalSetup: "a.ts" } }'),
  "tests/10_a.ts": 'it("a", () => { expect(1).toMatchSnapshot(); expect("b").toMatchInlineSnapshot(); });',
}).setEnv({ NODE_PATH: `${ROOT}/node_modules` });
const refused = await project.dut("test", "--globals=vitest");
EXITS("settings that dut does not read fail a file", refused, 1);
for (const text of ["sets globalSetup, plugins", "DUT_SETUP", "DUT_IGNORE_CONFIG = globalSetup plugins"])
  CONTAINS(`and it says ${text}`, refused.stdout, text);

EXITS(
  "unless told",
  await project.dut("test", "--globals=vitest", "--ignore-config=globalSetup plugins", "--update"),
  0,
);
TESTEQ(
  "DUT_UPDATE writes both kinds of snapshot",
  [project.read("tests/__snapshots__/10_a.ts.snap"), project.read("tests/10_a.ts").split("Inline")[1]],
  [
    `// Vitest Snapshot v1, https://vitest.dev/guide/snapshot.html\n\n${snapshot("a", 1)}`,
    'Snapshot(`"b"`); });',
  ],
);

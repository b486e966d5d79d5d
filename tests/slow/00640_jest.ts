// Jest suites. Each verdict here is the one that Jest gives.
import { TESTEQ } from "dut";
import { ENDS_AS_NAMED, projectWithPackages } from "../support/frameworks.ts";
import { CONTAINS, LACKS } from "../support/project.ts";

const RULES = `
const log = [];
describe("hooks", () => {
  beforeAll(() => { log.push("all"); });
  beforeEach(function () { this.shared = 1; log.push("outer"); });
  afterEach(() => { log.push("first"); });
  afterEach(() => { log.push("second"); });
  describe("inner", () => {
    afterEach(() => { log.push("inner"); });
    it("share this", function () { expect(this.shared).toBe(1); });
  });
});
test("order", () => expect(log).toEqual(["all", "outer", "inner", "first", "second"]));
test("no assertion", () => {});
test("FAILS to be equal", () => expect(1 + 1).toBe(3));
test("FAILS by a value", () => 1);
test("done", (done) => { setImmediate(done); });
test("FAILS by done", (done) => { setImmediate(done, new Error("no")); });
test("FAILS by time", (done) => {}, 1);
test("FAILS to count", () => { expect.assertions(2); expect(1).toBe(1); });
test("FAILS to assert", () => { expect.hasAssertions(); });
test("FAILS to reject", () => expect(Promise.resolve()).rejects.toThrow());
test.failing("expected failure", () => expect(1).toBe(2));
test.failing("FAILS by passing", () => {});
test.skip("SKIPS", () => {});
test.todo("SKIPS for now");
xdescribe("SKIPS", () => it("all", () => {}));
test.each([[1, "passes"], [2, "FAILS"]])("row %i %s", (n) => expect(n).toBe(1));
describe.each\`
  a
  \${7}
\`("table $a", ({ a }) => it("has it", () => expect(a).toBe(7)));
describe("broken", () => { beforeEach(() => { throw new Error("hook"); }); it("FAILS in a hook", () => {}); });
expect.extend({ toBeOdd: (n) => ({ pass: n % 2 === 1, message: () => "even" }) });
test("FAILS its own matcher", () => expect(2).toBeOdd());
test("FAILS what is refused, even if caught", () => { try { jest.enableAutomock(); } catch {} });
test("fake timers", async () => {
  jest.useFakeTimers({ now: 5 });
  const [late, tick] = [jest.fn(), jest.fn()];
  setTimeout(late, 1000);
  process.nextTick(tick);
  // Node's own streams go on.
  for await (const _ of require("node:stream").Readable.from(["a"]));
  expect(tick).not.toHaveBeenCalled();
  jest.advanceTimersByTime(1000);
  expect([late.mock.calls.length, tick.mock.calls.length, Date.now()]).toEqual([1, 1, 1005]);
  expect(jest.getRealSystemTime()).toBeGreaterThan(1e12);
});
`;

const MOCKS = `
import { expect, jest, test } from "@jest/globals";
import os from "node:os";
import greeting from "greeting";
import { auto } from "../src/auto";
import { byHand } from "../src/by-hand";
import * as math from "../src/math";
import { made, real } from "../src/made";
import { host, twice } from "../src/user";
import { add } from "@/math";
jest.mock("../src/made", () => ({ ...jest.requireActual("../src/made"), made: "mock" }));
jest.mock("../src/auto").mock("../src/by-hand");
test("a factory", () => expect([made, real]).toEqual(["mock", "real"]));
test("an automock", () => expect([auto(), jest.isMockFunction(auto)]).toEqual([undefined, true]));
test("__mocks__", () => expect([byHand, greeting]).toEqual(["by hand", "mocked package"]));
test("spies reach importers", () => {
  jest.spyOn(math, "add").mockReturnValue(0);
  jest.spyOn(os, "hostname").mockReturnValue("spied");
  expect([twice(2), host()]).toEqual([0, "spied"]);
});
test("restoreMocks", () => expect([twice(2), host()]).toEqual([4, os.hostname()]));
test("the configuration", () => expect([add(1, 2), globalThis.setUp, process.env.NODE_ENV]).toEqual([3, true, "test"]));
test("fresh modules", () => {
  const first = require("../src/state");
  jest.isolateModules(() => expect(require("../src/state")).not.toBe(first));
  expect(require("../src/state")).toBe(first);
  jest.resetModules();
  expect(require("../src/state")).not.toBe(first);
});
test("FAILS to mock what is not there", () => { jest.doMock("./nothing", () => 1); });
import { uptime } from "os";
test("an assignment reaches a named import", () => { os.uptime = jest.fn(() => "a"); expect(uptime()).toBe("a"); });
`;

const project = projectWithPackages({
  "plain/rules.test.js": RULES,
  "plain/only.test.js": `it("SKIPS", () => {}); it.only("runs", () => { setInterval(() => {}, 1000); });`,
  "plain/retry.test.js": `jest.retryTimes(1); let n = 0; it("is clean", () => expect([n++, Date.now() > 1e12]).toEqual([1, true]));`,
  "app/jest.config.js": `module.exports = { restoreMocks: true, setupFiles: ["<rootDir>/setup.js"], moduleNameMapper: { "^@/(.*)$": "<rootDir>/src/$1" } };`,
  "app/setup.js": "globalThis.setUp = true;",
  "app/__mocks__/greeting.js": 'module.exports = "mocked package";',
  "app/src/auto.js": "export const auto = () => 1;",
  "app/src/by-hand.js": 'throw new Error("the real one ran");',
  "app/src/__mocks__/by-hand.js": 'export const byHand = "by hand";',
  "app/src/made.js": 'export const made = "real", real = "real";',
  "app/src/math.js": "export function add(a, b) { return a + b; }",
  "app/src/state.js": "module.exports = {};",
  "app/src/user.js": `import { hostname } from "node:os"; import { add } from "./math";
    export const twice = (n) => add(n, n), host = () => hostname();`,
  "app/test/mocks.test.js": MOCKS,
  "dom/jest.config.json": '{ "testEnvironment": "jsdom", "automock": true, "verbose": true }',
  "dom/config.test.js": 'it("runs", () => {});',
  "dom/comment.test.js": '/** @jest-environment jsdom */\nit("runs", () => {});',
  "app/test/late.test.js": 'require("@jest/globals").it("runs", () => {});',
}).setEnv({ NODE_ENV: undefined });

const make = (tests, ...more) => project.make("-sk", "dut_test", `DUT_TESTS=${tests}`, ...more);

const plain = await make("plain/rules.test.js plain/retry.test.js plain/only.test.js", "DUT_GLOBALS=jest");
ENDS_AS_NAMED("globals, by Jest's rules", plain, 26);
const { at, actual, expected } = plain.failure.diag;
TESTEQ(
  "a failure has its place and both values",
  [at, actual, expected],
  ["plain/rules.test.js:15:47", 2, 3],
);

ENDS_AS_NAMED(
  "module mocks and the configuration, through @jest/globals",
  await make("app/test/mocks.test.js"),
  9,
);

const late = await make("app/test/late.test.js");
CONTAINS("a configuration that would come too late is refused", late.stdout, "Set DUT_GLOBALS=jest");

const refused = await make("dom/*.test.js", "DUT_GLOBALS=jest");
CONTAINS("so is a comment", refused.stdout, "@jest-environment jsdom is not supported");
CONTAINS("and each setting that dut does not read", refused.stdout, "sets testEnvironment, automock, which");
LACKS("and then nothing passes", refused.stdout, /^ok/m);

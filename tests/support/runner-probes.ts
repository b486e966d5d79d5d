// Suites that probe the rules of each runner. No name of a test begins with another's, and the runner is the judge.

const VITEST =
  'import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, it, onTestFinished, test, vi } from "vitest";';
const SUM = `${VITEST} import { sum } from "../src/sum.ts";\n`;
const LATER = "new Promise((resolve) => setTimeout(resolve, 5, 1))";
const snapshot = (key, text) => `exports[\`${key} 1\`] = \`${text}\`;\n`;

const vitest = {
  "vitest.config.mjs": `process.env.TZ = "Asia/Tokyo"; export default { define: { WORD: '"defined"' }, resolve: { alias: { "@": import.meta.dirname + "/src" } },
    test: { clearMocks: true, env: { GIVEN: "given" }, setupFiles: "set-up.ts" } };`,
  "set-up.ts": "globalThis.wasSetUp = process.env.GIVEN;",
  "src/parts.ts": "export const one = () => 1; export function two() { return 2; }",
  "src/sum.ts": 'import { one, two } from "./parts.ts"; export const sum = () => one() + two();',
  "src/__mocks__/sum.ts": 'export const sum = () => "manual";',
  "t/rules.test.ts": `${VITEST}
    it("no assertion", () => {});
    it("unequal", () => expect({ n: 1 }).toEqual({ n: 2 }));
    it("meta", () => { expect(import.meta.env).toMatchObject({ MODE: "test", DEV: true }); vi.stubEnv("A", "b"); expect(import.meta.env.A).toBe("b"); });
    const log = []; const note = (text) => () => void log.push(text);
    describe("hooks", () => {
      beforeAll(() => (log.push("all"), note("all undone"))); afterAll(note("end"));
      beforeEach(() => (log.push("each"), note("each undone"))); afterEach(note("1")); afterEach(note("2"));
      it("run", () => onTestFinished(note("finished")));
    });
    it("order", () => expect(log).toEqual(["all", "each", "2", "1", "each undone", "finished", "end", "all undone"]));
    for (const [name, hook] of Object.entries({ beforeEach, afterEach, beforeAll }))
      describe("broken " + name, () => { hook(() => { throw new Error("no"); }); it("test", () => {}); });
    it.skip("skipped", () => {}); it.todo("to do"); it.skipIf(1)("skipIf", () => {});
    it("skips itself", ({ skip }) => { skip(); throw 1; });
    it.each([[1, 2], [2, 2]])("row %i %i", (a, b) => expect(a + 1).toBe(b));
    it("too long", () => new Promise(() => {}), 5);
    it("soft", () => { expect.soft(1).toBe(2); });
    it("polls", async () => { let n = 0; await expect.poll(() => ++n, { interval: 1, timeout: 9e4 }).toBe(3); });
    it("counts", () => { expect.assertions(2); expect(1).toBe(1); });
    it.fails("fails", () => expect(1).toBe(2)); it.fails("does not fail", () => {});
    let n = 0; it("retried", { retry: 2 }, () => expect(++n).toBe(3));
    let m = 0; it("repeated", { repeats: 2 }, () => expect(++m).toBeLessThan(3));
    test.extend({ a: 1, twice: async ({ a }, use) => use(a * 2) })("fixture", ({ twice }) => expect(twice).toBe(2));
    let wake; const woken = new Promise((resolve) => { wake = resolve; });
    it.concurrent("waits", () => woken); it.concurrent("wakes", async () => { await ${LATER}; wake(); });
    it("clock", () => { vi.useFakeTimers({ now: 5 }); vi.advanceTimersByTime(1); expect(Date.now()).toBe(6); vi.useRealTimers(); });
    it("real timers stay Vitest's", async () => {
      vi.useFakeTimers(); let n = 0;
      await vi.waitFor(() => expect(++n).toBe(3), { interval: 1, timeout: 9e4 }).finally(vi.useRealTimers);
    });
    it("exits", () => process.exit(0));
    it("leaves a timer", () => void setInterval(() => {}, 1e3));`,
  "t/only.test.ts": `${VITEST} it("beside", () => {}); it.only("alone", () => {});`,
  "t/config.test.ts": `${VITEST} import { two } from "@/parts"; const spy = vi.fn();
    it("spies", () => spy()); it("zone", () => expect(new Date(0).getHours()).toBe(9));
    it("configured", () => expect([spy.mock.calls, wasSetUp, WORD, two()]).toEqual([[], "given", "defined", 2]));`,
  "t/factory.test.ts": `${SUM}const { one } = vi.hoisted(() => ({ one: 10 }));
vi.mock("../src/parts.ts", async (original) => ({ ...(await original()), one: () => one }));
    it("factory", () => expect(sum()).toBe(12));`,
  "t/lacking.test.ts": `${SUM}vi.mock("../src/parts.ts", () => ({ one: () => 1 })); it("lacking", () => { sum(); });`,
  "t/automock.test.ts": `${SUM} import { one, two } from "../src/parts.ts";
vi.mock("../src/parts.ts");
    it("automock", () => { vi.mocked(one).mockReturnValue(5); expect(sum()).toBeNaN(); expect(two).toHaveBeenCalledOnce(); });`,
  "t/manual.test.ts": `${SUM} import { EOL } from "os";
vi.mock("../src/sum.ts");
vi.mock("node:os", () => ({ EOL: 2 }));
    it("manual", () => expect([sum(), EOL]).toEqual(["manual", 2]));`,
  "t/modules.test.ts": `${SUM} import * as parts from "../src/parts.ts";
    it("export spied", () => { const spy = vi.spyOn(parts, "one").mockReturnValue(5); expect(sum()).toBe(7); spy.mockRestore(); expect(sum()).toBe(3); });
    it("doMock", async () => {
      vi.resetModules(); vi.doMock("../src/parts.ts", () => ({ one: () => 0, two: () => 0 }));
      expect([sum(), (await import("../src/sum.ts")).sum(), (await vi.importActual("../src/parts.ts")).two()]).toEqual([3, 0, 2]);
    });`,
  "t/snapshots.test.ts": `${VITEST} it("same", () => expect(1).toMatchSnapshot()); it("other", () => expect(1).toMatchSnapshot());
    it("inline", () => expect([]).toMatchInlineSnapshot("[]"));`,
  "t/__snapshots__/snapshots.test.ts.snap": snapshot("same", 1) + snapshot("other", 2),
};

const jest = {
  "jest.config.js": "module.exports = { restoreMocks: true };",
  "t/rules.test.js": `const log = [];
    describe("hooks", () => {
      beforeAll(() => { log.push("all"); });
      beforeEach(function () { this.shared = 1; log.push("outer"); });
      afterEach(() => { log.push("first"); }); afterEach(() => { log.push("second"); });
      describe("inner", () => { afterEach(() => { log.push("inner"); }); it("shares", function () { expect(this.shared).toBe(1); }); });
    });
    test("order", () => expect(log).toEqual(["all", "outer", "inner", "first", "second"]));
    test("no assertion", () => {});
    test("unequal", () => expect(1 + 1).toBe(3));
    test("returns", () => 1);
    test("done", (done) => { setImmediate(done); });
    test("error to done", (done) => { setImmediate(done, new Error("no")); });
    test("throws later", (done) => { setImmediate(() => { throw new Error("no"); }); }, 200);
    test("too long", (done) => {}, 1);
    test("counts", () => { expect.assertions(2); expect(1).toBe(1); });
    test("generator", function* () { yield Promise.reject(new Error("no")); });
    test.failing("fails", () => expect(1).toBe(2)); test.failing("does not fail", () => {});
    test.skip("skipped", () => {}); test.todo("to do"); xdescribe("crossed", () => it("out", () => {}));
    test.each([[1], [2]])("row %i", (n) => expect(n).toBe(1));
    for (const [name, hook] of Object.entries({ beforeEach, afterEach, beforeAll }))
      describe("broken " + name, () => { hook(() => { throw new Error("no"); }); it("test", () => {}); });
    describe("together", () => {
      let wake; const woken = new Promise((resolve) => { wake = resolve; });
      test.concurrent("waits", () => woken); test.concurrent("wakes", async () => { await ${LATER}; wake(); });
    });
    test("spied", () => { jest.spyOn(Math, "random").mockReturnValue(2); expect(Math.random()).toBe(2); });
    test("restored", () => expect(Math.random()).toBeLessThan(1));`,
  "t/only.test.js": 'it("beside", () => {}); it.only("alone", () => {});',
  "t/retry.test.js": `jest.retryTimes(1); let n = 0; it("retried", () => expect(n++).toBe(1)); it("in vain", () => expect(1).toBe(2));`,
  "t/clock.test.js": `test("clock", async () => {
      jest.useFakeTimers({ now: 5 });
      const [late, tick] = [jest.fn(), jest.fn()];
      setTimeout(late, 1000); process.nextTick(tick);
      for await (const _ of require("node:stream").Readable.from(["a"]));
      expect(tick).not.toHaveBeenCalled();
      jest.advanceTimersByTime(1000);
      expect([late.mock.calls.length, tick.mock.calls.length, Date.now()]).toEqual([1, 1, 1005]);
    });`,
  "t/mocks.test.js": `const { made, real } = require("../src/made"); const { auto } = require("../src/auto");
    jest.mock("../src/made", () => ({ ...jest.requireActual("../src/made"), made: "mock" }));
    jest.mock("../src/auto").mock("../src/by-hand");
    test("factory", () => expect([made, real]).toEqual(["mock", "real"]));
    test("automock", () => expect([auto(), jest.isMockFunction(auto)]).toEqual([undefined, true]));
    test("manual", () => expect([require("../src/by-hand"), require("greeting")]).toEqual(["by hand", "mocked package"]));
    test("fresh modules", () => {
      const first = require("../src/state");
      jest.isolateModules(() => expect(require("../src/state")).not.toBe(first));
      expect(require("../src/state")).toBe(first);
      jest.resetModules();
      expect(require("../src/state")).not.toBe(first);
    });
    test("mocks nothing", () => { jest.doMock("./nothing", () => 1); });`,
  "t/snap/snapshots.test.js": `it("same", () => expect(1).toMatchSnapshot()); it("other", () => expect(1).toMatchSnapshot());
    it("new", () => expect(1).toMatchSnapshot()); it("inline", () => expect([]).toMatchInlineSnapshot("[]"));`,
  "t/snap/__snapshots__/snapshots.test.js.snap": `// Jest Snapshot v1, LINK\n\n${snapshot("same", 1)}${snapshot("other", 2)}`,
  "__mocks__/greeting.js": 'module.exports = "mocked package";',
  "src/auto.js": "exports.auto = () => 1;",
  "src/by-hand.js": 'throw new Error("the real one ran");',
  "src/__mocks__/by-hand.js": 'module.exports = "by hand";',
  "src/made.js": 'module.exports = { made: "real", real: "real" };',
  "src/state.js": "module.exports = {};",
};

const mocha = {
  ".mocharc.json": '{ "require": "hooks.js", "timeout": "70s", "check-leaks": true, "global": ["fi*"] }',
  "hooks.js": "exports.mochaHooks = async () => ({ beforeEach() { this.root = 3; } });",
  "t/rules.test.js": `const assert = require("node:assert"); const log = [];
    describe("outer", function () {
      this.slow(5);
      before("a title", function () { this.outer = 1; log.push("before"); });
      afterEach(function () { log.push(this.currentTest.state); });
      context("inner", () => {
        specify("shares", function () { assert.deepEqual([this.outer, this.root, this.timeout(), this.slow()], [1, 3, 70000, 5]); });
        it("unequal", () => assert.strictEqual(1 + 1, 3));
      });
    });
    require("mocha").describe("others", function () {
      it("order", () => assert.deepEqual(log, ["before", "passed", "failed"]));
      it("returns", () => 1);
      it("pending"); xit("crossed", () => {});
      it("skips itself", function () { this.skip(); throw new Error("ran on"); });
      it("error to done", (done) => done("no"));
      it("throws later", (done) => { setImmediate(() => assert.ok(false)); });
      it("too long", function (done) { this.timeout(1); });
      it("holds the thread", () => { for (const end = Date.now() + 9; Date.now() < end; ); }).timeout(1);
      it("retried", function () { this.retries(1); assert.equal(this.test.currentRetry(), 1); });
      it("may leak", () => { globalThis.fine = 1; });
      describe("skipped", () => { before(function () { this.skip(); }); it("with its suite", () => assert.fail()); });
    });`,
  "t/second.test.js": 'describe("second", () => { it("twice", (done) => { done(); done(); }); });',
};

/** The files of each runner's probes. */
export const PROBES = { vitest, jest, mocha };

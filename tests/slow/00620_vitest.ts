// Files that import vitest: the order of their hooks, and each way in which one of their tests fails.
import { checkVitestRows } from "../support/vitest.ts";

const LATER = "new Promise((resolve) => setTimeout(resolve, 5, 1))";

await checkVitestRows({
  "a test needs no assertion": [
    'it("a", () => {}); describe("b", () => test("c", () => {}));',
    ["+a", "+b > c"],
  ],
  "a failure has its place and both values": [
    'it("a", () => expect({ n: 1 }).toEqual({ n: 2 })); it("b", () => {});',
    ["-a > expected { n: 1 } to deeply equal { n: 2 }", "+b"],
    "at: FILE:2:",
    'actual: "{ n: 1 }"',
    'expected: "{ n: 2 }"',
  ],
  "import.meta.env follows the environment": [
    `it("a", () => { expect(import.meta.env).toMatchObject({ MODE: "test", DEV: true, PROD: false });
      vi.stubEnv("WORD", "b"); expect(import.meta.env.WORD).toBe("b"); });`,
    ["+a"],
  ],
  "hooks run in Vitest's order": [
    `const log = []; const note = (text) => () => void log.push(text);
    describe("a", () => {
      beforeAll(() => (log.push("all"), note("all undone"))); afterAll(note("end"));
      beforeEach(() => (log.push("each"), note("each undone"))); afterEach(note("1")); afterEach(note("2"));
      it("b", () => onTestFinished(note("finished")));
    });
    it("c", () => expect(log).toEqual(["all", "each", "2", "1", "each undone", "finished", "end", "all undone"]));`,
    ["+a > b", "+c"],
  ],
  "errors in hooks": [
    `const no = () => { throw new Error("no"); };
    for (const hook of [beforeEach, afterEach, beforeAll, afterAll]) describe("a", () => { hook(no); it("b", () => {}); });`,
    [
      "-a > b > Error: no",
      "-a > b > Error: no",
      "-beforeAll: Error: no",
      "-a > b > not run…",
      "+a > b",
      "-afterAll: Error: no",
    ],
  ],
  "skip and todo": [
    `it.skip("a", () => {}); it.todo("b"); it.skipIf(1)("c", () => {}); it.runIf(1)("d", () => {});
    it("e", ({ skip }) => { skip(); throw 1; }); describe.skip("f", () => it("g", () => {}));`,
    ["~a", "~b", "~c", "+d", "~e", "~f > g"],
  ],
  only: [
    'it("a", () => {}); describe.only("b", () => { it("c", () => {}); it.only("d", () => {}); });',
    ["~a", "~b > c", "+b > d"],
  ],
  tables: [
    `it.each([[1, 2]])("%i < %i, %#", (a, b) => expect(a + 1).toBe(b));
    it.each\`a | b
      \${"x"} | \${{ c: 2 }}\`("$a $b.c", ({ a }) => expect(a).toBe("x"));
    describe.for([[3]])("%s", (row) => it("a", () => expect(row).toEqual([3])));`,
    ["+1 < 2, 0", "+'x' 2", "+3 > a"],
  ],
  "time-outs": [
    `it("a", () => new Promise(() => {}), 5); it("b", () => new Promise(() => {}), 0);
    describe("c", { timeout: 1 }, () => it("d", () => { for (const end = Date.now() + 5; Date.now() < end; ); }));`,
    [
      "-a > the test timed out after 5 ms",
      "-b > the test never finished…",
      "-c > d > the test timed out after 1 ms",
    ],
  ],
  "what nobody awaits": [
    `it("a", () => { expect(${LATER}).resolves.toBe(2); }); it("b", () => { expect(${LATER}).resolves.toBe(1); });
    it("c", () => { expect.poll(() => 1).toBe(1); }); it("d", () => { Promise.reject(new Error("lost")); });
    it("e", async () => { expect(Promise.resolve(1)).rejects.toBe(1); await ${LATER}; });`,
    [
      "-a > expected 1 to be 2…",
      "+b",
      "-c > expect.poll is not awaited…",
      "-d > Error: lost",
      "-e > promise resolved…",
    ],
  ],
  "soft, poll, extend and assertions": [
    `it("a", () => { expect.soft(1).toBe(2); expect.soft(3).toBe(4); });
    it("b", async () => { let n = 0; await expect.poll(() => ++n, { interval: 1, timeout: 9e4 }).toBe(3); });
    it("c", () => expect.poll(() => 1, { timeout: 1, interval: 1 }).not.toBe(1));
    expect.extend({ toBeOdd: (n) => ({ pass: n % 2 === 1, message: () => "even" }) });
    it("d", () => expect(2).toBeOdd());
    it("e", () => { expect.assertions(2); expect(1).toBeOdd(); }); it("f", () => expect.hasAssertions());`,
    [
      "-a > expected 1 to be 2…",
      "+b",
      "-c > expected 1 not to be 1…",
      "-d > JestExtendError: even",
      "-e > expected number…",
      "-f > expected number…",
    ],
    "expected 3 to be 4",
  ],
  "fails and retry": [
    `it.fails("a", () => expect(1).toBe(2)); it.fails("b", () => {});
    let n = 0; it("c", { retry: 2 }, () => expect(++n).toBe(3)); it("d", { retry: 1 }, () => expect(++n).toBe(9));
    it.fails("e", () => { try { vi.dynamicImportSettled(); } catch { throw 1; } });`,
    [
      "+a",
      "-b > the test is marked…",
      "+c",
      "-d > expected 5 to be 9…",
      "-e > wrong call: vi.dynamicImportSettled is not supported…",
    ],
  ],
  fixtures: [
    `const log = [];
    const own = test.extend({ n: 1, unused: () => log.push("no"), twice: async ({ n }, use) => { await use(n * 2); log.push("down"); } });
    own("a", ({ twice }) => expect(twice).toBe(2)); it("b", () => expect(log).toEqual(["down"]));`,
    ["+a", "+b"],
  ],
  "a timer that is left does not hold the file": ['it("a", () => void setInterval(() => {}, 1e3));', ["+a"]],
  "a done callback": [
    'it("a", (done) => done());',
    ["-a > wrong call: a done callback in Vitest is not supported…"],
  ],
  "an unknown option": [
    'it("a", { repeats: 2 }, () => {});',
    ["-wrong call: the option repeats of test is not…"],
  ],
  "a hook that would miss one of dut's own cases": [
    'beforeEach(() => {}); TEST("a", () => PASS("b"));',
    ['-BEFORE_ALL: wrong call: beforeEach would not run for "a"…', "-a > not run…"],
  ],
  "an empty suite": [
    'describe("a", () => {}); it("b", () => {});',
    ['-wrong call: the suite "a" has no test'],
  ],
  "a package that is missing": [
    'it("a", () => vi.useFakeTimers());',
    ["-a > wrong call…"],
    "npm install -D vitest",
  ],
});

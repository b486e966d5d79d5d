// Mocks of getters and setters, and the fake clock.
import { setTimeout as namedTimeout } from "node:timers";
import { setInterval as every, scheduler, setTimeout as sleep } from "node:timers/promises";
import { CHECK, EXPECT_FAILURE, TEST, TESTEQ, TESTEXCEPTION } from "dut";
import { fakeClock } from "dut/clock";
import { mock, spy, TESTCALLS } from "dut/mock";
import { EXITS, LACKS, Project, source } from "./support/project.ts";
import { checkRows } from "./support/rows.ts";

class Box {
  #size = 1;
  get size() {
    return this.#size;
  }
  set size(size) {
    this.#size = size;
  }
}
const box = new Box();
const clocks = () => [Date, Date.now, setTimeout, namedTimeout, sleep, performance.now, process.hrtime];
const before = { clocks: clocks(), size: Object.getOwnPropertyDescriptor(Box.prototype, "size") };
const HOUR = 3_600_000;
let kept = { setTimeout, Date };

TEST("accessors", () => {
  const [get, set] = [mock(box, "size", "get").returns(7), spy(box, "size", "set")];
  const all = spy(Box.prototype, "size", "get");
  box.size = 2;
  TESTEQ("values", [box.size, new Box().size], [7, 1]);
  for (const one of [get, all]) TESTCALLS("reads", one, 1);
  TESTCALLS("writes", set, [[2]]);
  EXPECT_FAILURE("an unexpected write", () => {
    mock(box, "size", "set");
    box.size = 3;
  });
  EXPECT_FAILURE("a read that is not verified", () => mock(box, "size", "get").returns(1));
});

TEST("every clock moves together", { clock: fakeClock }, async ({ clock }) => {
  const read = () => [
    Date.now(),
    Date.parse(new Date().toISOString()),
    performance.now(),
    Number(process.hrtime.bigint() / 1_000_000n),
  ];
  const [start, pair, log] = [read(), process.hrtime(), []];
  setTimeout(() => log.push("global"), 10);
  namedTimeout(() => log.push("named"), 20);
  clearTimeout(setTimeout(() => log.push("cleared"), 5));
  void sleep(30, "promised").then((word) => log.push(word));
  void scheduler.wait(HOUR).then(() => log.push("waited"));
  clock.tick(9);
  TESTEQ("not yet", [log, clock.countTimers()], [[], 4]);
  await clock.tickAsync(HOUR - 9);
  TESTEQ("in order", log, ["global", "named", "promised", "waited"]);
  TESTEQ(
    "spans",
    read().map((now, index) => now - start[index]),
    [HOUR, HOUR, HOUR, HOUR],
  );
  TESTEQ("as a pair", process.hrtime(pair), [3600, 0]);
  clock.setSystemTime(5);
  TESTEQ("its dates are real ones", new Date(), new before.clocks[0](5));
  kept = { setTimeout, Date };
});

TEST("intervals, aborts and errors", { clock: fakeClock }, async ({ clock }) => {
  const [stop, log] = [new AbortController(), []];
  const loop = async () => {
    for await (const word of every(10, "a", { signal: stop.signal })) log.push(word);
  };
  const ended = TESTEXCEPTION("aborted", loop, { name: "AbortError" });
  await clock.tickAsync(35);
  stop.abort();
  await ended;
  TESTEQ("three rounds", [log.length, clock.countTimers()], [3, 0]);
  setTimeout(() => BigInt(0.5));
  await TESTEXCEPTION("a timer throws", () => clock.runAllAsync(), RangeError);
  setInterval(() => {}, 1);
  TESTEXCEPTION("no end", () => clock.runAll(), /10000 timers/);
});

TEST("all is restored", async () => {
  TESTEQ(
    "in place",
    { clocks: clocks(), size: Object.getOwnPropertyDescriptor(Box.prototype, "size") },
    before,
  );
  TESTEQ("the instance", [Reflect.ownKeys(box), box.size], [[], 2]);
  await new Promise((done) => kept.setTimeout(done, 1));
  CHECK(kept.Date.now() > HOUR, "what was kept is real again");
});

const head = 'import { fakeClock } from "dut/clock"; import { mock } from "dut/mock"; ';
const timed = (body) => `TEST("t", { clock: fakeClock }, async ({ clock }) => { ${body} });`;
await checkRows(
  {
    "no getter": [
      'mock({ a: 1 }, "a", "get");',
      ["-…"],
      "cannot mock the getter of a: the property has none",
    ],
    "a wrong side": ['mock(new URL("a:b"), "port", "got");', ["-…"], '"get" or "set"'],
    "a wrong span": [timed("clock.tick(NaN);"), ["-…"], "a number of milliseconds"],
    "a timer that nothing moves": [
      timed("await new Promise((done) => setTimeout(done, 1));"),
      ["-…"],
      "never finished",
    ],
    "two clocks": ['TEST("t", { a: fakeClock, b: fakeClock }, () => {});', ["-…"], "only one fake clock"],
  },
  { head, asCases: true },
);

const leaves = `${head}${source(timed('setInterval(() => {}, 1e7); clock.tick(1e9); PASS("moved");'))}`;
const project = new Project({ "tests/1_a.ts": leaves, "tests/2_b.ts": leaves, "tests/3_c.ts": leaves });
const run = await project.dut("test", "--explain=1", "--slow=600000");
EXITS("neither DUT_TIMEOUT nor DUT_SLOW sees it", run, 0);
LACKS("the host stays", run.stdout + run.stderr, /retire/);

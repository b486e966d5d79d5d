// The schedule and the split into shards, on files that only pretend to run.
import { TESTEQ, TESTEXCEPTION } from "dut";
import fc from "fast-check";
import { timesIn } from "../dut/driver/plan/junit-times.ts";
import { split } from "../dut/driver/plan/shard-split.ts";
import { junitReport } from "../dut/driver/report/junit.ts";
import { JobSlots } from "../dut/driver/schedule/job-slots.ts";
import { Schedule } from "../dut/driver/schedule/schedule.ts";
import { longestFirst } from "../dut/driver/schedule/start-order.ts";

const test = (file, ms, more = {}) => ({ file, ms, needs: [], locks: [], ...more });
const inOrder = (tests) =>
  longestFirst(
    tests,
    ({ ms }) => ms,
    ({ locks }) => locks,
  );
const names = (tests) => tests.map(({ file }) => file).join("");

TESTEQ(
  "the longest start first",
  names(inOrder([test("a", 1), test("b", 9), test("c", 1), test("d", 5)])),
  "bdac",
);
const need = test("b", 1);
TESTEQ(
  "a need counts with what waits for it",
  names(inOrder([test("a", 7), need, test("c", 7, { needs: [need] })])),
  "bac",
);
const db = { locks: ["db"] };
TESTEQ(
  "the files of a lock count together",
  names(inOrder([test("a", 7), test("b", 4, db), test("c", 5, db)])),
  "bca",
);

/** Runs a schedule, and gives what it reports and what it does wrong. */
async function play(tests, slots, keepGoing) {
  const [running, ended, reported, faults] = [new Set(), new Set(), [], []];
  const notRun = await new Schedule({
    tests,
    startOrder: inOrder(tests),
    slots: new JobSlots(slots),
    keepGoing,
    interrupt: new AbortController().signal,
    report: (event) => reported.push(event),
    stopAll() {},
    async run(own) {
      if ([...running].some(({ locks }) => locks.some((lock) => own.locks.includes(lock))))
        faults.push("a lock is held twice");
      if (own.needs.some((other) => !ended.has(other))) faults.push("a need has not ended");
      if (ended.has(own) || running.add(own).size > slots) faults.push("too many run");
      for (let turn = 0; turn < own.ms; turn++) await new Promise((resolve) => setImmediate(resolve));
      running.delete(own);
      ended.add(own);
      return { type: "file-end", file: own.file, outcome: own.fails ? "failed" : "passed", ms: own.ms };
    },
  }).run();
  return { reported, notRun, faults };
}

const suites = fc.array(
  fc.record({
    ms: fc.nat(5),
    locks: fc.subarray(["db", "port"]),
    need: fc.nat(30),
    fails: fc.nat(9).map((n) => n === 5),
  }),
  { minLength: 1, maxLength: 12 },
);
const wrong = [];
for (const [rows, slots, keepGoing] of fc.sample(
  fc.tuple(suites, fc.integer({ min: 1, max: 4 }), fc.boolean()),
  { seed: 1, numRuns: 300 },
)) {
  const tests = rows.map((row, index) => test(`${index} `, row.ms, row));
  for (const [index, own] of tests.entries()) own.needs = own.need < index ? [tests[own.need]] : [];
  const { reported, notRun, faults } = await play(tests, slots, keepGoing);
  const count = (!keepGoing && tests.findIndex(({ fails }) => fails) + 1) || tests.length;
  if (
    faults.length > 0 ||
    names(reported) !== names(tests.slice(0, count)) ||
    names(notRun) !== names(tests.slice(count))
  )
    wrong.push({ rows, slots, keepGoing, faults });
}
TESTEQ("locks, needs and slots hold, and the report is that of a run in order", wrong, []);

const { reported } = await play([test("a", 3, db), test("b", 1, db), test("c", 1)], 3, true);
TESTEQ(
  "a file that waits for a lock holds up no other, and its turn says so",
  reported.map(({ turn }) => [turn.slot, turn.waitedFor]),
  [
    [1, undefined],
    [1, "the lock db"],
    [2, undefined],
  ],
);

const uneven = Array.from({ length: 200 }, (_, index) =>
  test(`t${index}`, Math.round(10 * 100 ** (((index * 37) % 200) / 199))),
);
const loadsBy = (times) => {
  const loads = [0, 0, 0, 0];
  for (const [{ ms }, shard] of split(uneven, 4, times)) loads[shard - 1] += ms;
  return loads;
};
const loads = loadsBy(new Map(uneven.map(({ file, ms }) => [file, ms])));
TESTEQ(
  "by times, shards differ by less than their shortest file",
  Math.max(...loads) - Math.min(...loads) <= 10,
  true,
);
TESTEQ(
  "without times, files are dealt out in turn",
  [...split(uneven.slice(0, 5), 2, new Map()).values()],
  [1, 2, 1, 2, 1],
);
TESTEQ(
  "a new file counts as the mean",
  Object.fromEntries(
    [
      ...split(
        [test("a"), test("b"), test("new")],
        2,
        new Map([
          ["a", 10],
          ["b", 2],
        ]),
      ),
    ].map(([{ file }, shard]) => [file, shard]),
  ),
  { a: 1, b: 2, new: 2 },
);

let xml = "";
const junit = junitReport((text) => {
  xml = text;
});
for (const [file, ms] of [
  ['a "<&>.ts', 1500],
  ["reused.ts", 0],
]) {
  junit({ type: "file-start", file });
  junit({ type: "output", text: '<testsuite name="printed" time="9">' });
  junit({ type: "file-end", file, outcome: "passed", ms });
}
junit({ type: "run-end", notRun: ["late.ts"] });
TESTEQ(
  "the times of a JUnit file are those of the files that ran",
  timesIn(xml),
  new Map([['a "<&>.ts', 1500]]),
);
for (const [name, text] of Object.entries({
  "cut short": xml.slice(0, -20),
  empty: "",
  "of another kind": "<html/>",
  "not XML": "{}",
}))
  TESTEXCEPTION(`one that is ${name} is refused`, () => timesIn(text), Error);

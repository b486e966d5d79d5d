// Verdicts and refusals that no ordinary run comes to.
import { renameSync } from "node:fs";
import { TESTEQ, TESTEXCEPTION } from "dut";
import { HostReader } from "../../dut/driver/execute/read-host.ts";
import { JobSlots } from "../../dut/driver/schedule/job-slots.ts";
import { Schedule } from "../../dut/driver/schedule/schedule.ts";
import { judge } from "../../dut/protocol/verdict.ts";
import { refusalOfShards } from "../support/in-process.ts";
import { CLI, CONTAINS, INCLUDE, inParallel, PASSING, Project, source, TSX } from "../support/project.ts";
import { checkRows } from "../support/rows.ts";

const SOUND = { checks: 1, failures: 0, planned: 1, status: 0, signal: null };
TESTEQ(
  "a file that halted without a failed check fails",
  ["complete", "halted"].map((how) => judge({ ...SOUND, ending: { how } }).outcome),
  ["passed", "failed"],
);

for (const lines of [["noise"], ["Bail out!"], ["# dut {"], ["not ok - a", "  ---", '  message: "\\x"']]) {
  const reader = new HostReader({ check() {}, note() {} });
  for (const line of lines) reader.line(line);
  CONTAINS(`${lines.at(-1)} garbles a host's stream`, `${reader.garbled}`, "dut's own descriptor");
}

const lone = [{ file: "a", needs: [], locks: [] }];
const crashing = new Schedule({
  tests: lone,
  startOrder: lone,
  slots: new JobSlots(1),
  interrupt: new AbortController().signal,
  report() {},
  run: () => Promise.reject(new Error("a fault of dut")),
  stopAll() {},
});
await TESTEXCEPTION("a fault of the driver ends the run", () => crashing.run(), /a fault of dut/);

const misuse = (body, says) => [body, ["-…"], says];
await checkRows({
  "noise on dut's descriptor": [
    'PASS("p"); require("fs").writeSync(3, "noise\\n");',
    ["+p", "-FILE: failed"],
    "own descriptor: noise",
  ],
  "boxed values": [
    'for (const [a, b] of [["a", "b"], [true, false], [1n, 2n], [Symbol(), Symbol()]]) TESTNE("p", [Object(a)], [Object(b)]); TESTEQ("p", Object(1n), Object(1n));',
    Array(5).fill("+p"),
  ],
  "a float and a list": misuse('TESTEQF("a", [[1]], [1]);', "a number and the other an array"),
  "lists of floats that differ in length": misuse('TESTEQF("a", [1], [1, 2]);', "the length is 1, not 2"),
  "a field of an exception that cannot be compared": misuse(
    'TESTEXCEPTION("a", () => { throw { f() {} }; }, { f() {} });',
    "two distinct functions",
  ),
  "a failed check inside a getter": [
    'TESTNE("a", { get x() { return FAIL("inner"); } }, { x: 1 });',
    ["-inner"],
  ],
  "a promise for the subject of an exception": misuse(
    'TESTEXCEPTION("a", Promise.resolve(), null);',
    "the subject is a promise",
  ),
  "a second header": misuse("DUT_FILE_HEADER(); DUT_FILE_HEADER();", "one DUT_FILE_HEADER"),
  "options that are no object": misuse("DUT_FILE_HEADER([]);", "must be"),
  "rows that are no list": misuse('TEST_EACH("a", 3, () => {});', "another iterable"),
  "a table without end": misuse(
    'TEST_EACH("a", (function* () { for (;;) yield 1; })(), () => {});',
    "Does it end?",
  ),
  "an expected failure that nothing awaits": [
    'await EXPECT_FAILURE("a", () => { TESTEXCEPTION("inner", async () => {}, Error); });',
    ["+a"],
  ],
  SIGSTOP: misuse('TESTSIG("a", () => {}, "SIGSTOP");', "neither caught nor survived"),
  "a signal of the wrong kind": misuse('TESTSIG("a", () => {}, {});', "a name, a number or null"),
  "a failed check inside TESTSIG": ['await TESTSIG("a", () => FAIL("inner"), null);', ["-inner"]],
  "an exception in place of a fatal signal": misuse(
    'await TESTSIG("a", () => { throw new Error("x"); }, "SIGSEGV");',
    "the subject threw Error: x",
  ),
  "a file that goes another way for a fatal signal": misuse(
    'if (isReplay()) await TESTSIG("a", process.abort, "SIGABRT");\nawait TESTSIG("a", process.abort, "SIGABRT");',
    "instead",
  ),
  "a process that had ended before TESTSIG": [
    `const child = require("child_process").spawn("sh", ["-c", "kill $$"]); await require("events").once(child, "close");
    await TESTSIG("a", child, "SIGTERM"); await TESTSIG("b", () => child, "SIGINT");`,
    ["+a", "-b"],
  ],
});

/** Each row: a project, the arguments of make, and what its failure says. */
const RUNS = {
  "a program that make has not built": [
    { Makefile: `DUT_OBJS = 10_a\n10_a: ;\n${INCLUDE}`, "tests/20_b.ts": PASSING },
    ["dut_test"],
    "make has not built it",
  ],
  "a check that never ends, in a file that is judged by its status": [
    { "tests/1_a.ts": source('TESTEXCEPTION("a", () => new Promise(() => {}), Error);') },
    ["dut_test", "DUT_BY_STATUS=tests/1_a.ts"],
    "never got its result",
  ],
  "a line in a program": [
    { "tests/1_a.sh": "#!/bin/sh\necho ok; echo 1..1" },
    ["dut_test", "DUT_ONLY=tests/1_a.sh:2"],
    "a line names no case",
  ],
  "a line whose case DUT_CASE leaves out": [
    { "tests/1_a.ts": source('TEST("a", () => PASS("p"));\nTEST("b", () => PASS("p"));') },
    ["dut_test", "DUT_ONLY=tests/1_a.ts:2", "DUT_CASE=b"],
    "DUT_CASE leaves out",
  ],
  "coverage of nothing": [{ "tests/1_a.ts": PASSING }, ["dut_coverage"], "nothing to cover"],
  "coverage of a source that does not compile": [
    { "tests/1_a.ts": PASSING, "src/a.ts": "export const a = 1;", "src/b.ts": "export const = ;" },
    ["dut_coverage"],
    "a source does not compile",
  ],
  "a merge of repeated runs": [
    { "tests/1_a.ts": PASSING },
    ["dut_merge", "DUT_REPEAT=2"],
    "do not go together",
  ],
};
const runs = await inParallel(Object.values(RUNS), ([files, args]) => new Project(files).make(...args));
for (const [index, [name, [, , says]]] of Object.entries(RUNS).entries())
  CONTAINS(`${name} fails`, `${runs[index].status} ${runs[index].all}`, new RegExp(`^2 .*${says}`, "s"));

const patching = await new Project({
  "tests/1_a.ts":
    source(`const { toString } = URL.prototype; URL.prototype.toString = function () { return toString.call(this); };
new (require("util").MIMEType)("a/b"); PASS("p");`),
  "tests/2_b.ts": PASSING,
}).dut("test", "--explain");
CONTAINS(
  "a host retires if Node may have kept a patched method",
  patching.stderr,
  /retired its host: Node loaded .*toString/,
);

// While this patch is in place, every map looks empty.
const hiding = await new Project({
  "tests/1_a.ts": source('console.count("a"); PASS("p"); Array.prototype.flat = () => [];'),
  "tests/2_b.ts": PASSING,
}).dut("test", "--explain");
CONTAINS("a patch hides no other change", hiding.stderr, /retired its host: it changed .*counts/);

const alone = new Project({ "1_a.ts": source('TEST("a", () => PASS("p"));') }).install();
for (const [env, status, says] of [
  [{ DUT_CASE: "b" }, 1, "b selects no case"],
  [{ DUT_STRICT: "yes" }, 2, "DUT_STRICT=yes is wrong"],
]) {
  const run = await alone.run(TSX, ["1_a.ts"], env);
  CONTAINS(`alone: ${says}`, `${run.status} ${run.all}`, new RegExp(`^${status} .*${says}`, "s"));
}

const split = new Project({ "tests/1_a.ts": PASSING, "tests/2_b.ts": PASSING });
const shards = { DUT_SHARD_DIR: "results" };
CONTAINS("a merge of no results", refusalOfShards(split, shards), "no shard results in");
await split.dut("test", "--shard=1/1", "--shard-dir=results");
CONTAINS(
  "a merge of fewer files",
  refusalOfShards(split, { ...shards, DUT_ONLY: "1" }),
  "its run had tests/2_b.ts",
);
renameSync(split.path("results"), split.path("first"));
await split.dut("test", "--shard=1/2", "--shard-dir=results");
renameSync(split.path("first"), split.path("results/first"));
CONTAINS("a merge of two splits", refusalOfShards(split, shards), "are of different runs");

const full = new Project({
  "tests/1_a.ts": source('for (let n = 0; n < 3000; n++) PASS("a check with a name");'),
});
const cutShort = await full.sh(
  `ulimit -f 64; "${process.execPath}" "${CLI}" test --shard=1/1 --shard-dir=results >/dev/null`,
);
TESTEQ(
  "a shard that cannot be written fails",
  [cutShort.status > 0, /EFBIG/.test(cutShort.stderr)],
  [true, true],
);
CONTAINS("and leaves no result", refusalOfShards(full, shards), "no shard results in");

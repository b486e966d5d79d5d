// The forms of an expected exception, plain distances, DUT's other names and reasons for skips.
import { readFileSync } from "node:fs";
import * as dut from "dut";
import { EXPECT_FAILURE, TESTEQ, TESTEQF, TESTEXCEPTION, TESTNEF, TESTTHAT } from "dut";
import { anything, closeTo, hasFields, lessThan, nil, not, returns, startsWith, throws } from "dut/match";
import { CONTAINS, runBody } from "./support/project.ts";
import { checkRows } from "./support/rows.ts";

const throwing = (value) => () => {
  throw value;
};
class Point {
  x = 1;
}
const absent = () => readFileSync("absent");

// Each is a form, a function that it takes, and some that it does not.
const FORMS = {
  "a number": [42, throwing(42), throwing("42"), throwing(41)],
  zero: [0, throwing(0), throwing(undefined), throwing(false)],
  false: [false, throwing(false), throwing(0)],
  "an array": [[1], throwing([1]), throwing([1, 2])],
  "an error": [new RangeError("a"), throwing(new RangeError("a")), throwing(new Error("a"))],
  "an instance": [new Point(), throwing(new Point()), throwing({ x: 1 })],
  anything: [anything(), throwing(undefined)],
  "a matcher": [hasFields({ type: "a" }), throwing({ type: "a" }), throwing({ type: "b" })],
  "a field": [{ code: "ENOENT" }, absent, throwing("ENOENT"), throwing(null), throwing({ code: "EIO" })],
  "a field that is nil": [{ code: nil() }, throwing({ code: undefined }), throwing({})],
  "a mix": [
    { type: Error, message: startsWith("ENOENT"), errno: lessThan(0), path: /^abs/ },
    absent,
    throwing({ message: "ENOENT", errno: -2, path: "absent" }),
    () => readFileSync("other"),
  ],
};
for (const [name, [expected, right, ...others]] of Object.entries(FORMS)) {
  TESTEXCEPTION(name, right, expected);
  TESTTHAT(`throws: ${name}`, right, throws(expected));
  for (const wrong of [...others, () => expected]) {
    EXPECT_FAILURE(`not ${name}`, () => TESTEXCEPTION("", wrong, expected));
    EXPECT_FAILURE(`throws: not ${name}`, () => TESTTHAT("", wrong, throws(expected)));
  }
}
await TESTEXCEPTION("a rejected value", () => Promise.reject(7n), 7n);
EXPECT_FAILURE("a misspelt option", () => TESTEXCEPTION("", absent, { type: Error, mesage: /ENOENT/ }));
TESTTHAT("returns", () => [1], returns([1]));
EXPECT_FAILURE("another result", () => TESTTHAT("", () => 2, returns(1)));
EXPECT_FAILURE("a throw is no result", () => TESTTHAT("", throwing(1), returns(1)));
EXPECT_FAILURE("what is no function does not throw", () => TESTTHAT("", undefined, throws(TypeError)));
EXPECT_FAILURE("nor the opposite", () => TESTTHAT("", 1, not(throws(anything()))));

const due = Date.UTC(2026, 0, 1);
TESTEQF("within, to the limit", [due - 1000, due + 1000], [due, due], { within: 1000 });
TESTNEF("and no further", due + 1001, due, { within: 1000 });
TESTNEF("no epsilon at zero", 1e-9, 0, { within: 0 });
TESTEQF("absolute keeps epsilon", due + 4 * 3_600_000, due, { absolute: 1000 });
EXPECT_FAILURE("NaN is within nothing", () => TESTEQF("", Number.NaN, 0, { within: 1 }));
TESTTHAT("closeTo", due + 1000, closeTo(due, 1000));
EXPECT_FAILURE("not closeTo", () => TESTTHAT("", due + 1001, closeTo(due, 1000)));

TESTEQ(
  "DUT's other names",
  [dut.DUT_TESTEQ_TYPE, dut.DUT_TESTNE_TYPE, dut.DUT_TESTEQF_NOCACHE, dut.DUT_TESTNEF_NOCACHE],
  [TESTEQ, dut.TESTNE, TESTEQF, TESTNEF],
);

const wrongCall = (call, text) => [`EXPECT_FAILURE("outer", () => ${call});`, ["-…"], text];
await checkRows(
  {
    "an undefined field": wrongCall('TESTEXCEPTION("a", f, { code: undefined })', "field code is undefined"),
    "an undefined class": wrongCall('TESTEXCEPTION("a", f, { type: undefined, code: 1 })', "must be a class"),
    "an undefined message": wrongCall(
      'TESTEXCEPTION("a", f, { message: undefined, code: 1 })',
      "message must be",
    ),
    "an undefined message beside a class": wrongCall(
      'TESTEXCEPTION("a", f, { type: Error, message: undefined })',
      "message must be",
    ),
    "throws nothing": ["throws();", ["-…"], "such as anything()"],
    "an async function": wrongCall('TESTTHAT("a", async () => f(), throws(anything()))', "cannot wait"),
    "an undefined distance": wrongCall('TESTEQF("a", 1, 1, { within: undefined })', "within must be"),
    "two tolerances": wrongCall('TESTEQF("a", 1, 1, { within: 1, epsilon: 1 })', "the distance alone"),
    "another field": [
      'TESTEXCEPTION("a", f, { code: 2 });',
      ["-a"],
      "field code is 1",
      "an exception with code 2",
    ],
    "too far": ['TESTEQF("a", 5, 1, { within: 2 });', ["-a"], "5 is not within 2 of 1"],
    "reasons for skips": [
      `PASS("top"); TEST.skip("a", "too slow", f); TEST.skip("b", "no disk", { dir: tempDir }, f); TEST.skip("c", f);
      SUITE.skip("s", "not yet", () => { TEST("d", f); TEST.skip("e", "its own", f); });`,
      ["+top", "~a", "~b", "~c", "~s > d", "~s > e"],
      ...["a # SKIP too slow", "b # SKIP no disk", "c # SKIP marked", "d # SKIP not yet", "e # SKIP its own"],
    ],
    "a reason without a skip": ['TEST("a", "why", f);', ["-…"], "the fixtures must be"],
  },
  {
    head: 'import { anything, throws } from "dut/match"; const f = () => { throw { code: 1 }; }; ',
    asCases: true,
  },
);

const shown = await runBody('PASS("top"); TEST.skip("a", "too slow", () => {});', "--report=pretty");
CONTAINS("a terminal shows the reason", shown.stdout, "- a  skipped  too slow\n");

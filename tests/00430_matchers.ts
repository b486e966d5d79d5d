import { EXPECT_FAILURE, TESTEQ, TESTEQS, TESTTHAT } from "dut";
import * as m from "dut/match";
import { checkRows } from "./support/rows.ts";

class Base {}
class Derived extends Base {}
const one = { a: 1 };

// Each row: a matcher, what it says that it wants, values that it takes, and values that it refuses.
const MATCHERS = [
  [m.anything(), "anything", [undefined, 0], []],
  [m.is(1), "1", [1], ["1"]],
  [m.not(m.nil()), "not null or undefined", [0, ""], [null, undefined]],
  [m.not(m.containsString("a")), 'not a string that contains "a"', ["b"], ["a", Buffer.from("a")]],
  [m.not(m.contains(1)), "not a collection that contains 1", [[2]], [[1], undefined]],
  [m.not(m.empty()), "not empty", ["a"], ["", undefined, 0]],
  [m.not(m.hasKey("a")), 'not something with the key "a"', [{}], [new Headers({ a: "1" }), null]],
  [m.not([1]), "not [1]", [[2]], [[1]]],
  [m.allOf(m.greaterThan(1), m.lessThan(3)), "(greater than 1 and less than 3)", [2, 2n], [1, 3, "2"]],
  [m.anyOf(1, m.startsWith("a")), '(1 or a string that starts with "a")', [1, "ab"], [2, "ba"]],
  [m.equalTo({ a: m.nan() }), "{ a: <NaN> }", [{ a: Number.NaN }], [{ a: "x" }, {}]],
  [m.sameAs(one), "the same object as { a: 1 }", [one], [{ a: 1 }]],
  [m.copyOf(one), "a copy of { a: 1 }", [{ a: 1 }], [one, { a: 2 }]],
  [m.lessOrEqual(1), "at most 1", [1, -1], [2, null, Number.NaN, []]],
  [m.greaterOrEqual("b"), 'at least "b"', ["b", "c"], ["a", 5]],
  [m.lessThan(new Date(5)), 'less than Date("1970-01-01T00:00:00.005Z")', [new Date(4)], [new Date(5), 4]],
  [m.closeTo(100, { epsilon: 0.01 }), "close to 100 (epsilon 0.01)", [100.9], [102, "100", Number.NaN]],
  [
    m.empty(),
    "empty",
    ["", [], new Map(), {}, new Uint8Array()],
    [" ", [0], new Set([1]), one, null, 0, new Date()],
  ],
  [m.instanceOf(Base), "an instance of Base", [new Base(), new Derived()], [{}, null]],
  [m.instanceOf(String), "an instance of String", ["a"], [1]],
  [m.exactly(Base), "exactly of class Base", [new Base()], [new Derived(), undefined]],
  [
    m.hasKey("a"),
    'something with the key "a"',
    [{ a: undefined }, new Map([["a", 1]])],
    [{}, new Map(), Object.create(one), "a"],
  ],
  [
    m.hasFields({ size: m.lessThan(2) }),
    "something with the fields { size: <less than 2> }",
    [{ size: 1, b: 2 }, new Set()],
    [{ size: 2 }, {}, null],
  ],
  [m.hasFields({ a: undefined }), "something with the fields { a: undefined }", [{ a: undefined }], [{}]],
  [m.contains({ a: 1 }), "a collection that contains { a: 1 }", [[0, { a: 1 }], new Set([one])], [[], one]],
  [
    m.sameElements([m.lessThan(3), 1, 1]),
    "the elements [<less than 3>, 1, 1] in any order",
    [
      [1, 2, 1],
      [1, 1, 1],
    ],
    [[1, 2, 2], [1, 1], [1, 1, 2, 9], 1],
  ],
  [m.containsString("b"), 'a string that contains "b"', ["abc"], ["B", ["b"]]],
  [
    m.startsWith("STRASSE", { ignoreCase: true }),
    'a string that starts with "STRASSE", ignoring case',
    ["Straße 1"],
    ["a strasse"],
  ],
  [m.endsWith("c"), 'a string that ends with "c"', ["abc"], ["cb"]],
  [m.matches(/a/g), "a string that matches /a/g", ["a", "a"], ["b", ["a"]]],
];
for (const [matcher, description, good, bad] of MATCHERS) {
  TESTEQS(description, matcher.description, description);
  for (const value of good) TESTTHAT("takes a value", value, matcher);
  for (const value of bad) EXPECT_FAILURE("refuses one", () => TESTTHAT("inner", value, matcher));
}
TESTEQ(
  "matchers nest in maps, sets and arrays",
  [new Map([[1, "ab"]]), new Set([5])],
  [new Map([[1, m.startsWith("a")]]), new Set([m.greaterThan(4)])],
);

const POINT =
  "class Point { #x; constructor(x) { this.#x = x; } get x() { return this.#x; } } class Pixel extends Point {}";
await checkRows(
  {
    "a mismatch says what was wanted and what came": [
      'TESTTHAT_WARN("w", 1, m.nil()); TESTTHAT("a", [3], m.sameElements([3, 4]));',
      ["?w", "-a"],
      'message: "4 is missing"',
      'actual: "[3]"\n  expected: "the elements [3, 4] in any order"',
    ],
    "also nested in TESTEQ": [
      'TESTEQ("a", { ids: [7] }, { ids: [m.lessThan(5)] });',
      ["-a"],
      "at ids[0]: 7 is not less than 5",
    ],
    "a value that is no matcher": [
      'TESTTHAT_WARN("a", 1, 1);',
      ["-a"],
      "must be a matcher, not the number 1. For a plain value, use TESTEQ",
    ],
    "a matcher that is not called": ['TESTTHAT("a", 1, m.not(m.nil));', ["-wrong call…"], "Call it"],
    "a matcher in first place": ['TESTNE("a", m.nil(), null);', ["-a"], "the actual value is a matcher"],
    "not() of what cannot be compared": [
      'TESTTHAT("a", new WeakMap(), m.not(new WeakMap()));',
      ["-a"],
      "nothing to compare",
    ],
    "an iterator": ['TESTTHAT("a", [1].values(), m.contains(1));', ["-a"], "read twice"],
    "contains() on text": ['TESTTHAT("a", "abc", m.not(m.contains("b")));', ["-a"], "use containsString"],
    defineMatcher: [
      'const even = defineMatcher("an even number", (n) => n % 2 === 0); TESTEQ("a", [2], [even]);\nTESTTHAT("b", 3, even);',
      ["+a", "-b"],
      'expected: "an even number"',
      "at: FILE:3:1",
    ],
    "a matcher that forgets to answer": [
      'TESTTHAT("a", 1, m.not(defineMatcher("x", () => {})));',
      ["-a"],
      "must be true or false",
    ],
    defineCheck: [
      `const LONGER = defineCheck((text, n) => text.length > n || { message: "too short", actual: text.length, expected: n + 1 });
const LATER = defineCheck(async (ok) => ok || "why"); LONGER("a", "xy", 1); await LATER.warn("b", false);\n  LONGER("c", "x", 1);`,
      ["+a", "?b", "-c"],
      'message: "why"\n  at: FILE:3:',
      'message: "too short"\n  at: FILE:4:3',
      "actual: 1\n  expected: 2",
    ],
    "a check that forgets to answer": [
      'defineCheck(() => {})("a");',
      ["-a"],
      "must be true, false, a message",
    ],
    "a printer and an equality, inside containers": [
      `${POINT} definePrinter(Point, (p) => "P" + p.x); defineEquality(Point, (a, b) => a.x === b.x);
TESTEQ("a", new Set([[new Point(1)]]), new Set([[new Pixel(1)]])); TESTEQ("b", { p: new Point(1) }, { p: new Point(2) });`,
      ["+a", "-b"],
      "at p: P1 is not P2",
    ],
    "they are for one file": [
      'defineEquality(Date, () => true); TESTEQ("a", new Date(1), new Date(2));',
      ["+a"],
    ],
    "and not for the next": ['TESTNE("a", new Date(1), new Date(2));', ["+a"]],
  },
  { head: 'import * as m from "dut/match"; ', flags: ["--order=strict"], asCases: true },
);

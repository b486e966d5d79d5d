import { CHECK, TESTEQ, TESTNE } from "dut";
import {
  array,
  bigInteger,
  boolean,
  bytes,
  enumOf,
  FUZZ,
  float,
  integer,
  map,
  nonZero,
  notEqualTo,
  random,
  set,
  string,
  tuple,
} from "dut/random";
import fc from "fast-check";
import { CONTAINS, Project, source, TSX } from "../support/project.ts";
import { checkRows } from "../support/rows.ts";

const draw = (domain) => fc.sample(domain, { seed: 7, numRuns: 600, unbiased: true });
const distinct = (values) => [...new Set(values)].sort((a, b) => (a < b ? -1 : 1));
enum Mixed {
  Zero,
  One,
  Text = "Zero!",
}

const integers = draw(integer(-500, 1e9));
TESTEQ(
  "integers stay in range, and reach its edges",
  [Math.min(...integers), Math.max(...integers), integers.includes(0), integers.every(Number.isInteger)],
  [-500, 1e9, true, true],
);
const floats = draw(float(0, 100));
TESTEQ(
  "so do floats",
  [Math.min(...floats), Math.max(...floats), floats.filter((n) => n > 1 && n < 99).length > 200],
  [0, 100, true],
);
CHECK(draw(float()).every(Number.isFinite));
TESTEQ("nonZero", distinct(draw(nonZero(integer(-1, 1)))), [-1, 1]);
TESTEQ("notEqualTo", distinct(draw(notEqualTo([1], tuple(integer(1, 2)))).flat()), [2]);
TESTEQ(
  "strings have the size asked for",
  distinct(draw(string({ min: 1, max: 3 })).map((text) => [...text].length)),
  [1, 2, 3],
);
const lengthsOf = (domain) => distinct(draw(domain).map(({ length }) => length));
TESTEQ("by .length too", lengthsOf(string({ min: 1, max: 3 })), [1, 2, 3]);
TESTEQ("an alphabet", distinct(draw(string({ alphabet: "x😀", min: 1, max: 2 }))), ["x", "xx", "😀"]);
TESTEQ("one of wide characters", lengthsOf(string({ alphabet: "😀", min: 1, max: 5 })), [2, 4]);
TESTEQ("booleans", distinct(draw(boolean())), [false, true]);
const big = distinct(draw(bigInteger(-5n, 2n ** 70n)));
TESTEQ("big integers reach their edges", [big[0], big.at(-1), big.includes(0n)], [-5n, 2n ** 70n, true]);
TESTEQ("bytes", lengthsOf(bytes({ min: 2, max: 3 })), [2, 3]);
CHECK(draw(bytes()).every((value) => value instanceof Uint8Array));
CHECK(/\n/.test(draw(string()).join("")) && /😀/.test(draw(string()).join("")));
TESTEQ("an enum gives its members", new Set(draw(enumOf(Mixed))), new Set([0, 1, "Zero!"]));
TESTEQ("arrays", distinct(draw(array(enumOf(["a"]), { max: 2 })).map(String)), ["", "a", "a,a"]);
TESTEQ("sets", random(set(integer(1, 2), { min: 2 })), new Set([1, 2]));
TESTEQ("maps", random(map(enumOf(["k"]), enumOf([true]), { min: 1 })), new Map([["k", true]]));
let runs = 0;
FUZZ(
  "checks work inside FUZZ",
  [integer(), string()],
  (n, text) => {
    runs++;
    TESTEQ("inner", typeof n + typeof text, "numberstring");
  },
  { runs: 7, seeds: [[1, ""]] },
);
TESTEQ("it makes the runs asked for, after the seeds", runs, 8);

const head = 'import * as r from "dut/random"; import { mock } from "dut/mock"; ';
await checkRows(
  {
    "a failure is shrunk, and is one line": [
      'r.FUZZ("a", [r.integer(), r.array(r.integer())], (n, list) => {\nTESTEQ("inner", n >= 1000 && list.length > 0, false); });',
      ["-a"],
      "it fails for (1000, [0])",
      "inner: the values differ",
      /^(?!.*fast-check)/s,
      "at: FILE:3:1",
    ],
    "an async property": [
      'await r.FUZZ("a", [r.integer()], async () => PASS("inner")); r.FUZZ("b", [r.integer(0, 99)], async (n) => { await null; return n < 5; });',
      ["+a", "-b"],
      "it fails for (5)",
      "returned false",
    ],
    "an exception": [
      'r.FUZZ_WARN("a", [r.string()], (text) => { if (text.length > 1) throw new Error("x"); });',
      ["?a"],
      'it fails for ("aa")',
      "Error: x",
    ],
    "a seed finds what chance would not": [
      'r.FUZZ("a", [r.integer()], (n) => n !== 123456, { seeds: [[123456]] });',
      ["-a"],
      "(123456), found in 1 run",
    ],
    "an input that the property changes": [
      'r.FUZZ("a", [r.array(r.enumOf([7]), { min: 1, max: 1 })], (list) => list.pop() !== 7);',
      ["-a"],
      "it fails for ([7])",
    ],
    "a mock inside is verified for each run": [
      'r.FUZZ("a", [r.integer()], () => { mock("f").returns(); return true; });',
      ["-a"],
      "f is not verified",
    ],
    "a property without a check": ['r.FUZZ("a", [r.integer()], () => {});', ["-a"], "made no check"],
    "a falsy answer": [
      'r.FUZZ("a", [r.string()], (text) => text === "" || text.match(/^never$/));',
      ["-a"],
      "returned null",
    ],
    "no answer": ['r.FUZZ("a", [r.integer(0, 1)], (n) => n === 0 || undefined);', ["-a"], "not for (1)"],
    "a skip inside": ['r.FUZZ("a", [r.integer(0, 1)], (n) => (n ? PASS("p") : SKIP("s", "why")));', ["+a"]],
    "a wrong call inside": [
      'r.FUZZ_WARN("a", [r.integer()], () => r.integer(2, 1));',
      ["-a"],
      "from 2 to 1 is empty",
    ],
    "no domain": ['r.FUZZ("a", [r.integer], () => true);', ["-a"], "such as integer(0, 9)"],
    "wrong seeds": [
      'r.FUZZ("a", [r.integer()], () => true, { seeds: [1] });',
      ["-a"],
      "each an array of 1 value",
    ],
    "an impossible domain": ["r.nonZero(r.integer(0, 0));", ["-wrong call…"], "no value but 0"],
    "the new domains shrink, and refuse what is wrong": [
      `r.FUZZ_WARN("a", [r.bigInteger(), r.boolean(), r.bytes(), r.string({ alphabet: "xy" })], (n, b, d, s) => n < 7n || !b || !d.length || !s);
      for (const make of [() => r.bigInteger(0, 9), () => r.string({ alphabet: "" }), () => r.string({ alphabet: "😀", min: 1, max: 1 }), () => r.bytes({ min: -1 })])
        try { make(); } catch (error) { console.log(error.message); }`,
      ["?a"],
      '(7n, true, Uint8Array [0], "x")',
      "must be a bigint",
      "the alphabet must be",
      "no string has a length of 1",
      "a whole number, 0 or more",
    ],
    "an impossible set": ["r.set(r.integer(0, 1), { min: 3 });", ["-wrong call…"], "too few values"],
  },
  { head, flags: ["--seed=1"], asCases: true },
);

const VALUES = `${head}${source("const draw = () => PASS(String(r.random(r.tuple(r.float(0, 1), r.integer(), r.integer())))); draw(); TEST('a', draw); TEST('b', draw);")}`;
const seeded = new Project({ "tests/1_a.ts": VALUES, "tests/2_b.ts": VALUES }).install();
const whole = (await seeded.dut("test", "--seed=4")).names;
TESTEQ(
  "a file gets the same values alone",
  (await seeded.run(TSX, ["tests/2_b.ts"], { DUT_SEED: "4" })).names,
  whole.slice(3),
);
TESTEQ("and a case too", (await seeded.dut("test", "--seed=4", "--only=2", "--case=b")).names, [
  whole[3],
  whole[5],
]);
TESTNE("another file gets others", whole.slice(0, 3), whole.slice(3));
const reseeded = (await seeded.dut("changed", "--seed=5")).names;
TESTEQ(
  "and so does another seed",
  reseeded.map((name) => whole.includes(name)),
  new Array(6).fill(false),
);

const planted = new Project({
  "tests/1_a.ts":
    head +
    source(
      'let first; r.FUZZ("a", [r.array(r.integer(0, 1e6))], (list) => { first ??= console.log(list) ?? 1; TESTEQ("sorts", list.toSorted(), list.toSorted((a, b) => a - b)); }, { runs: 2000 });',
    ),
});
const found = await planted.make("dut_test");
CONTAINS(
  "a planted bug is found and shrunk to two numbers",
  found.failure.diag.message,
  /^it fails for \(\[\d+, \d+\]\)/,
);
const again = await planted.sh(/To repeat it: (.*)/.exec(found.failure.diag.message)[1]);
TESTEQ(
  "the printed command repeats it",
  [again.failure.diag, again.tap.comments[1]],
  [found.failure.diag, found.tap.comments[1]],
);

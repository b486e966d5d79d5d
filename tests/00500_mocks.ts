import { TESTEQ, TESTEQS } from "dut";
import { CONTAINS, LACKS, Project, source, TSX } from "./support/project.ts";
import { checkRows } from "./support/rows.ts";

const head =
  'import { mock, mockObject, spy, TESTCALL, TESTCALLS, TESTCALLS_WARN, TESTORDER } from "dut/mock"; import * as m from "dut/match"; ';
const files = {
  "src/clock.ts": "export function now() { return 1; }",
  "src/old.cjs": "exports.roll = () => 1;",
  "src/whole.cjs": "module.exports = () => 1;",
  "src/user.ts": `import { now } from "./clock.ts"; import { roll } from "./old.cjs"; import whole from "./whole.cjs"; import { hostname } from "node:os";
export const report = () => [now(), roll(), require("./old.cjs").roll(), whole(), hostname() === "mocked"];`,
};
const MODULES = `import * as clock from "../src/clock.ts"; import * as old from "../src/old.cjs"; import * as whole from "../src/whole.cjs";
import * as os from "node:os"; import { report } from "../src/user.ts";`;
const MOCK_ALL = `const all = [mock(clock, "now").returns(2), mock(old, "roll").returns(3), mock(whole, "default").returns(4), mock(os, "hostname").returns("mocked")];
TESTEQ("mocked", report(), [2, 3, 3, 4, true]); TESTORDER("order", [all[0], all[1], all[1], all[2], all[3]]);`;
const REAL = 'TESTEQ("real", report(), [1, 1, 1, 1, false]);';

await checkRows(
  {
    "behaviours take turns, and the last stays": [
      `const f = mock("f").returns(1, 2).throws(new Error("x")).resolves(3).rejects(new Error("y")).runs((n) => n * 2);
TESTEQ("a", [f(), f()], [1, 2]); TESTEXCEPTION("b", f, "x"); TESTEQ("c", await f(), 3); await TESTEXCEPTION("d", f, "y"); TESTEQ("e", [f(4), f(5)], [8, 10]); TESTCALLS("f", f, 7);`,
      ["+a", "+b", "+c", "+d", "+e", "+f"],
    ],
    "by arguments": [
      'const f = mock("f").returns(0); f.when(m.lessThan(9)).returns(1); f.when(2).returns(2); TESTEQ("a", [f(1), f(2), f(9), f(1, 1)], [1, 2, 0, 0]); TESTCALLS("b", f, m.greaterThan(3));',
      ["+a", "+b"],
    ],
    "so do other arguments": [
      'const f = mock("f"); f.when(1).returns(); f(2);',
      ["-unexpected call: f(2)"],
      "it expects f(1)",
    ],
    "a spy is lenient": [
      'const s = spy(Math, "max"); s.when(0, 0).returns(9); const plain = spy(); TESTEQ("a", [Math.max(1, 2), Math.max(0, 0), plain(), s.calls], [2, 9, undefined, [[1, 2], [0, 0]]]);',
      ["+a"],
    ],
    "a wrong count": [
      'const f = spy(); f(); TESTCALLS_WARN("a", f, 2); TESTCALLS("b", f, [[], []]);',
      ["?a", "-b"],
      "spy was called 1 time",
    ],
    "wrong arguments": [
      'const f = spy(); f(1); f({ a: 2 }); TESTCALL("a", f, 1, [m.anything()]); TESTCALLS("b", f, [[1], [{ a: 3 }]]);',
      ["+a", "-b"],
      "call 2 of spy has other arguments: at [0].a: 2 is not 3",
    ],
    "a call that was not made": ['TESTCALL("a", spy(), 1, []);', ["-a"], "there is no call 1"],
    "a wrong order": [
      'const [f, g] = ["f", "g"].map((name) => mock(name).returns()); g(); f(); TESTORDER("a", [f, g]);',
      ["-a"],
      'actual: "g, f"\n  expected: "f, g"',
    ],
    "something that is no mock": ['TESTCALLS("a", () => {}, 0);', ["-a"], "made by mock()"],
    "methods are restored after each case": [
      `class A { static make() { return 1; } get() { return 1; } other() { return 1; } } const a = new A(); const all = () => [A.make(), a.get(), new A().get(), a.other()];
TEST("a", () => { const mocks = [mock(A, "make").returns(2), mock(a, "get").returns(3), mock(A.prototype, "other").returns(4)]; TESTEQ("p", all(), [2, 3, 1, 4]); TESTORDER("q", mocks); });
TEST("b", () => { mock(A, "make"); FAIL("f"); }); TEST("c", () => TESTEQ("p", [all(), Object.getOwnPropertyNames(a)], [[1, 1, 1, 1], []]));`,
      ["+a > p", "+a > q", "-b > f", "+c > p"],
    ],
    "a class": [
      'const made = mock(globalThis, "URL").returns({ href: "x" }); TESTEQ("a", [new URL("y").href, URL.canParse("y")], ["x", false]); TESTCALLS("b", made, [["y"]]);',
      ["+a", "+b"],
    ],
    "a whole object from a type": [
      'const db = await mockObject("db", { size: 3 }); db.get.returns(1); TESTEQ("a", [db.get(), db.size], [1, 3]); TESTCALLS("b", db.get, 1); db.drop();',
      ["+a", "+b", "-unexpected call: db.drop()"],
    ],
    "a whole object in place": [
      'class A { a() {} } class B extends A { b() {} } const b = mockObject(new B()); b.b.returns(); b.b(); TESTCALLS("a", b.b, 1); b.a();',
      ["+a", "-unexpected call: a()"],
    ],
    "a method that is not there": [
      'mock({}, "gone");',
      ["-wrong call…"],
      "the property gone must be a function",
    ],
    "a mock in the body of a suite": [
      'SUITE("s", () => { spy(Math, "abs"); TEST("a", () => PASS("p")); });',
      ["-wrong call…"],
      "Move it into BEFORE_ALL",
    ],
    "two mock objects differ": [
      'const a = mockObject("a"); TESTEQ("same", [a], [a]); TESTEQ("other", a, mockObject("a"));',
      ["+same", "-other"],
    ],
    "a mock object after its case": [
      'let db; TEST("a", () => PASS(typeof (db = mockObject("db")))); TEST("b", () => db.get.returns()());',
      ["+a > object", "-b > unexpected call: db.get()"],
      "is over",
    ],
    "a spy keeps what the original has": [
      'class A { static make() { return 1; } } const owner = { B: class extends A {} }; spy(owner, "B"); spy(globalThis, "setTimeout"); TESTEQ("a", await require("util").promisify(setTimeout)(1, owner.B.make()), 1);',
      ["+a"],
    ],
    "a frozen object": ['mock(Object.freeze({ f() {} }), "f");', ["-wrong call…"], "read-only"],
    "exports of every kind, in a case": [
      `${MODULES} TEST("a", () => { ${MOCK_ALL} }); TEST("b", () => { ${REAL} });`,
      ["+a > mocked", "+a > order", "+b > real"],
    ],
    "dut makes no call of a mock": [
      'import fs from "node:fs"; TEST("a", { dir: tempDir }, ({ dir }) => { fs.writeFileSync(dir + "/f", ""); for (const name of ["lstatSync", "unlinkSync", "rmdirSync"]) mock(fs, name); mock(process, "cwd"); CHECK(fs.existsSync("Makefile"), "p"); });',
      ["+a > p"],
    ],
    "dut is not disturbed by a mock of what it uses": [
      'import fs from "node:fs"; for (const name of ["writeSync", "readSync", "statSync"]) mock(fs, name); mock(JSON, "stringify"); await import("../src/" + "clock.ts"); PASS("a");',
      ["+a"],
    ],
  },
  { head, files, asCases: true },
);

// What a file or a case must not get away with.
await checkRows(
  {
    "an unexpected call fails, even if it is caught": [
      'const f = mock("f");\ntry { f(1, "a"); } catch {} PASS("late");',
      ['-unexpected call: f(1, "a")'],
      "expects no call",
      "at: FILE:3:7",
    ],
    "a call that is never verified fails the file": [
      'PASS("a");\nconst f = mock("f").returns(); f(1);',
      ["+a", "-f is not verified"],
      "such as f(1)",
      "at: FILE:3:11",
    ],
    "or the case": [
      'TEST("a", () => { mock("f").returns(); PASS("p"); }); TEST("b", () => { mock("unused"); PASS("p"); });',
      ["+a > p", "-a > f is not verified", "+b > p"],
      "expected a call",
    ],
    "also one after the check": [
      'const f = mock("f").returns(); f(); TESTCALLS("a", f, 1); setTimeout(f, 1, "late");',
      ["+a", "-f is not verified"],
      'f("late")',
    ],
    "and one beside a verified call": [
      'const f = mock("f").returns(); f(1); f(2); TESTCALL("a", f, -1, [2]);',
      ["+a", "-f is not verified"],
      "f(1)",
    ],
  },
  { head },
);

const pair = new Project({
  ...files,
  "tests/1_a.ts": head + source(MODULES + MOCK_ALL),
  "tests/2_b.ts": source(MODULES + REAL),
});
const [auto, apart] = [await pair.dut("test", "--explain"), await pair.dut("test", "--isolate=process")];
TESTEQ("the next file sees no mock", [auto.status, auto.names], [0, ["mocked", "order", "real"]]);
LACKS("and can have the same host", auto.stderr, "retired");
TESTEQS("a process for each file gives the same", apart.stdout, auto.stdout);

const BODY = 'import * as clock from "./clock.ts"; TESTCALLS("a", mock(Math, "abs"), 0); mock(clock, "now");';
for (const type of ["module", "commonjs"]) {
  const alone = new Project({
    "package.json": `{ "type": "${type}" }`,
    "clock.ts": files["src/clock.ts"],
    "1_a.ts": head + source(BODY),
  }).install();
  const run = await alone.run(TSX, ["1_a.ts"]);
  CONTAINS(
    `alone (${type}), a module mock says why it cannot work`,
    `${run.status} ${run.names}`,
    /^1 a,.*only under dut's runner/,
  );
}

// CHECK.
import { parse } from "acorn";
import { TESTEQ } from "dut";
import fc from "fast-check";
import { recordExpressions } from "../dut/driver/compile/expressions.ts";
import { Recording } from "../dut/host/core/checks/expression.ts";
import { checkRows } from "./support/rows.ts";

await checkRows(
  {
    "the expression names the check": [
      'const a: number = 1; CHECK(a < 1000); CHECK(a, "named"); CHECK_WARN(a === undefined);',
      ["+a < 1000", "+named", "?a === undefined"],
    ],
    "a failure shows the parts": [
      "const cart = { total: () => 5 }; const price = 2;\nCHECK(cart.total() === (price as number) * 2);",
      ["-cart.total() === price * 2"],
      "cart.total() === price * 2 is false\n      cart = { total: [Function total] }\n      cart.total() = 5\n      price = 2\n      price * 2 = 4\n",
      "at: FILE:3:1",
    ],
    "what is not evaluated is not shown": [
      "const a = 0, b = 1; CHECK(a && b);",
      ["-a && b"],
      "a && b is 0\n      a = 0\n  at",
    ],
    "await, and another CHECK on the way": [
      "const inner = async (n) => { await null; CHECK(n > 0); return n; }; const x = 1; CHECK((await inner(x)) === 2, String(CHECK(x)));",
      ["+n > 0", "+x", "-true"],
      "await inner(x) = 1",
    ],
    "under another name": [
      'import { CHECK as ok } from "dut"; import * as dut from "dut"; const a = 1; ok(a); dut.CHECK(!a);',
      ["+a", "-!a"],
      "a = 1",
    ],
    "places after a CHECK stay right": [
      'const a = 1; CHECK(a + a === 2); FAIL("f");',
      ["+a + a === 2", "-f"],
      "at: FILE:2:34",
    ],
    "a function of the same name is not disturbed": [
      '{ const CHECK = (value) => value; TESTEQ("p", CHECK([1].length), 1); }',
      ["+p"],
    ],
    "a promise": ["CHECK(Promise.resolve(false));", ["-Promise.resolve(false)"], "Did you forget await?"],
    "a function": ["CHECK(() => false);", ["-() => false"], "would always hold"],
    "the description first": [
      'CHECK("adds", 1 === 2);',
      ["-wrong call…"],
      "its description, must be a string",
    ],
  },
  { asCases: true },
);

const { expression } = fc.letrec((tie) => {
  const e = tie("expression");
  const form = (...templates) =>
    fc
      .tuple(fc.constantFrom(...templates), e, e, e)
      .map(([template, ...parts]) => template.replace(/\$(\d)/g, (_, n) => `(${parts[n]})`));
  return {
    expression: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom(
        "n",
        "0",
        "2",
        '"a"',
        "null",
        "o",
        "o.got",
        "n++",
        "typeof missing",
        "o.self()",
        "none?.a.b()",
        "o?.self()",
        "list.pop()",
        "(() => n)()",
        "o.tag`x`",
      ),
      form(
        "$0 + $1",
        "$0 === $1",
        "$0 < $1",
        "$0 && $1",
        "$0 || $1",
        "$0 ?? $1",
        "$0 ? $1 : $2",
        "$0, $1",
        "!$0",
        "-$0",
        "typeof $0",
        "void $0",
        '"got" in $0',
      ),
      form(
        "f($0, $1)",
        "f(...[$0, $1])",
        "o.self($0)",
        "o[$0]",
        "$0?.got",
        "$0?.self($1)",
        "$0.length",
        "none?.[$0].b($1)",
        "new K($0).a",
        "(o?.self)($0)",
        "(0, o.self)($0)",
      ),
      form(
        "n = $0",
        "n += $0",
        "o[$0] ||= $1",
        "[n = $0] = [$1]",
        "delete o[$0]",
        "`a${$0}b`",
        "[$0, $1]",
        "({ n, [$0]: $1 })",
        "await $0",
        "yield $0",
        "CHECK($0, $1)",
      ),
    ),
  };
});

/** Runs code, and gives its value or its error's class, with every side effect in order. */
async function observe(code) {
  const log = [];
  const note = (value) => log.push(value) && value;
  const o = {
    get got() {
      return note("got");
    },
    self(value) {
      return note([this === o, value])[0];
    },
    tag() {
      return note(this === o);
    },
  };
  const scope = {
    __dut: { Recording },
    o,
    f: (...args) => note(args).length,
    CHECK: note,
    none: null,
    list: [1, 2],
    K: class {
      constructor(a) {
        this.a = note(a);
      }
    },
  };
  const steps = new Function(...Object.keys(scope), code)(...Object.values(scope));
  try {
    for await (const value of steps) note(value);
  } catch (error) {
    note(error.constructor.name);
  }
  return JSON.stringify([log, Object.keys(o), scope.list], (key, value) =>
    value === o && key !== "" ? "o" : (value ?? String(value)),
  );
}

const differing = [];
let parts = 0;
for (const text of fc.sample(expression, { seed: 6, numRuns: 1500 })) {
  const code = `let n = 1; return (async function* () { CHECK((${text})); yield n; })();`;
  const rewritten = recordExpressions(
    parse(code, { ecmaVersion: "latest", allowReturnOutsideFunction: true }),
    code,
  ).code;
  parts += rewritten.split(".part(").length - 1;
  if ((await observe(code)) !== (await observe(rewritten))) differing.push(text);
}
TESTEQ(
  "a rewritten expression has the value and the side effects of the original",
  differing.slice(0, 3),
  [],
);
TESTEQ("and they were rewritten", parts > 5000, true);

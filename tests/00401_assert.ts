// node:assert inside a case.
import { execFileSync } from "node:child_process";
import { TESTEQ } from "dut";
import { Project, source, TSX } from "./support/project.ts";
import { checkRows, signs } from "./support/rows.ts";

// Node 26 has made them two functions.
const OK_IS_ASSERT = execFileSync(process.execPath, ["-p", "assert.ok === assert"], {
  encoding: "utf8",
}).trim();
const head = 'import assert, { strictEqual } from "node:assert"; import strict from "node:assert/strict"; ';
const COUNTS = ["+a > node:assert"];
const NO_CHECK = ["-a > the case made no check"];
const BOTH = ["+z > node:assert", ...NO_CHECK];
const GUARD = 'module.exports = () => { require("assert").ok(1); };';
const inCase = (body) => `TEST("a", async () => { ${body} });`;

await checkRows(
  {
    "a method": [inCase("assert.equal(1, 1); assert.equal(2, 2);"), COUNTS],
    "the function itself": [inCase("assert(1);"), COUNTS],
    "a named import": [inCase("strictEqual(1, 1);"), COUNTS],
    "the strict module": [inCase("strict(1);"), COUNTS],
    "through require": [inCase('require("assert").strict.deepEqual([], []);'), COUNTS],
    "an awaited rejection": [inCase("await assert.rejects(Promise.reject(1));"), COUNTS],
    "in a helper of the tests": [inCase('require("./help.cjs")();'), COUNTS],
    "beside a check it adds no point": [inCase('assert(1); PASS("p");'), ["+a > p"]],
    "each case needs its own": [`TEST("z", () => assert(1)); ${inCase("")}`, BOTH],
    "not in a hook": [`SETUP(() => assert(1)); ${inCase("")}`, NO_CHECK],
    "not in the code under test": [inCase('require("../src/guard.cjs")();'), NO_CHECK],
    "not in a package": [inCase('require("p/test/guard.cjs")();'), NO_CHECK],
    "not if it failed and was caught": [
      inCase(
        "try { assert(0); } catch {} try { assert.equal(1, 2); } catch {} await assert.rejects(async () => {}).catch(() => {});",
      ),
      NO_CHECK,
    ],
    "a failure has its place": [
      inCase("assert.ok(0);"),
      ["-a > unexpected exception: AssertionError…"],
      "at: FILE:2:",
    ],
    "the names stay the same functions": [
      `TESTEQ("same", [assert.ok === assert, strict === assert.strict, strict.equal === strictEqual, assert.equal.name], [${OK_IS_ASSERT}, true, true, "equal"]);`,
      ["+same"],
    ],
    "a missing describe names the setting": ["describe();", ["-unexpected exception…"], "DUT_GLOBALS=1"],
  },
  {
    head,
    files: Object.fromEntries(
      ["tests/help.cjs", "src/guard.cjs", "node_modules/p/test/guard.cjs"].map((name) => [name, GUARD]),
    ),
  },
);

const other = new Project({
  "tests/1_a.ts":
    head +
    source(
      `TEST("z", () => strictEqual(1, 1)); ${inCase("guard();")}\nimport guard from "../src/guard.cjs";`,
    ),
  "src/guard.cjs": GUARD,
}).install();
TESTEQ("alone", signs((await other.run(TSX, ["tests/1_a.ts"])).tap.points), BOTH);
other.write({
  "tests/2_b.mjs": head + source(inCase("assert(1);")),
  "tests/3_c.cjs": `const { TEST } = require("dut"); ${inCase('require("assert/strict")(1);')}`,
});
TESTEQ(
  "under Node's loader, also a bare call",
  signs((await other.dut("test", "-k", "--loader=node")).tap.points),
  [...BOTH, ...COUNTS, ...COUNTS],
);

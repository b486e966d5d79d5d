import * as dut from "dut";
import { TESTEQ } from "dut";
import { Batch } from "./support/batch.ts";
import { CONTAINS, EXITS, LACKS, runBody, source } from "./support/project.ts";

const CHECKS = "PASS FAIL TESTEQ TESTNE TESTEQF TESTNEF TESTEQS TESTNES TESTSIG TESTEXCEPTION".split(" ");
const api = { ...dut };
const aliases = CHECKS.flatMap((name) => [name, `${name}_WARN`]);
TESTEQ(
  "each check and twin has a DUT_ name",
  aliases.filter((name) => typeof api[name] !== "function" || api[name] !== api[`DUT_${name}`]),
  [],
);

class Sub extends RangeError {}
const throwing = (value) => () => {
  throw value;
};
dut.TESTEXCEPTION("a class, or its subclass", throwing(new Sub("a")), RangeError);
dut.TESTEXCEPTION("a message", throwing(new Error("a")), "a");
dut.TESTEXCEPTION("a thrown string", throwing("a"), "a");
dut.TESTEXCEPTION("all three", throwing(new Sub("abc")), { type: Sub, message: /b/g, exact: true });
dut.TESTEXCEPTION("none", () => 1, null);
TESTEQ("a rejection", await dut.TESTEXCEPTION("rejects", () => Promise.reject(new Sub()), Sub), true);
TESTEQ("a check returns that it held", dut.TESTNES("differ", "a", "b"), true);

// Each is a call that must not hold, and what its YAML block says.
const FAILING = [
  ["FAIL(D)", { message: "FAIL was reached" }],
  ["TESTEQ(D, 4, 5)", { actual: 4, expected: 5 }],
  ['TESTEQ(D, "5", 5)', { actual: "5", expected: 5 }],
  ['TESTEQ(D, 255, 171, "%#x")', { actual: "0xff", expected: "0xab" }],
  ["TESTEQ(D, 1, 2, (n) => `<${n}>`)", { actual: "<1>", expected: "<2>" }],
  ["TESTEQ(D, { a: [1, 2] }, { a: [1, 3] })", { path: "a[1]", message: "at a[1]: 2 is not 3" }],
  ["TESTEQ(D, new WeakMap(), new WeakMap())", { message: /nothing to compare/ }],
  ["TESTNE(D, new WeakMap(), new WeakMap())", { message: /nothing to compare/ }],
  ["TESTNE(D, [1], [1])", { actual: "[1]", expected: "not [1]" }],
  ['TESTEQF(D, [1, 1.5], [1, 2], "%.2f")', { path: "[1]", actual: "[1.00, 1.50]" }],
  ["TESTNEF(D, 1, 1.000001)", { message: "the values are within epsilon" }],
  ['TESTEQS(D, "ab\\n", "ac\\n")', { actual: "ab\n", message: "the strings differ at index 1" }],
  ['TESTNES(D, "a", "a")', { message: "the strings are equal" }],
  ["TESTEXCEPTION(D, () => {}, Error)", { message: "nothing was thrown" }],
  ['TESTEXCEPTION(D, () => JSON.parse("{"), TypeError)', { actual: /^SyntaxError/, expected: "TypeError" }],
  ['TESTEXCEPTION(D, () => JSON.parse("{"), { type: Error, exact: true })', { message: /subclass/ }],
  ['TESTEXCEPTION(D, () => { throw new Error("abc") }, "b")', { message: /another message/ }],
  ["TESTEXCEPTION(D, async () => { throw undefined }, null)", { actual: "undefined was thrown" }],
];

const warned = await runBody(
  `const D = "it";\n${FAILING.map(([call]) => `TESTEQ("returns false", await ${call.replace("(", "_WARN(")}, false);`).join("\n")}`,
);
EXITS("warnings do not fail a run", warned, 0);
for (const [index, [call, wanted]] of FAILING.entries()) {
  const { ok, todo, diag } = warned.tap.points[2 * index];
  TESTEQ(
    `${call} warns at its place`,
    [ok, todo, diag.at],
    [false, "warning", `tests/10_a.ts:${index + 3}:31`],
  );
  for (const [key, value] of Object.entries(wanted)) {
    if (value instanceof RegExp) CONTAINS(`its ${key}`, diag[key], value);
    else TESTEQ(`its ${key}`, diag[key], value);
  }
}

// These fail the file: the first of each kind of check, and wrong calls even of a _WARN twin.
const HALTING = [
  ...FAILING.filter(([call], index) => !FAILING[index - 1]?.[0].startsWith(call.split("D")[0])).map(
    ([call]) => [call, "not ok 1 - it\n"],
  ),
  ['TESTSIG_WARN(D, () => {}, "SIGSEGF")', 'unknown signal \\"SIGSEGF\\". Did you mean SIGSEGV?'],
  ["TESTSIG_WARN(D, 5, null)", "the subject must be a function"],
  ['TESTEQF_WARN(D, "1", 1)', "must be a number or an array of numbers, not the string"],
  ["TESTNEF_WARN(D, 1, 2, { epsilom: 1 })", 'Did you mean \\"epsilon\\"?'],
  ["TESTEQF_WARN(D, 1, 2, { epsilon: Infinity })", "epsilon must be a finite number"],
  ['TESTNES_WARN(D, 1, "a")', "must be a string, not the number 1"],
  ["TESTEQ_WARN(D, undefined)", "a value is missing"],
  ["TESTEQ_WARN(1, 1)", "the description comes first"],
  ['TESTEQ_WARN(D, 1, 1, "hex")', "the format must be a printf form"],
  ["TESTEXCEPTION_WARN(D, () => { throw 1 }, undefined)", "the expected exception must be a class"],
  ["TESTEXCEPTION_WARN(D, () => { throw 1 }, {})", "the expected type must be a class"],
  ["DUT_FILE_HEADER({ plan: -1 })", "plan must be a whole number"],
  ['(() => { throw new RangeError("boom") })()', "unexpected exception: RangeError: boom"],
];
const halting = (call) => `const D = "it"; await\n${call};\nPASS("later");`;
const halted = await new Batch(HALTING.map(([call]) => ({ "tests/10_a.ts": source(halting(call)) }))).run();
for (const [index, run] of halted.parts.entries()) {
  const [call, text] = HALTING[index];
  TESTEQ(
    `${call} halts at its line`,
    [run.failed, run.names.length, run.failure.diag.at.split(":")[1]],
    [true, 1, "3"],
  );
  CONTAINS("and says why", run.stdout, text);
  LACKS("without dut's own frames", run.stdout + halted.stderr, /dist\/|node:internal/);
}
for (const [kind, call] of Object.entries({
  "a failed check": "FAIL(D)",
  "a wrong call": "TESTEQ_WARN(1, 1)",
})) {
  const { status, names } = await runBody(halting(call));
  TESTEQ(`${kind} ends the command with status 1`, [status, names.length], [1, 1]);
}

const epsilon = await runBody(
  'DUT_FILE_HEADER({ epsilon: 0.1, plan: 1 }); TESTEQF("a", 1.05, 1); DUT_FILE_FOOTER();',
);
EXITS("the header sets a file's epsilon", epsilon, 0);
EXITS("so does DUT_EPSILON", await runBody('TESTEQF("a", 1.05, 1);', "--epsilon=0.1"), 0);

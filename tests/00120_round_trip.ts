// Arbitrary text goes through dut and back through tap-parser.
import { TESTEQ } from "dut";
import fc from "fast-check";
import { Project, source } from "./support/project.ts";

const TRICKY = [
  "#",
  " # SKIP",
  " # TODO",
  "\\",
  "\n",
  "\r",
  "ok 1",
  "not ok",
  "1..0",
  "Bail out!",
  "  ---",
  "  ...",
  "{",
  "}",
];
const MORE = [
  "Subtest: a",
  " # time=1s",
  "%0041",
  "\x1b[0m",
  "\0",
  "\u2028",
  "\x85",
  '"',
  "'",
  ": ",
  " ",
  "\t",
  "- ",
  "|",
  "\ud800",
];
const text = fc
  .array(fc.oneof(fc.constantFrom(...TRICKY, ...MORE), fc.string({ unit: "binary", maxLength: 3 })), {
    maxLength: 6,
  })
  .map((parts) => parts.join(""));
const step = fc.record({ name: text, printed: text, actual: text, expected: text, holds: fc.boolean() });

// Controls come back as the escapes that the manual lists; nothing else may change.
const UNSAFE = /[\p{Cc}\p{Cs}\u2028\u2029\u202a-\u202e\u2066-\u2069\ufeff\ufffe\uffff]/gu;
const hex = (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, "0")}`;
const shown = (plain) =>
  plain.replace(UNSAFE, (c) => ({ "\n": "\\n", "\r": "\\r", "\t": "\\t" })[c] ?? hex(c));

for (const seed of [1, 2, 3]) {
  const steps = fc.sample(step, { seed, numRuns: 300 });
  const { tap, status } = await new Project({
    "steps.json": JSON.stringify(steps),
    "tests/10_a.ts": source(`const steps = require("../steps.json");
for (const [index, { name, printed, actual, expected, holds }] of steps.entries()) {
  process.stdout.write(printed + "\\n");
  if (index === steps.length - 1) TESTEQS(name, actual, expected + "!" + actual);
  TESTEQS_WARN(name, actual, holds ? actual : expected + "!" + actual);
}`),
  }).dut("test", "-k");

  const wanted = steps.map(({ name, actual, expected, holds }, index) => {
    const isLast = index === steps.length - 1;
    const values = holds && !isLast ? [] : [actual, `${expected}!${actual}`];
    return [
      shown(name)
        .replace(/\{(?=\s*$)/, hex)
        .trim(),
      holds && !isLast,
      !holds && !isLast,
      false,
      ...values,
    ];
  });
  const got = tap.points.map(({ name, ok, todo, skip, diag }) => {
    return [name, ok, todo === "warning", skip, ...(diag ? [diag.actual, diag.expected] : [])];
  });
  TESTEQ(`seed ${seed}: the count, verdicts, names and values survive`, got, wanted);
  TESTEQ(
    `seed ${seed}: so does what was printed`,
    tap.comments.slice(1, -1).map((line) => line.replace(/^ (?=Subtest)/, "")),
    steps
      .flatMap(({ printed }) => `${printed}\n`.split(/\r?\n/).slice(0, -1))
      .map((line) => line.split("\t").map(shown).join("\t")),
  );
  TESTEQ(`seed ${seed}: and the verdict`, [status, tap.ok, tap.extra], [1, false, []]);
}

// The diff of a failure, in process: what it marks, and that it stays small.
import { CHECK, TESTEQ } from "dut";
import { array, FUZZ, integer } from "dut/random";
import { plainFailure } from "../dut/driver/report/failure.ts";
import { diff } from "../dut/host/core/explain/diff.ts";
import { errorContents } from "../dut/host/core/explain/thrown.ts";
import { compare } from "../dut/host/core/values/compare.ts";
import { Matcher } from "../dut/host/core/values/matcher.ts";
import { align } from "../dut/shared/diff/align.ts";
import { LIMITS } from "../dut/shared/limits.ts";

const diffOf = (actual, expected) => diff(actual, expected, compare(actual, expected));
const marks = (text) => text?.match(/^[-+].*/gm).map((line) => line.replace(/ +/, " "));
const range = (length, make = (n) => n) => Array.from({ length }, (_, n) => make(n));
const odd = new Matcher("odd", (n) => (n % 2 === 1 ? undefined : ""));
const chain = (end) => range(500).reduce((next) => ({ next }), end);
function family(name) {
  const parent = { children: [], name };
  parent.children.push({ parent }, { parent });
  return parent;
}

for (const [name, actual, expected, wanted] of [
  [
    "two far apart",
    range(9000).with(5, -1).with(8999, -2),
    range(9000),
    ["- [5]: 5", "+ [5]: -1", "- [8999]: 8999", "+ [8999]: -2"],
  ],
  ["an inserted element", range(500).toSpliced(9, 0, -1), range(500), ["+ [9]: -1"]],
  ["a missing key and an extra one", { a: 1, c: undefined }, { a: 1, b: 2 }, ["- b: 2", "+ c: undefined"]],
  ["a matcher that holds in a set", new Set([{ n: 1 }, 3, 4]), new Set([odd, { n: 1 }, 6]), ["- 6", "+ 4"]],
  [
    "objects as keys",
    new Map([
      [{ k: 1 }, 1],
      [{ k: 2 }, 2],
    ]),
    new Map([[{ k: 2 }, 2]]),
    ["+ { k: 1 } => 1"],
  ],
  ["a hole", new Array(1), [undefined], ["- [0]: undefined", "+ [0]: <empty>"]],
  ["a cycle", family("a"), family("b"), ['- name: "b"', '+ name: "a"']],
  ["bytes", Buffer.alloc(5000).fill(7, 4000, 4001), Buffer.alloc(5000), ["- [4000]: 0", "+ [4000]: 7"]],
  ["a cause", new Error("a", { cause: 1 }), new Error("a", { cause: 2 }), ["- cause: 2", "+ cause: 1"]],
  ["a last line break", "a\nb", "a\nb\n", ['- ""']],
  ["a carriage return", "a\r\nb", "a\nb", ["- a", '+ "a\\r"']],
]) {
  TESTEQ(name, marks(diffOf(actual, expected)), wanted);
}
TESTEQ(
  "far down",
  marks(diffOf(chain(1), chain(2))).map((line) => line.slice(-8)),
  [".next: 2", ".next: 1"],
);

for (const [name, make] of Object.entries({
  lists: (k) => range(5000, (n) => range(20, (m) => `${k}${n}${m}`)),
  texts: (k) => range(5000, (n) => `${k}`.repeat(300) + n).join("\n"),
  sets: (k) => new Set(range(500, (n) => ({ k, n }))),
})) {
  const text = diffOf(make(1), make(2));
  CHECK(
    text.length < LIMITS.value && text.includes("the rest is not shown"),
    `${name} that differ all over are cut`,
  );
}

const short = array(integer(0, 3), { max: 12 });
FUZZ("the stretches turn one list into the other", [short, short], (actual, expected) => {
  const { stretches } = align([actual.length, expected.length], (a, e) => actual[a] === expected[e]);
  const patched = [...expected];
  for (const { actualAt, expectedAt, added, removed } of stretches.toReversed())
    patched.splice(expectedAt, removed, ...actual.slice(actualAt, actualAt + added));
  TESTEQ("patched", patched, actual);
});

const message =
  "JestAssertionError: expect(received).toMatchSnapshot()\n\n- Snapshot  - 1\n+ Received  + 1\n\n- b\n+ c";
const details = { message, actual: '"a\\nc"', expected: '"a\\nb"' };
TESTEQ("Jest's diff stands once", plainFailure({ name: "a", details }).match(/^\+ c/gm), ["+ c"]);

const looped = Object.assign(new Error("again"), { stack: "" });
looped.cause = looped;
TESTEQ("an error that is its own cause", errorContents(looped, "/"), "cause: Error: again (as above)");
const both = Object.defineProperties(new Error(), {
  error: { value: "closing" },
  suppressed: { value: "body" },
});
TESTEQ("a suppressed error", errorContents(both, "/"), 'error: "closing"\nsuppressed: "body"');

// Settings and patterns on any text. make dut_fuzz searches on; its saved finds are replayed here.
import { CHECK, TESTEQ } from "dut";
import { array, enumOf, FUZZ, string } from "dut/random";
import { readDirectives } from "../dut/driver/plan/directives.ts";
import { expand } from "../dut/driver/plan/patterns.ts";
import { select } from "../dut/driver/plan/select.ts";
import { wildcardTest } from "../dut/driver/plan/wildcards.ts";
import { selectCases } from "../dut/shared/case-filter.ts";
import { readSettings } from "../dut/shared/settings/read.ts";
import { VARIABLES } from "../dut/shared/settings/table.ts";
import { shellWord, splitWords } from "../dut/shared/text/words.ts";
import { Project } from "./support/project.ts";
import { unlessRefused } from "./support/refusals.ts";

const text = string({ max: 60 });
const seeds = (...texts) => ({ seeds: texts.map((one) => [one]) });

FUZZ("a setting is read or refused", [enumOf(VARIABLES), text], (variable, value) => {
  const settings = unlessRefused(() => readSettings({ [variable]: value })) ?? {};
  const numbers = Object.values({ ...settings, ...settings.shard }).filter(
    (item) => typeof item === "number",
  );
  const isEndless = variable === "DUT_REPEAT" && value.trim() === "-1";
  CHECK(numbers.every((number) => number >= 0 && (Number.isFinite(number) || isEndless)));
});

FUZZ("quoted words are split as they were", [array(text)], (words) => {
  // dut writes $'…' for a person to paste, and does not read it.
  const plain = words.filter((word) => !shellWord(word).startsWith("$'"));
  TESTEQ("the words", splitWords(plain.map(shellWord).join(" ")), plain);
});

FUZZ(
  "a file's options are read or refused",
  [string({ max: 200 })],
  (source) => {
    const { timeout = 0, needs = [] } = unlessRefused(() => readDirectives("a", source)) ?? {};
    CHECK(timeout >= 0 && needs.every(({ term }) => source.includes(term)));
  },
  seeds("// dut-timeout: 3\n/* dut-needs: 10, a */\n# dut-loader: node\na(); // dut-needs: 1"),
);

const NAMES = ["10_a.ts", "20_b/1_c.ts", "a[1].t", "{a,b}", ".hidden/a", "node_modules/a", "a".repeat(40)];
const { dir } = new Project(Object.fromEntries(NAMES.map((name) => [name, ""])));

FUZZ(
  "a pattern matches only what is there, once each",
  [text],
  (pattern) => {
    if (pattern.includes("..") || pattern.includes("\0")) return true;
    const found = expand(`${dir}/${pattern}`);
    TESTEQ("no path twice", [...new Set(found)], found);
    CHECK(
      found.every((path) => [...NAMES, "Makefile"].some((name) => `${dir}/${name}/`.startsWith(`${path}/`))),
    );
  },
  seeds("**/*_[a-c].{ts,js}", "a[1].t", "*a*a?/", "[!z]*"),
);

for (const [pattern, name, matches] of [
  [`${"*a".repeat(30)}*b`, "a".repeat(200), false],
  ["*{abc,b}*c", "abc", true],
  ["*(a|b)+$.ts", "x(a|b)+$.ts", true],
  ["*(a|b).ts", "a.ts", false],
  ['*"\\*', 'a"\\b', true],
  ["{(a),b}[!x]?", "(a)y😀", true],
  ["*[z-a]", "b", false],
])
  TESTEQ(`${pattern} against ${name.slice(0, 20)}`, wildcardTest(pattern)(name), matches);

const tests = NAMES.map((name) => ({ name, file: `tests/${name}`, path: `/tests/${name}` }));
FUZZ(
  "DUT_ONLY selects some files in order, or is refused",
  [text],
  (only) => {
    const chosen = unlessRefused(() => select(tests, only, "tests")) ?? tests;
    CHECK(chosen.length > 0);
    TESTEQ(
      "the order",
      chosen,
      tests.filter((test) => chosen.includes(test)),
    );
  },
  seeds("10-20, !b", "tests/a[1].t"),
);

FUZZ("DUT_CASE selects a case by its whole name", [array(text, { min: 1, max: 3 })], (path) => {
  const name = path.join(" > ");
  const isTerm = /^[^!\d\s,]/.test(name) && name === name.trim();
  return (
    !isTerm || selectCases(name, [{ path: ["other"] }, { path }]).chosen.some((one) => one.path === path)
  );
});

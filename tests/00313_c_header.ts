// dut.h by itself. slow/00315_c_compilers.ts has the same rows under other compilers and flags.
import { readFileSync } from "node:fs";
import { TESTEQ } from "dut";
import { isClose } from "../dut/host/core/checks/floats.ts";
import { seededRandom } from "../dut/shared/seeded.ts";
import { checkHeader, rowsFor } from "./support/header.ts";
import { Project, ROOT } from "./support/project.ts";

await checkHeader("cc -std=c11");

const macros = readFileSync(`${ROOT}/dut/dut.h`, "utf8").match(/(?<=^#define )(?!DUT__)\w+(?=\()/gm);
const rows = rowsFor("c++");
const lacking = (fails) =>
  macros
    .filter((name) => !rows.some(({ code, shows }) => code.startsWith(`${name}(`) && !!shows === fails))
    .sort();
TESTEQ("each macro has a row that holds", lacking(false), [
  "DUT_FAIL",
  "DUT_FAIL_WARN",
  "DUT_SKIP",
  "FAIL",
  "FAIL_WARN",
  "SKIP",
]);
TESTEQ("and one that does not", lacking(true), [
  "DUT_PASS",
  "DUT_PASS_WARN",
  "DUT_SKIP",
  "PASS",
  "PASS_WARN",
  "SKIP",
]);

// Most pairs lie within a few bits of the tolerance, where another way to round would show.
const random = seededRandom(1, "floats");
const pick = (items) => items[Math.floor(random() * items.length)];
const EDGES = [
  0,
  -0,
  1,
  -1,
  NaN,
  Infinity,
  -Infinity,
  Number.MAX_VALUE,
  -Number.MAX_VALUE,
  Number.MIN_VALUE,
  1e-5,
];
const table = Array.from({ length: 3000 }, () => {
  const epsilon = pick([1e-5, 0, 0.01, 1, 2, 1e-300, random()]);
  const expected = random() < 0.2 ? pick(EDGES) : (random() - 0.5) * 10 ** (random() * 630 - 322);
  const limit = expected + pick([1, -1]) * epsilon * (Math.abs(expected) || 1);
  return [random() < 0.1 ? pick(EDGES) : limit * (1 + pick([-2, -1, 0, 1, 2]) * 2 ** -52), expected, epsilon];
});
const floats = new Project({
  table: Buffer.from(new Float64Array(table.flat()).buffer),
  "floats.c": `static double row[3];
#define DUT_EPSILON row[2]
#include "dut.h"
DUT_FILE_HEADER
  while (fread(row, sizeof row, 1, stdin)) fputc('0' + TESTEQF_WARN("a", row[0], row[1]), stderr);
DUT_FILE_FOOTER`,
});
const { stderr } = await floats.sh(`cc -O2 -I '${ROOT}/dut' floats.c && ./a.out <table >/dev/null`);
const verdicts = table.map((row) => (isClose(...row) ? "1" : "0"));
TESTEQ(
  "the table has many of each verdict",
  ["0", "1"].map((kind) => verdicts.filter((v) => v === kind).length > 900),
  [true, true],
);
TESTEQ(
  "floats get the same verdicts in C and in TypeScript",
  table.filter((_, at) => stderr[at] !== verdicts[at]),
  [],
);

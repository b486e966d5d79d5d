// Compiles the rows of header-rows.ts into one program, and runs each in a process of its own, without dut.
import { spawnSync } from "node:child_process";
import { TESTEQ } from "dut";
import { CXX_PRELUDE, CXX_ROWS, DUT_ROWS, PRELUDE, SHORT_ROWS } from "./header-rows.ts";
import { Project, parseTap, ROOT } from "./project.ts";

/** Each row, and the same with its _WARN form. */
export function rowsFor(command) {
  const rows = [...DUT_ROWS, ...SHORT_ROWS, ...(/\+\+/.test(command) ? CXX_ROWS : [])];
  return rows.flatMap(([code, shows]) => [
    { code, shows },
    { code: code.replace(/[A-Z_]+(?=\()/, "$&_WARN"), shows, warns: !shows?.isWrongCall },
  ]);
}

/** Holds when the compiler takes all rows without a warning, and each ends as it should. */
export async function checkHeader(command) {
  const isCxx = /\+\+/.test(command);
  const rows = rowsFor(command);
  const head = `#include "dut.h"${PRELUDE}${isCxx ? CXX_PRELUDE : ""}DUT_FILE_HEADER
int held = -1; (void)bits; (void)&recurse; (void)&crash; switch (atoi(getenv("ROW"))) {\n`;
  const name = isCxx ? "rows.cpp" : "rows.c";
  const body = rows.map(({ code }, index) => `case ${index}: held = ${code}; break;\n`).join("");
  const project = new Project({
    [name]: `${head}${body}} DUT_PASS(held ? "held" : "did not hold");\nDUT_FILE_FOOTER\n`,
  });
  const flags = `-Wall -Wextra -Werror -pedantic -DDUT__SHOW_WARNINGS -I '${ROOT}/dut'`;
  const built = await project.sh(`${command} ${flags} -o rows ${name}`);
  TESTEQ(
    `${command}: no warning`,
    [built.status, built.all.match(/.*error.*/g)?.slice(0, 8) ?? built.all],
    [0, ""],
  );

  const results = rows.map(({ code, shows, warns }, index) => {
    const run = spawnSync(project.path("rows"), { env: { ROW: String(index) }, encoding: "utf8" });
    const { points, ok } = parseTap(run.stdout);
    const { isWrongCall, ...fields } = shows ?? {};
    const place = shows && { at: `${name}:${head.split("\n").length + index}:1` };
    const wanted = { ...fields, ...place };
    const halts = shows !== undefined && !warns;
    const [first, next] = points;
    const got = Object.keys(wanted).map((key) => [key, { ...first, ...first?.diag }[key]]);
    return [
      [code, run.status, ok, first?.ok, !!first?.todo, !!first?.skip, next?.name, Object.fromEntries(got)],
      [
        code,
        halts ? 1 : 0,
        !halts,
        !shows,
        !!shows && !halts,
        false,
        halts ? undefined : shows ? "did not hold" : "held",
        wanted,
      ],
    ];
  });
  TESTEQ(
    `${command}: ${rows.length} rows`,
    results.map(([got]) => got),
    results.map(([, wanted]) => wanted),
  );
}

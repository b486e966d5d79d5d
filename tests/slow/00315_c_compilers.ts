// dut.h under gcc and clang, as C and as C++.
import { TESTEQ } from "dut";
import { checkHeader } from "../support/header.ts";
import { CONTAINS, EXITS, inParallel, Project, ROOT } from "../support/project.ts";
import { hasTool } from "../support/tools.ts";

const PAIRS = [
  ["gcc", "g++", "sanitizers"],
  ...(hasTool("clang", "dut.h under clang") ? [["clang", "clang++", "clang's sanitizers"]] : []),
];
const SANITIZED = "-fsanitize=address,undefined -fno-sanitize-recover=all";

for (const [cc, cxx, sanitizers] of PAIRS) {
  const commands = [
    `${cc} -std=c99 -O2`,
    `${cc} -std=c11`,

    `${cxx} -std=c++11`,
    `${cxx} -std=c++20 -O1`,
  ];
  if (hasTool(sanitizers, `dut.h under the sanitizers of ${cc}`))
    commands.push(`${cc} ${SANITIZED}`, `${cxx} ${SANITIZED}`);
  await inParallel(commands, (command) => checkHeader(command), 2);
}

const file = (body, before = "") =>
  `${before}\n#include "dut.h"\nDUT_FILE_HEADER\n${body}\nDUT_FILE_FOOTER\n`;
const build = (command, text) =>
  new Project({ "a.c": text }).sh(`${command} -I '${ROOT}/dut' a.c && ./a.out`);

/** What could only be compared wrongly. */
const REFUSED = [
  'struct { int n; } a = {1}; TESTEQ("d", a, a);',
  'TESTEQ("d", (__int128)1 << 64, 0);',
  'CHECK("the description first", 1 == 2);',
  'TESTEQS("d", L"ab", L"ac");',
  'TESTEQS("d", 1, 1);',
  'TESTEQF("d", 1 + 2.0i, 1 + 3.0i);',
  "CHECK(abort);",
  'TESTSIG("d", abort, 0);',
  '\n#define CHECK(x) (void)0\nPASS("d"); CHECK(0);',
];
const FUSSY =
  "-Wall -Wextra -Werror -pedantic -Wshadow -Wconversion -Wcast-qual -Wformat=2 -Wfloat-equal -Wundef -Wdouble-promotion";
for (const [cc, cxx] of PAIRS) {
  const runs = await inParallel(REFUSED, (body) => build(`${cc} -w`, file(body)));
  TESTEQ(
    `${cc} refuses wrong types`,
    REFUSED.filter((_, index) => !/error/.test(runs[index].stderr)),
    [],
  );
  for (const body of [
    "CHECK(abort);",
    "CHECK([] { return false; });",
    'int n = 0; TESTSIG("d", [&] { n++; }, 0);',
  ])
    CONTAINS(
      `${cxx} refuses ${body}`,
      (await build(`${cxx} -xc++`, file(body))).stderr,
      "the function is not called",
    );
  for (const command of [
    `${cc} -Wstrict-prototypes -Wmissing-prototypes -Wc++-compat`,
    `${cxx} -xc++ -Wold-style-cast -fno-exceptions`,
  ])
    EXITS(
      `${command} takes the template`,
      await new Project().sh(`${command} ${FUSSY} -I '${ROOT}/dut' '${ROOT}/dut.template.c' && ./a.out`),
      0,
    );
  const nan = 'TESTEQF("d", strtod("nan", NULL), 5);';
  CONTAINS(
    `${cc} -ffast-math sees NaN`,
    (await build(`${cc} -O2 -ffast-math`, file(nan))).stdout,
    "not ok - d",
  );
}

const own = "#define CHECK(x) (void)0\nenum { PASS };";
EXITS("a project's CHECK does not stand in", await build("cc", file('DUT_PASS("d"); CHECK(0);', own)), 1);
EXITS(
  "but it can keep its names",
  await build("cc -DDUT_NO_SHORT_NAMES", file('DUT_PASS("d"); CHECK(0);', own)),
  0,
);
EXITS(
  "a constant of its own may be named FAIL",
  await build("cc -w", file("\n#define FAIL 1\nCHECK(FAIL);")),
  0,
);
for (const own of ["\n#define DUT_EPSILON 1e-9\n", "DUT_EPSILON = 1e-9;"])
  EXITS(
    "a tolerance that is set after the include",
    await build("cc", file(`${own}TESTNEF("d", 1.000001, 1);`)),
    0,
  );
EXITS(
  "DUT_FLOAT_TYPE",
  await build("cc -DDUT_FLOAT_TYPE=float", file('DUT_TESTEQF_NOCACHE("d", 1e-60, 2e-60, "%f");')),
  0,
);

if (hasTool("perl", "prove reads dut.h's TAP")) {
  const project = new Project({
    "good.c": file('TESTEQ("a", 1, 1); SKIP("b", "later"); TESTEQ_WARN("c", "it\'s: \\n", "");'),
    "bad.c": file('TESTEQ("a", 1, 2);'),
  });
  await project.sh(`for name in good bad; do cc -I '${ROOT}/dut' -o $name $name.c; done`);
  CONTAINS("prove passes a good file", (await project.sh("prove ./good")).stdout, /Tests=3.*Result: PASS/s);
  CONTAINS(
    "and fails a bad one",
    (await project.sh("prove ./bad")).stdout,
    /Failed test: +1\n.*Result: FAIL/s,
  );
}

// Any program that prints TAP, and sources that use node:test or tape.
import { TESTEQ } from "dut";
import { CONTAINS, INCLUDE, PASSING, Project, ROOT, source } from "./support/project.ts";
import { hasTool } from "./support/tools.ts";

const printing = (tap, then = "") => `#!/bin/sh\ncat <<'END'\n${tap}\nEND\n${then}\n`;
const nested = (levels) =>
  Array.from({ length: levels }, (_, n) => " ".repeat(4 * (levels - n - 1)))
    .map((pad) => `${pad}ok 1 - a\n${pad}1..1`)
    .join("\n");
const NODE_TEST =
  'import { describe, it, test } from "node:test"; import assert from "node:assert"; const n: number = 1;';

// Each row: a file, the outcome, its points (+ pass, - fail, ? warning, ~ skip), and what the report says.
const ROWS = {
  "plan first.sh": [printing("1..2\nok 1 a\nok 2 - b"), "passed", "+a +b"],
  "plan last.sh": [printing("TAP version 14\nok\nok - b\n1..2"), "passed", "+a test without a name +b"],
  "crlf output.sh": [printing("1..1\r\nok 1 - a\r"), "passed", "+a"],
  "no last line break.sh": ["#!/bin/sh\nprintf '1..1\\nok 1 - a'", "passed", "+a"],
  "perl.t": [
    '#!/usr/bin/perl\nuse Test::More; subtest s => sub { ok 1, "a"; done_testing }; is 1, 2, "b"; done_testing;',
    "failed",
    "+s > a -b",
    /expected: '2'/,
  ],
  "directives.sh": [
    printing("1..3\nnot ok 1 - a # TODO soon\nok 2 - b # SKIP why\nok 3 - c \\# todo"),
    "passed",
    "?a ~b +c # todo",
  ],
  "no directive.sh": [printing("1..1\nnot ok 1 - a # todos"), "failed", "-a # todos"],
  "a failed skip.sh": [printing("1..1\nnot ok 1 - a # SKIP"), "failed", "-a"],
  "a failed skip in 14.sh": [printing("TAP version 14\n1..1\nnot ok 1 - a # SKIP"), "passed", "?a"],
  "a forgotten wait.sh": [
    "#!/bin/sh\necho ok - a; (sleep 0.3; echo not ok - b) & echo 1..1",
    "failed",
    "+a",
    "out of place",
  ],
  "node-test hook.ts": [
    `${NODE_TEST} import { before } from "node:test"; describe("s", () => { before(() => assert.fail("why")); it("a", () => {}); });`,
    "failed",
    "-s > a -s",
    'message: "why"',
  ],
  "node-test empty.ts": [`${NODE_TEST} describe("s", () => {});`, "failed", "", "made no check"],
  "skip all.sh": [printing("1..0 # SKIP no database"), "passed", /^~tests/, "SKIP no database"],
  "yaml.sh": [
    printing("1..1\nnot ok 1 - a\n  ---\n  message: why\n  got: [1]\n  wanted: 2\n  ..."),
    "failed",
    "-a",
    'message: "why"\n  actual: "[1]"\n  expected: 2',
  ],
  "subtests.sh": [
    printing("# Subtest: s\n    ok 1 - a\n    not ok 2 - b\n    1..2\nnot ok 1 - s\n1..1"),
    "failed",
    "+s > a -s > b",
  ],
  "a failed subtest under ok.sh": [
    printing("    not ok 1 - a\n    1..1\nok 1 - s\n1..1"),
    "failed",
    "-s > a",
  ],
  "not ok over good subtests.sh": [
    printing("    ok 1 - a\n    1..1\nnot ok 1 - s\n1..1"),
    "failed",
    "+s > a -s",
  ],
  "subtests under todo.sh": [
    printing("    not ok 1 - a\n    1..1\nnot ok 1 - s # TODO\n1..1"),
    "passed",
    "?s > a",
  ],
  "a wrong count in subtests.sh": [
    printing("    1..2\n    ok 1 - a\nok 1 - s\n1..1"),
    "failed",
    "+s > a -s > the plan of the subtests",
  ],
  "subtests that never close.sh": [printing("1..1\nok 1 - a\n    not ok 1 - b\n    1..1"), "failed", "+a -b"],
  "no plan.sh": [printing("ok 1 - a"), "left early", "+a", "has no plan"],
  "silent.sh": ["#!/bin/sh\n", "left early", ""],
  "too few.sh": [printing("1..2\nok 1 - a"), "failed", "+a", "the plan is 2 checks, and it made 1"],
  "too many.sh": [printing("1..1\nok - a\nok - b"), "failed", "+a +b"],
  "a number twice.sh": [printing("1..2\nok 1 - a\nok 1 - b"), "failed", "+a +b", "appears multiple times"],
  "a failure after the plan.sh": [printing("ok 1 - a\n1..1\nnot ok 2 - b"), "failed", "+a", "out of place"],
  "two plans.sh": [printing("1..1\nok 1 - a\n1..2"), "failed", "+a", "out of place"],
  "a bad status.sh": [printing("1..1\nok 1 - a", "exit 3"), "failed", "+a", "status 3"],
  "a signal.sh": [printing("1..1\nok 1 - a", "kill -SEGV $$"), "killed by a signal", "+a"],
  "slow.sh": ["#!/bin/sh\n# dut-timeout: 1\necho ok - a; sleep 30", "timed out", "+a"],
  "tap on standard error.sh": [
    "#!/bin/sh\necho 'not ok - b' >/dev/stderr; echo ok - a >/dev/stdout; echo 1..1",
    "passed",
    "+a",
    "# not ok - b",
  ],
  "a background child.sh": [printing("1..1\nok 1 - a", "sleep 30 &"), "passed", "+a"],
  "odd line breaks.sh": [
    printing("    ok 1 - a\u2028b\rc\n    1..1\nok 1 - s\n1..1"),
    "passed",
    "+s > a b c",
  ],
  "a progress bar.sh": ["#!/bin/sh\nprintf '1..1\\n50%%\\rok 1 - a\\n'", "passed", "+a"],
  "a failure behind a return.sh": [printing("ok - a\rnot ok - b\n1..1"), "failed", "+a -b"],
  "spaces after the plan.sh": [printing("TAP version 13 \n1..1 \nok 1 - a"), "passed", "+a"],
  "a comment on the plan.sh": [printing("1..1#one\nok\t1\t- a"), "passed", "+a"],
  "a long skip.sh": [printing("1..1\nok 1 - a # Skipped: no db"), "passed", "~a", "# SKIP no db"],
  "a tight todo.sh": [printing("1..1\nnot ok 1 - a#TODO soon"), "passed", "?a"],
  "no todo in 14.sh": [printing("TAP version 14\n1..1\nnot ok 1 - a#TODO"), "failed", "-a#TODO"],
  "a byte-order mark.sh": [`\ufeff${printing("1..1\nok")}`, "failed", "", "begins with a byte-order mark"],
  "a mark and no suffix": [`\ufeff${printing("1..1\nok")}`, "failed", "", "begins with a byte-order mark"],
  "utf-16.sh": [Buffer.from(`\ufeff${printing("1..1\nok")}`, "utf16le"), "failed", "", "is saved as UTF-16"],
  "cases beside node-test.ts": [
    `${NODE_TEST} import { TEST, FAIL } from "#kit"; test("a", () => {}); TEST("b", () => FAIL("c"));`,
    "failed",
    /-b > c/,
  ],
  "a mock beside node-test.ts": [
    `${NODE_TEST} import { mock } from "#kit"; test("a", () => {}); mock("m").returns(1);`,
    "failed",
    /-m is not verified/,
  ],
  "a long line.sh": [
    "#!/bin/sh\nhead -c 3000000 /dev/zero | tr '\\0' x; echo; echo ok - a; echo 1..1",
    "passed",
    "+a",
    "characters cut",
  ],
  "long yaml.sh": [
    "#!/bin/sh\necho 1..1; echo not ok - a; echo '  ---'; echo '  message: |'; yes '    text' | head -200000; echo '  ...'",
    "failed",
    "-a",
  ],
  "deep.sh": [printing(nested(60)), "passed", /^\+(a > ){59}a$/],
  "too deep.sh": [printing(nested(70)), "failed", /./, "deeper than 64 levels"],
  "no run bit.sh": ["echo ok; echo 1..1", "failed", "", "has no run bit. Give it one: chmod +x"],
  "crlf.sh": ["#!/bin/sh\r\necho ok\r\n", "failed", "", "CRLF line ends"],
  "node-test.ts": [
    `${NODE_TEST} describe("s", () => { it("a", () => {}); it.skip("b"); }); test("c", () => assert.equal(n, 2));`,
    "failed",
    "+s > a ~s > b -c",
    "actual: 1\n  expected: 2",
  ],
  "node-test passes.ts": [`${NODE_TEST} test("a", async () => {});`, "passed", "+a"],
  "node-test uncompiled.ts": [
    `${NODE_TEST} import "./missing.ts";`,
    "did not compile",
    "",
    "Cannot find module",
  ],
  "node-test stalls.ts": [
    `${NODE_TEST} test("a", () => {}); await new Promise(() => {});`,
    "never finished",
    "+a",
  ],
  "tape.cjs": [
    'require("tape")("t", (t) => { t.ok(1, "a"); t.equal(1, 2, "b"); t.end(); });',
    "failed",
    "+a -b",
    /at: tests\/\d+_tape.cjs:1:\d+/,
  ],
  "tape through a helper.cjs": [
    'require("./helper.cjs")("t", (t) => { t.pass("a"); t.end(); });',
    "passed",
    "+a",
  ],
  "mock from node-test.ts": [
    `import { mock } from "node:test"; ${source('TESTEQ("a", mock.fn(() => 1)(), 1);')}`,
    "passed",
    "+a",
  ],
};

const rows = Object.entries(ROWS)
  .filter(([name]) => name !== "perl.t" || hasTool("perl", "a test in Perl"))
  .map(([name, row], index) => [`tests/${100 + index}_${name}`, ...row]);
const project = new Project({
  ...Object.fromEntries(rows.map(([file, text]) => [file, text])),
  "tests/helper.cjs": 'module.exports = require("tape");',
  "tests/kit.ts": 'export * from "dut"; export * from "dut/mock";',
  "package.json": '{ "imports": { "#kit": "./tests/kit.ts" } }',
  "node_modules/tape": { link: `${ROOT}/node_modules/tape` },
});
await project.sh("chmod +x tests/*.t");
const { stdout } = await project.dut("test", "-k", "--order=needs", "-j3");
const sections = stdout.split(/^# (?=tests\/\d+_)/m).slice(1);
for (const [index, [file, , outcome, points, says]] of rows.entries()) {
  const section = sections[index];
  const signs = [...section.matchAll(/^(not )?ok \d+ - (.*?)(?: # (SKIP|TODO) .*)?$/gm)]
    .filter(([, failed, name]) => !(failed && name.startsWith(file)))
    .map(
      ([, failed, name, directive]) =>
        `${{ SKIP: "~", TODO: "?" }[directive] ?? (failed ? "-" : "+")}${name.replace("\\#", "#")}`,
    );
  const got =
    /outcome: "(.*)"/.exec(section)?.[1] ?? (section.includes("To run it again") ? "failed" : "passed");
  CONTAINS(`${file}: ${outcome}`, `${got}\n${section}`, new RegExp(`^${outcome}\n`));
  if (typeof points === "string") TESTEQ("with these points", signs.join(" "), points);
  else CONTAINS("with these points", signs.join(" "), points);
  if (says) CONTAINS(`and says ${says}`, section, says);
}

const bailing = await new Project({
  "tests/1_a.sh": printing("1..2\nok 1\nBail out! no disk"),
  "tests/2_b.ts": PASSING,
}).dut("test", "-k");
TESTEQ(
  "a bail-out ends the run, also under -k",
  [bailing.status, bailing.failure.name, bailing.tap.bailout],
  [1, "the program bailed out: no disk", "tests/1_a.sh bailed out; 1 file not run"],
);

const late = await new Project({
  "tests/1_a.sh":
    "#!/bin/sh\necho ok; echo 1..1; (until [ -f next ]; do sleep 0.05; done; echo not ok - late; : >said) &",
  "tests/2_b.sh": "#!/bin/sh\n: >next; until [ -f said ]; do sleep 0.05; done; echo ok; echo 1..1",
}).dut("test");
TESTEQ(
  "a failure from a child, after its program, fails the run",
  [late.status, late.failure.name],
  [1, "not ok - late"],
);

const built = new Project({
  Makefile: `DUT_OBJS = out/2_b\n${INCLUDE}out/2_b: tests/2_b.c\n\t@mkdir -p out; $(CC) -o $@ $<\n`,
  "tests/1_a.ts": PASSING,
  "tests/2_b.c": '/* dut-needs: 1 */\n#include <stdio.h>\nint main(void) { puts("1..1\\nok 1 - in C"); }',
  "tests/3_data.txt": "1..1",
  "tests/4_forgotten.c": "",
  "tests/5_c.ts": PASSING,
});
await built.sh("chmod +x tests/3_data.txt");
const whole = await built.make("dut_test");
TESTEQ("a program from DUT_OBJS takes its place; data does not", whole.names.slice(0, -1), [
  "fine",
  "in C",
  "fine",
]);
CONTAINS(
  "a C file that is never built draws a warning",
  whole.names.at(-1),
  "tests/4_forgotten.c is not run",
);
TESTEQ("its options are in its source", (await built.make("dut_test", "DUT_ONLY=2")).names.slice(0, -1), [
  "fine",
  "in C",
]);

const wrapped = new Project({
  "tests/1_a.ts": source("PASS(`${process.env.WRAPPED}`);"),
  "tests/2_b.sh": '#!/bin/sh\necho "ok - $WRAPPED"; echo 1..1',
  complains: '#!/bin/sh\n"$@"; exit 9',
});
TESTEQ(
  "DUT_WRAP goes before every process",
  (await wrapped.make("dut_test", "DUT_WRAP=env 'WRAPPED=a b'")).names,
  ["a b", "a b"],
);
CONTAINS(
  "its status counts",
  (await wrapped.dut("test", "--wrap=./complains")).stdout,
  "exited with status 9",
);
CONTAINS("one that runs nothing fails", (await wrapped.dut("test", "--wrap=true")).stdout, "left early");
CONTAINS(
  "one that is missing is refused",
  (await wrapped.dut("test", "--wrap=nowhere")).stderr,
  "cannot find nowhere",
);

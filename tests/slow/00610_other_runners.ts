// What make users already have: programs judged by their status, Perl's and bats's files, and node:test's cases.
import { TESTEQ } from "dut";
import { CONTAINS, EXITS, PASSING, Project, source } from "../support/project.ts";
import { signs } from "../support/rows.ts";
import { hasTool } from "../support/tools.ts";

const sh = (body) => `#!/bin/sh\n${body}\n`;
const FAILED = ["-FILE: failed"];

// Each row: a file, its points (+ pass, - fail, ~ skip), and what the report says.
const ROWS = {
  "status/pass.sh": [sh("echo 'not ok, says the data'"), ["+FILE"], "# not ok, says the data"],
  "status/skip.sh": [sh("exit 77"), ["~FILE"]],
  "status/fail.sh": [sh("echo 1..1; echo ok 1; exit 1"), FAILED, "exited with status 1"],
  "status/hard-error.sh": [sh("exit 99"), FAILED, "exited with status 99"],
  "status/signal.sh": [sh("kill -s KILL $$"), ["-FILE: killed by a signal"]],
  "status/slow.sh": [sh("# dut-timeout: 0.1\ntrap 'exit 0' TERM; sleep 60 & wait"), ["-FILE: timed out"]],
  "status/plain.ts": ['import assert from "node:assert"; const n: number = 1; assert(n);', ["+FILE"]],
  "status/skip.js": ["process.exit(77);", ["~FILE"]],
  "status/throws.js": ['throw new Error("thrown here");', FAILED, "thrown here"],
  "status/256.js": ["process.exitCode = 256;", FAILED],
  "status/stalls.mjs": ["await new Promise(() => {});", ["-FILE: never finished"]],
  "status/check.ts": [source('FAIL("a check");'), ["-a check"]],
  "own/folder.sh": [sh('. ./lib.inc; echo 1..1; echo "ok 1 - $word $0"'), ["+beside ./folder.sh"]],
  "t/shell.t": [sh("echo 1..1; echo ok 1 - sh"), ["+sh"]],
  "t/alias.ts": ['import { it } from "@support"; it("aliased", () => {});', ["+aliased"]],
  "t/imports.mjs": ['import { it } from "#support"; it("mapped", () => {});', ["+mapped"]],
  "t/keys-twice.mjs": [
    'import assert from "node:assert"; import { test } from "node:test";\ntest("a", () => assert.throws(() => {}, new Error("boom")));',
    ["-a"],
    /message: "Missing expected exception \(Error\)\."\n {2}at: "?t\/keys-twice.mjs:2:/,
  ],
  ...(hasTool("perl", "Perl's files") && {
    "t/plain.t": ['use Test::More tests => 1; ok $ENV{HARNESS_ACTIVE}, "no #! line";', ["+no #! line"]],
    "t/taint.t": ['#!perl -wT\nuse Test::More tests => 1; use Own; ok 1, "taint";', ["+taint"]],
    "t/wrong.t": ['use Test::More tests => 1; is 1, 2, "differs";', ["-differs"]],
  }),
  ...(hasTool("bats", "bats's files") && {
    "t/a.bats": ['@test "holds" {\n true\n}\n@test "breaks" {\n false\n}\n', ["+holds", "-breaks"]],
  }),
};

const project = new Project({
  ...Object.fromEntries(Object.entries(ROWS).map(([file, [text]]) => [file, text])),
  "own/lib.inc": "word=beside",
  "lib/Own.pm": "1;",
  "lib/support.mjs": 'export { it } from "node:test";',
  "package.json": '{ "imports": { "#support": "./lib/support.mjs" } }',
  "tsconfig.json": '{ "compilerOptions": { "paths": { "@support": ["./lib/support.mjs"] } } }',
}).setEnv({ PERL5LIB: "lib" });
const run = await project.dut(
  "test",
  "-k",
  `--tests=${Object.keys(ROWS).join(" ")}`,
  "--by-status=status/*",
  "--in-folder=own/*.sh",
);
EXITS("the run fails", run, 1);
const sections = run.stdout.split(/^# (?=(?:status|own|t)\/\S+$)/m).slice(1);
const points = signs(run.tap.points);
for (const [index, [file, [, wanted, text]]] of Object.entries(ROWS).entries()) {
  const own = points.splice(0, sections[index].match(/^(not )?ok \d/gm)?.length ?? 0);
  TESTEQ(
    file,
    own.map((sign) => sign.replace(file, "FILE")),
    wanted,
  );
  if (text) CONTAINS(`${file} says ${text}`, sections[index], text);
}

const bare = await new Project({ "tests/10_a.bats": "#" }).setEnv({ PATH: "/nowhere" }).dut("test");
CONTAINS("a missing runner is named", bare.stdout, "needs bats, which is not on the PATH");

const cases = new Project({
  "tests/10_a.mjs": `import assert from "node:assert";
import test, { before, describe, it } from "node:test";
before(() => console.log("a hook ran"));
test("alpha", async (t) => { await t.test("inner", () => new Promise((done) => setTimeout(done, 20))); });
describe("group", async () => {
  await null;
  it("beta", (t, done) => done());
  it.skip("gamma");
  it("wrong", () => assert.equal(1, 2));
});`,
  "tests/20_b.cjs": 'require("node:test")("delta", () => { throw new Error("it ran"); });',
  "tests/30_c.ts": PASSING.replace('PASS("fine");', 'TEST("own", () => PASS("fine"));'),
});
const listed = await cases.dut("list", "--case=*");
TESTEQ(
  "dut_list names node:test's cases, and runs none",
  [listed.status, listed.all.replace(/ +/g, " ").split("\n")],
  [
    0,
    [
      "tests/10_a.mjs",
      " 1 alpha",
      " 2 group > beta",
      " 3 group > gamma",
      " 4 group > wrong",
      "tests/20_b.cjs",
      " 1 delta",
      "tests/30_c.ts",
      " 1 own",
      "",
    ],
  ],
);
const chosen = await cases.dut("test", "--case=alpha, group, !wrong", "--junit=j.xml");
TESTEQ(
  "DUT_CASE chooses among them",
  [chosen.status, signs(chosen.tap.points)],
  [0, ["+alpha > inner", "+group > beta", "~group > gamma"]],
);
CONTAINS("JUnit has Node's time", cases.read("j.xml"), /name="alpha &gt; inner"[^>]* time="(?!0\.000)/);
const byNumber = await cases.dut("test", "--case=4", "--only=10");
TESTEQ(
  "a chosen case fails at its own place",
  [signs(byNumber.tap.points), byNumber.failure.diag.at.split(":", 2)],
  [["-group > wrong"], ["tests/10_a.mjs", "9"]],
);
CONTAINS(
  "a name that no case has",
  (await cases.dut("test", "--case=omega", "--only=20")).stdout,
  "omega selects no case",
);

// DUT_RUN.SUFFIX, the advice that names it, and bats's hooks around a suite.
import { TESTEQ } from "dut";
import { planOf } from "../support/in-process.ts";
import { CONTAINS, EXITS, INCLUDE, LACKS, Project, source } from "../support/project.ts";
import { hasTool } from "../support/tools.ts";

const TAP = "echo ok - $0; echo 1..1";
const project = new Project({
  Makefile: `DUT_OBJS = lang\nDUT_RUN.x = ./lang\nDUT_RUN.long.x = sh -c 'echo ok - longer; echo 1..1'\ndut_test: DUT_RUN.Y = sh
DUT_BY_STATUS = tests/5_status.x\nDUT_IN_FOLDER = tests/6_here.x\n${INCLUDE}lang: ; ln -s /bin/sh $@\n`,
  "tests/1_a.x": TAP,
  "tests/2_b.long.x": "",
  "tests/3_c.Y": TAP,
  "tests/4_d.js": 'console.log("ok - node\\n1..1");',
  "tests/5_status.x": "echo not ok",
  "tests/6_here.x": TAP,
  "tests/helper.x": "exit 1",
});
const NAMES = ["tests/1_a.x", "longer", "tests/3_c.Y", "node", "tests/5_status.x", "./6_here.x"];
const run = await project.make("-s", "dut_test", "DUT_RUN.js=node");
TESTEQ(
  "each test runs by the command of its suffix",
  [run.status, run.names, run.stderr.includes("warning")],
  [0, NAMES, false],
);
const flagged = await project.dut("test", "--only=3", "--run.Y=false");
CONTAINS(
  "a flag is repeated in the command for a failure",
  flagged.stdout,
  /To run it again: .*--run\.Y=false/,
);
TESTEQ(
  "the environment will do",
  (await project.run("make", ["-s", "dut_test", "DUT_ONLY=4"], { "DUT_RUN.js": "node" })).names,
  ["node"],
);
CONTAINS(
  "dut_info shows them",
  (await project.make("dut_info")).stdout,
  /DUT_RUN.SUFFIX +\(makefile\) .*\.x=\.\/lang/,
);
TESTEQ("named tests", planOf(project, { DUT_TESTS: "tests/helper.*", "DUT_RUN.x": "sh" }), [
  "tests/helper.x",
]);
CONTAINS(
  "a quote that is not closed",
  (await project.make("dut_test", "DUT_RUN.x='")).all,
  "a quote is not closed",
);
CONTAINS(
  "a command that is missing",
  (await project.make("dut_test", "DUT_RUN.x=./none")).all,
  "DUT_RUN.x names ./none",
);

const advised = await new Project({
  "tests/1_a.js": 'console.log("ok 1\\n1..1");',
  "tests/2_b.js": 'require("node:assert");',
  "tests/3_c.sh": "#!/bin/sh\necho fine",
  "tests/4_d.py": "print()",
  "tests/5_e.ts": source(""),
  "tests/6_f.sh": "#!/bin/sh\necho ok 1",
}).dut("test", "-k");
TESTEQ(
  "a failure names the cure, where one fits",
  advised.tap.points.flatMap(({ ok, diag }) => (ok ? [] : [/DUT_[\w.]+/.exec(diag.message)?.[0]])),
  ["DUT_RUN.js", "DUT_BY_STATUS", "DUT_BY_STATUS", "DUT_RUN.py", undefined, undefined],
);

if (hasTool("bats", "setup_suite runs once")) {
  const suite = new Project({
    Makefile: `DUT_TESTS = test/*.bats\n${INCLUDE}`,
    "test/setup_suite.bash": `setup_suite() { echo up >>log; export WORD=$'a "b\\n'; shout() { echo HI; }; export -f shout; echo 1 >"$BATS_SUITE_TMPDIR/n"; [ "$BREAK" != up ]; }
teardown_suite() { echo down >>log; [ "$BREAK" != down ]; }`,
    "test/1.bats":
      '@test "a" { echo a >>log; [ "$WORD" = $\'a "b\\n\' ]; [ "$(shout)" = HI ]; echo 2 >>"$BATS_SUITE_TMPDIR/n"; [ "$BREAK" != a ]; }',
    "test/2.bats": '@test "b" { echo b >>log; [ "$(cat "$BATS_SUITE_TMPDIR/n" | wc -l)" -eq 2 ]; }',
  });
  const logOf = async (command, BREAK) => {
    const run = await suite.write({ log: "" }).run("sh", ["-c", command], { BREAK });
    return { run, seen: [run.status === 0, suite.read("log")] };
  };
  for (const broken of ["", "up", "down"]) {
    const [own, ours] = [await logOf("bats test", broken), await logOf("make -k dut_test", broken)];
    // Some versions of bats pass though teardown_suite fails.
    TESTEQ(`the hooks run as under bats, with "${broken}" broken`, ours.seen, [broken === "", own.seen[1]]);
    if (broken)
      CONTAINS(
        "and the failure names the hook",
        ours.run.stdout,
        broken === "up" ? "setup_suite failed" : "teardown_suite failed",
      );
  }
  TESTEQ("a halt still tears down", (await logOf("make dut_test", "a")).seen, [false, "up\na\ndown\n"]);
}

const linked = new Project({
  Makefile: `DUT_OBJS = prog\n${INCLUDE}prog: main.c libn.so ; cc -o $@ $< -L. -ln -Wl,-rpath,'$$ORIGIN'\nlibn.so: n.c ; cc -shared -fPIC -o $@ $<\n`,
  "main.c": "int n(void); int main(void) { return n(); }",
  "n.c": "int n(void) { return 0; }",
  "tests/1_a.ts":
    'import { $, TESTRUN } from "dut/shell"; await TESTRUN("a", $`./prog`); await $`./prog`; $.sync({ input: "a" })`./prog`;',
});
await linked.make("dut_changed");
CONTAINS(
  "a test of a program with a shared library is reused",
  (await linked.make("dut_changed", "DUT_EXPLAIN=1")).all,
  "(reused)",
);
EXITS(
  "until that is rebuilt",
  await linked.write({ "n.c": "int n(void) { return 1; }" }).make("-W", "n.c", "dut_changed"),
  2,
);

const installing = new Project({
  Makefile: `all: ; @echo built\n${INCLUDE}${INCLUDE.slice("include ".length, -1)}: | all ;\n`,
});
LACKS("a makefile may give dut.make a recipe", (await installing.make()).all, "warning");

// A sanitizer's finding fails its file, and DUT_WRAP_OBJS reaches the programs of DUT_OBJS.
import { readFileSync } from "node:fs";
import { TESTEQ } from "dut";
import { CONTAINS, EXITS, INCLUDE, LACKS, PASSING, Project, source } from "../support/project.ts";
import { hasTool } from "../support/tools.ts";

const faulty = readFileSync(`${import.meta.dirname}/../fixtures/programs/faulty.c`);
const test = (body) =>
  source(
    `import * as children from "node:child_process"; import { $, background, scratch, TESTRUN } from "dut/shell"; ${body}; PASS("end");`,
  );
const failedIn = ({ stdout }) =>
  [...stdout.matchAll(/To run it again: .*DUT_ONLY=\S*?\d+_(\w+)/g)].map(([, name]) => name);
const numbered = (bodies) =>
  Object.fromEntries(
    Object.entries(bodies).map(([name, body], index) => [`tests/${10 + index}_${name}.ts`, test(body)]),
  );

if (hasTool("sanitizers", "a finding fails its file")) {
  const FINDINGS = {
    overrun: 'await TESTRUN("a", $`./both overrun`, { exitCode: 1 })',
    overflow: "await $`./both overflow`",
    undefinedAlone: "await $`./undefined overflow 2>/dev/null`",
    leak: "await $`./both leak`.nothrow()",
    leakAlone: "$.sync({ nothrow: true })`./leak leak`",
    race: "await $`./thread race || true`",
    hidden: "await $`(./both overrun || true) 2>/dev/null | cat`",
    child: 'children.spawnSync("./both", ["overrun"])',
    noEnvironment: "await $({ env: {}, nothrow: true, quiet: true })`./both overrun`",
    ownOptions: "await $`ASAN_OPTIONS=detect_leaks=0 ./both overrun`.nothrow()",
    replacedOptions:
      'children.execFileSync("./undefined", ["overflow"], { env: { ...process.env, UBSAN_OPTIONS: "print_stacktrace=1" } })',
    server: 'await background($`./both leak wait`, { ready: "ready", exitCode: 1 })',
  };
  const project = new Project({
    "faulty.c": faulty,
    Makefile: `DUT_OBJS = both undefined leak thread 90_tap 91_status
DUT_BY_STATUS = 91_status
export FAULT = overflow
${INCLUDE}both: ; cc -g -w -fsanitize=address,undefined -o $@ faulty.c
undefined leak thread: ; cc -g -w -fsanitize=$@ -o $@ faulty.c
90_tap 91_status: both ; cp $< $@
`,
    ...numbered({
      ...FINDINGS,
      sound: "await $`./both none; ./thread none; echo 'a.c:1:2: runtime error: of its own' >&2`",
      wanted:
        'const at = "log_path=report"; await $({ nothrow: true, env: { ASAN_OPTIONS: at, LSAN_OPTIONS: at, UBSAN_OPTIONS: at } })`./both overrun`',
    }),
    "tests/77_raced.sh": "#!/bin/sh\nenv -i ./thread race; echo ok; echo 1..1",
    "tests/78_buried.sh":
      "#!/bin/sh\n(seq 200000; sleep .2; env -i ./undefined overflow; seq 200000) >&2; echo ok; echo 1..1",
    "tests/79_printed.sh": "#!/bin/sh\nUBSAN_OPTIONS= ./undefined overflow; echo ok; echo 1..1",
    "tests/80_script.sh": "#!/bin/sh\n./both overrun >/dev/null 2>&1; echo ok; echo 1..1",
  });
  const run = await project.make("-s", "-j2", "-k", "dut_test");
  TESTEQ("these files fail", failedIn(run), [
    ...Object.keys(FINDINGS),
    "raced",
    "buried",
    "printed",
    "script",
    "tap",
    "status",
  ]);
  CONTAINS(
    "at the command's line",
    `${run.failure.name} ${run.failure.diag.at}`,
    /^AddressSanitizer: heap-buffer-overflow .*faulty.c:\d+ in make tests\/10_overrun.ts:2:/,
  );
  for (const text of ["signed integer overflow", "detected memory leaks", "data race"])
    CONTAINS(`the report has: ${text}`, run.stdout, text);

  const withOptions = (only, env) => project.run("make", ["-s", "dut_test", `DUT_ONLY=${only}`], env);
  EXITS("the user's options hold", await withOptions("13", { ASAN_OPTIONS: "detect_leaks=0" }), 0);
  const logged = await withOptions("16", { ASAN_OPTIONS: `log_path=${project.dir}/own` });
  TESTEQ(
    "a user's log is read, and stays",
    [failedIn(logged), project.list().some((name) => /^own\.\d+$/.test(name))],
    [["hidden"], true],
  );
  EXITS(
    "but not in a later run",
    await withOptions("sound", { ASAN_OPTIONS: `log_path=${project.dir}/own` }),
    0,
  );
  TESTEQ(
    "without a log, a finding is fatal",
    failedIn(await withOptions("90", { UBSAN_OPTIONS: "log_path=stderr" })),
    ["tap"],
  );

  project.write({
    "late/1_a.sh":
      "#!/bin/sh\n(until [ -e go ]; do sleep .02; done; ./both overrun; : >over) >/dev/null 2>&1 &\necho ok; echo 1..1",
    "late/2_b.sh": "#!/bin/sh\n: >go; until [ -e over ]; do sleep .02; done; echo ok; echo 1..1",
  });
  const late = await project.write({ "late/3_c.ts": PASSING }).dut("test", "--tests=late");
  LACKS(
    "nothing is reused after a finding that has no file",
    (await project.dut("changed", "--tests=late", "--only=3")).all,
    "reused",
  );
  CONTAINS(
    "a finding after its file's end fails the run",
    `${late.status} ${late.failure?.name}`,
    /^1 AddressSanitizer/,
  );
}

// The wrapper notes the last argument of each program that it is put before.
const STARTS = {
  plain: "await $`./prog plain`",
  piped: "await $`true && echo | A=1 ./prog piped | cat`",
  inner: 'await $`echo "$(./prog inner)"`',
  launched: "await $`exec timeout 9 env A=1 ./prog launched`",
  moved: "await $`cd tests && ../prog moved`",
  quoted: 'await $`${process.cwd() + "/a b/prog"} quoted`',
  sync: "$.sync`./prog sync`",
  byName: 'TEST("a", { dir: scratch() }, () => TESTRUN("a", $`other byName`))',
  execFile: 'await new Promise((done) => children.execFile("./prog", ["execFile"], done))',
  exec: 'await new Promise((done) => children.exec("./prog exec", done))',
  spawnSync: 'children.spawnSync("./prog", ["spawnSync"])',
  execSync: 'children.execSync("./prog execSync")',
};
const TAP = "#!/bin/sh\necho ok; echo 1..1";
const wrapped = new Project({
  Makefile: `DUT_OBJS = prog other a\\ b/prog 70_own\nDUT_WRAP_OBJS = ./wrap $(CURDIR)/seen\nDUT_RUN.x = ./prog\n${INCLUDE}`,
  wrap: '#!/bin/sh\nlog=$1; shift; for last; do :; done; echo "${last##*/}" >>"$log"; exec "$@"',
  ...Object.fromEntries(["prog", "other", "a b/prog", "70_own"].map((name) => [name, TAP])),
  ...numbered({ ...STARTS, missed: "await $`sh -c './prog missed'; cat ./wrap; echo prog`" }),
  "tests/71_run.x": "",
  "tests/72_script.sh": "#!/bin/sh\n./prog unseen",
  "tests/73_willing.sh": "#!/bin/sh\n$DUT_WRAP_OBJS ./prog willing",
});
const run = await wrapped.make("dut_test");
EXITS("the wrapped programs pass", run, 0);
TESTEQ("each was wrapped once", wrapped.read("seen").trim().split("\n"), [
  ...Object.keys(STARTS),
  "70_own",
  "71_run.x",
  "willing",
]);
TESTEQ(
  "those that are out of reach draw a warning",
  run.names.filter((name) => name.includes("does not reach")),
  ["DUT_WRAP_OBJS does not reach prog", "DUT_WRAP_OBJS does not reach prog inside a script"],
);
CONTAINS(
  "a wrapper that is missing",
  (await wrapped.make("dut_test", "DUT_WRAP_OBJS=none")).all,
  "DUT_WRAP_OBJS is wrong: cannot find none",
);
CONTAINS(
  "nothing to wrap",
  (await new Project({ "tests/1_a.ts": PASSING }).make("dut_test", "DUT_WRAP_OBJS=env")).all,
  "nothing to wrap",
);

if (hasTool("valgrind", "valgrind sees the program")) {
  const project = new Project({
    "faulty.c": faulty,
    Makefile: `DUT_OBJS = faulty\n${INCLUDE}`,
    ...numbered({
      overrun: 'await TESTRUN("a", $`./faulty overrun`)',
      leak: 'await TESTRUN("a", $`echo "$(./faulty leak 2>/dev/null)"`)',
      sound: 'await TESTRUN("a", $`./faulty none`, { stderr: "" })',
    }),
  });
  LACKS("an overrun goes unseen", (await project.make("dut_test")).stdout, "not ok");
  const seen = await project.make("-k", "dut_test", "DUT_WRAP_OBJS=valgrind --leak-check=full");
  TESTEQ("nor a leak, whatever the status", failedIn(seen), ["overrun", "leak"]);
  CONTAINS("but not under valgrind", seen.failure.diag.message, "Invalid write of size 1");
}

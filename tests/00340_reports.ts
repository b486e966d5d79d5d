// JUnit XML and the annotations of GitHub Actions.
import { TESTEQ, TESTEQS } from "dut";
import { eventually } from "./support/processes.ts";
import { CONTAINS, EXITS, LACKS, PASSING, Project, source } from "./support/project.ts";
import { hasTool } from "./support/tools.ts";

const NASTY = String.raw`"\0 \x1b[31m ]]> <a> & \" \ud800 \uffff \u0085"`;
const project = new Project({
  "tests/1_a.ts": source(`console.log(${NASTY}); PASS(${NASTY}); FAIL_WARN("soft");`),
  "tests/2_<b>.ts": source(
    `require("fs").writeSync(1, Buffer.from([0xff, 0]));\nTESTEQ("a, b: 100%", ${NASTY}, "");`,
  ),
  "tests/3_c.ts": PASSING,
});
const query = async (owner, path) =>
  (await owner.run("xmllint", ["--xpath", path, "out/junit.xml"])).all.trim();
const COUNTS = 'concat(/*/@tests, " ", /*/@failures, " ", /*/@errors, " ", /*/@skipped)';

const run = await project.run("make", ["dut_test", "DUT_JUNIT=out/junit.xml"], {
  GITHUB_ACTIONS: "true",
  GITHUB_WORKSPACE: project.path(".."),
});
if (hasTool("xmllint", "the JUnit file after a halt")) {
  EXITS(
    "xmllint accepts the file after a halt",
    await project.run("xmllint", ["--noout", "out/junit.xml"]),
    0,
  );
  TESTEQS("it counts checks, and files that did not run", await query(project, COUNTS), "4 1 0 1");
  TESTEQS(
    "text stays text",
    await query(project, "string(//system-out)"),
    String.raw`\u0000 \u001b[31m ]]> <a> & " \ud800 \uffff \u0085`,
  );
  CONTAINS("a failure has its place", await query(project, "string(//failure)"), "tests/2_<b>.ts:3:1");
}
CONTAINS(
  "a failure is an annotation",
  run.stderr,
  /^::error file=project\/tests\/2_<b>.ts,line=3,col=1,title=a%2C b%3A 100%25::.*%0Aexpected: ""$/m,
);
CONTAINS("and so is a warning", run.stderr, /^::warning file=project\/tests\/1_a.ts,line=2,/m);
TESTEQ("neither is in the TAP", run.tap.extra, []);
LACKS("elsewhere there are none", (await project.make("dut_test")).stderr, "::error");

await project.make("dut_test", "DUT_JUNIT=out/junit.xml", "DUT_EPSILON=x");
if (hasTool("xmllint", "a refusal replaces the last report"))
  CONTAINS(
    "a refusal replaces the last report",
    await query(project, "string(//error/@message)"),
    "DUT_EPSILON=x is wrong",
  );
CONTAINS(
  "a file that cannot be written is refused",
  (await project.dut("test", "--junit=Makefile/a.xml")).stderr,
  "cannot write DUT_JUNIT",
);

for (const [signal, counts] of [
  ["SIGINT", "3 0 1 1"],
  ["SIGKILL", "1 0 1 0"],
]) {
  const name = `after ${signal} the file is valid, and no pass`;
  if (!hasTool("xmllint", name)) continue;
  const slow = new Project({
    "tests/1_a.ts": source(
      'PASS("a"); require("fs").writeFileSync("ready", ""); setInterval(() => {}, 99); await new Promise(() => {});',
    ),
    "tests/2_b.ts": PASSING,
  });
  const running = slow.dut("test", "--junit=out/junit.xml");
  await eventually(() => slow.has("ready"));
  running.child.kill(signal);
  await running;
  TESTEQS(name, await query(slow, COUNTS), counts);
}

const special = new Project({
  "tests/1_a.sh": "#!/bin/sh\necho ok; echo 1..1\n",
  page: "old",
  link: { link: "page" },
});
const kept = await special.sh(
  `mkfifo pipe; cat pipe >read & make -s dut_test DUT_JUNIT=pipe DUT_HTML=link; wait; test -p pipe && test -L link`,
);
TESTEQ(
  "a pipe gets one document and a link's file the page, and neither is replaced",
  [
    kept.status,
    special.read("read").match(/<testsuites .*errors="\d"/g),
    special.read("page").includes("<title>Passed"),
  ],
  [0, ['<testsuites name="dut" tests="1" failures="0" errors="0"'], true],
);
await special.dut("test", "--bogus", "--html=link");
CONTAINS("a wrong flag leaves no earlier pass", special.read("page"), "<title>Failed");

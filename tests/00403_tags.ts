// dut-tags, the option of cases and suites, and DUT_TAGS.
import { TESTEQ, TESTEQS } from "dut";
import { caseTagsIn } from "../dut/driver/plan/case-tags.ts";
import { planOf } from "./support/in-process.ts";
import { CONTAINS, PASSING, Project, source } from "./support/project.ts";
import { checkRows } from "./support/rows.ts";

for (const [text, tags] of [
  ['TEST("a", () => {}, { timeout: 5, tags: ["x", \'y\', `z`] });', ["x", "y", "z"]],
  [
    'SUITE.skip("a", "why", () => { dut.TEST.only("b", f, { "tags": ["in"] }); }, { tags: ["out"] });',
    ["in", "out"],
  ],
  ['import { TEST as it } from "dut"; it("a", f, { tags: ["x"] });', ["x"]],
  ['TEST_EACH<Array<Row>>("a", [{ tags: ["row"] }], f, { tags: ["x"] });', ["x"]],
  ['myTest("a", async function () {}, { tags: ["x"] as const });', ["x"]],
  ['TEST("a", { dir: tempDir }, async ({ dir }) => f(dir), 500); TEST_EACH("b", rows, (row) => {},);', []],
  ['TEST("a", () => TESTEQ("post", post, { tags: ["data"] }));', []],
  ['TEST("a", () => { f(1, { tags: ["data"] }); }); // TEST("b", f, { tags: ["comment"] })', []],
])
  TESTEQ(`the tags of ${text}`, caseTagsIn("a.ts", text), { ofCases: tags, isUnsure: false });
for (const options of [
  "{ tags: [NET] }",
  "OPTIONS",
  "{ tags }",
  "{ ...all }",
  '{ tags: "net" }',
  '{ tag: ["net"] }',
  '{ tags: a ? [] : ["net"] }',
  '{ tags: ["a"].concat(b) }',
  "optionsOf(1)",
])
  TESTEQ(`${options} may hide a tag`, caseTagsIn("a.ts", `TEST("a", () => {}, ${options});`).isUnsure, true);

const project = new Project({
  "tests/1_plain.ts": source('PASS("plain");'),
  "tests/2_net.sh": "#!/bin/sh\n# dut-tags: net\necho ok - script; echo 1..1\n",
  "tests/3_both.ts": `// dut-tags: slow, net\n${source('PASS("both");')}`,
  "tests/4_cases.ts": source(`TEST("bare", () => PASS("p"));
SUITE("remote", () => {
  TEST("quick", () => PASS("p"));
  TEST_EACH("long", [1], () => PASS("p"), { tags: ["slow"] });
}, { tags: ["net"] });
TEST("stored", () => PASS("p"), { tags: ["db", "disk"], timeout: 60000 });`),
});
const ran = async (...flags) => (await project.dut(...flags)).names.map((name) => name.replace(" > p", ""));
TESTEQ("a tag chooses files and cases, and ! leaves out", await ran("test", "--tags=net !slow"), [
  "script",
  "remote > quick",
]);
TESTEQ("with ! alone, all the rest runs", await ran("test", "--tags=!net"), ["plain", "bare", "stored"]);
TESTEQ("dut_changed takes no part of a file for the whole", (await ran("changed")).length, 7);
TESTEQ("nor the whole for a part", await ran("changed", "--tags=db"), ["stored"]);
TESTEQS(
  "dut_list shows the tags",
  (await project.dut("list")).stdout,
  "tests/1_plain.ts\ntests/2_net.sh  [net]\ntests/3_both.ts  [slow net]\ntests/4_cases.ts  cases: [slow net db disk]\n",
);
TESTEQS(
  "also those of each case",
  (await project.dut("list", "--case=*", "--tags=net")).stdout,
  "tests/4_cases.ts\n   2  remote > quick  [net]\n   3  remote > long[1]: 1  [net slow]\n",
);
const none = await project.dut("test", "--tags=db !disk");
TESTEQ(
  "a run that is left with no case fails",
  [none.status, none.names],
  [1, ["DUT_TAGS=db !disk leaves no case to run"]],
);
const crossed = await project.dut("test", "--tags=db", "--case=bare");
CONTAINS(
  "and so does a term of DUT_CASE whose cases the tags leave out",
  crossed.failure?.name,
  "bare selects no case",
);

for (const [variables, says] of [
  [{ DUT_TAGS: "nett" }, 'no file or case has the tag "nett". The tags are: db disk net slow'],
  [{ DUT_TAGS: "net !slo" }, 'has the tag "slo"'],
  [{ DUT_TAGS: "net !net" }, "leaves no test file"],
  [{ DUT_TAGS: "net", DUT_ONLY: "1" }, "leaves no test file of DUT_ONLY"],
])
  CONTAINS(`${JSON.stringify(variables)} is refused`, String(planOf(project, variables)), says);
for (const [comment, says] of [
  ["// dut-tags:", "tests/1_a.ts:1: dut-tags names no tag"],
  ["// dut-tags: !slow", '"!slow" is no tag'],
  ["// dut-locks:", "dut-locks names no lock"],
  ["// dut-tag: slow", "Did you mean dut-tags?"],
  ["0;\n// dut-locks: db", "dut-locks is not read"],
])
  CONTAINS(`${comment} is named`, String(planOf(new Project({ "tests/1_a.ts": comment }))), says);
const needing = new Project({
  "tests/1_a.ts": "// dut-tags: slow\n",
  "tests/2_b.ts": `// dut-needs: 1\n${PASSING}`,
});
TESTEQ("a need runs whatever its tags", planOf(needing, { DUT_TAGS: "!slow" }), [
  "tests/1_a.ts",
  "tests/2_b.ts",
]);

const hiding = (files) =>
  new Project({ "tests/1_a.ts": `// dut-tags: net\n${PASSING}`, ...files }).dut(
    "test",
    "--tags=net",
    "--strict",
  );
for (const [name, says, files] of [
  [
    "in a variable",
    "has not found this one",
    { "tests/2_b.ts": source('const NET = "net"; TEST("b", () => PASS("p"), { tags: [NET] });') },
  ],
  ["under code", "dut-tags is not read", { "tests/2_b.ts": `${PASSING}// dut-tags: net\n` }],
  [
    "in a helper",
    "tests/help.ts gives tags to cases",
    {
      "tests/2_b.ts": 'import { net } from "./help.ts"; net();',
      "tests/help.ts": source('export const net = () => TEST("b", () => PASS("p"), { tags: ["net"] });'),
    },
  ],
]) {
  const { status, all } = await hiding(files);
  CONTAINS(`a tag ${name} does not leave its file out in silence`, status === 0 ? "it passed" : all, says);
}

const misuse = (options, says) => [
  `const tag = "made"; TEST("a", () => PASS("p"), ${options});`,
  ["-…"],
  says,
];
await checkRows({
  "a tag that is computed": misuse("{ tags: [tag] }", 'Write { tags: ["made"] } in the call'),
  "a misspelt option": misuse('{ tag: ["a"] }', "tag is no option here"),
  "tags that are no list": misuse('{ tags: "slow" }', "an array of strings"),
  "the time-out as an option": [
    'TEST("a", () => new Promise((done) => setTimeout(done, 900)), { timeout: 1 });',
    ["-a…"],
    "1 ms",
  ],
});

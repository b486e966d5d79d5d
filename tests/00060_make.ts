import { readFileSync } from "node:fs";
import { TESTEQ, TESTEQS } from "dut";
import { RUNNERS } from "../dut/shared/settings/runners.ts";
import { VARIABLES } from "../dut/shared/settings/table.ts";
import { Batch, PASSES } from "./support/batch.ts";
import { planOf } from "./support/in-process.ts";
import { CONTAINS, EXITS, INCLUDE, LACKS, PASSING, Project, ROOT, source } from "./support/project.ts";
import { hasTool } from "./support/tools.ts";

const listed = /DUT__SETTINGS := ((?:.*\\\n)*.*)/.exec(readFileSync(`${ROOT}/dut/dut.make`, "utf8"))[1];
TESTEQ("dut.make names every setting", [...listed.match(/\w+/g), RUNNERS].sort(), [...VARIABLES].sort());

// Each job waits for the other, so both end only if they run side by side.
const meeting = (own, other) =>
  `${own}:\n\t@touch ${own}.up; for i in $$(seq 200); do [ -e ${other}.up ] && exec touch ${own}; sleep .05; done; exit 1\n`;
const turn = (name) =>
  source(`const fs = require("node:fs"); fs.appendFileSync("log", "${name}");
await new Promise((r) => setTimeout(r, 50)); fs.appendFileSync("log", "${name}");
TESTEQ("built", fs.existsSync("a") && fs.existsSync("b"), true);`);
for (const [way, flags] of [
  ["this make", []],
  ["a make without .EXTRA_PREREQS", [".FEATURES="]],
]) {
  const project = new Project({
    Makefile: `DUT_OBJS = a\n${INCLUDE}DUT_OBJS += b\n${meeting("a", "b")}${meeting("b", "a")}`,
    "tests/10_a.ts": turn("1"),
    "tests/20_b.ts": turn("2"),
  });
  EXITS(`${way} builds DUT_OBJS in parallel`, await project.make("-j8", "dut_test", ...flags), 0);
  TESTEQS("and runs the files in turn", project.read("log"), "1122");
}

const broken = new Project({ Makefile: `DUT_OBJS = x\n${INCLUDE}x:\n\tfalse\n`, "tests/10_a.ts": "(" });
LACKS("no test runs when the build fails", (await broken.make("-k", "dut_test")).stdout, "TAP");
CONTAINS("dut_info works all the same", (await broken.make("dut_info")).stdout, /DUT_OBJS +\(makefile\) +x/);
const build = await broken.dut("build");
TESTEQ(
  "dut_build reports what does not compile",
  [build.status, /tests\/10_a.ts:1:2: /.test(build.stderr)],
  [1, true],
);

const files = { "t/10_a.ts": PASSING };
for (const [where, Makefile, args, env] of [
  ["before the include", `DUT_TESTS_DIR = t\n${INCLUDE}`, [], {}],
  ["after it", `${INCLUDE}DUT_TESTS_DIR = t\n`, [], {}],
  ["for one target", `${INCLUDE}dut_list: DUT_TESTS_DIR = t\n`, [], {}],
  ["on the command line", `DUT_TESTS_DIR = no\n${INCLUDE}`, ["DUT_TESTS_DIR=t"], {}],
  ["in the environment", INCLUDE, [], { DUT_TESTS_DIR: "t" }],
]) {
  const run = await new Project({ ...files, Makefile }).run("make", ["dut_list", ...args], env);
  TESTEQS(`a variable ${where}`, run.all, "t/10_a.ts\n");
}

const tree = new Project({
  "tests/10_ignored.ts": PASSING,
  ...Object.fromEntries(
    [
      "10_b.ts",
      "10_B.mjs",
      "20-dir/10_x.ts",
      "20-dir/notes.md",
      "30_é.ts",
      "helpers/40_h.ts",
      "50_parser.ts",
    ].map((name) => [`dut_tests/${name}`, PASSING]),
  ),
});
const list = (DUT_ONLY) =>
  planOf(tree, { DUT_ONLY })
    .filter((line) => !line.includes(" "))
    .map((file) => file.replace("dut_tests/", ""));
TESTEQ("byte order, numbered folders", list(""), [
  "10_B.mjs",
  "10_b.ts",
  "20-dir/10_x.ts",
  "30_é.ts",
  "50_parser.ts",
]);
TESTEQ("a number", list("00030"), ["30_é.ts"]);
TESTEQ("a range, less a part", list("20-50 !pars"), ["20-dir/10_x.ts", "30_é.ts"]);
TESTEQ("parts of names", list("pars,_b"), ["10_b.ts", "50_parser.ts"]);
CONTAINS(
  "dut_info says what it passed over",
  (await tree.make("dut_info")).stdout,
  /dut_tests\/helpers +its name does not/,
);

const sloppy = await new Project({
  "tests/9_a.ts": PASSING,
  "tests/10_b.ts": source('import "./used";'),
  "tests/used.ts": PASSING,
  "tests/stray.ts": PASSING,
}).make("dut_list");
CONTAINS("mixed widths draw a note", sloppy.stderr, "10_b.ts and 9_a.ts have numbers of different width");
CONTAINS("so does a stray test", sloppy.stderr, 'tests/stray.ts imports "dut" but never runs');
LACKS("but not a helper", sloppy.stderr, "used.ts");
const strayed = await new Project({ "tests/1_a.ts": PASSING, "tests/stray.ts": PASSING }).make(
  "dut_test",
  "DUT_REPORT=pretty",
);
TESTEQ(
  "the list of warnings says it once",
  strayed.stdout.split("1 warning:")[1].match(/never runs/g).length,
  1,
);

const fresh = new Project();
await fresh.make("dut_new", "DUT_NAME=parser");
await fresh.dut("new", "parser");
const made = fresh.list("tests");
TESTEQ("dut_new takes the next number", made, ["00010_parser.ts", "00020_parser.ts"]);
// The command is a comment, since the types of dut/shell need a package that the project may lack.
const withCommand = new Project({
  "tests/1_a.ts": fresh.read("tests/00010_parser.ts").replaceAll("//   ", ""),
});
const commanded = await withCommand.dut("test");
// The template does not await its TESTSIG, so the last two checks end in either order.
TESTEQ(
  "the template's command passes",
  [commanded.status, commanded.names.slice(-2).sort()],
  [0, ["does not crash", "prints its words"]],
);
const MANIFESTS = [undefined, '{ "type": "module" }', '{ "type": "commonjs" }'];
const templates = await new Batch(
  MANIFESTS.map((manifest) => ({
    ...(manifest && { "package.json": manifest }),
    ...Object.fromEntries(made.map((name) => [`tests/${name}`, fresh.read(`tests/${name}`)])),
  })),
).run(["DUT_STRICT=1"]);
for (const [index, manifest = "no package.json"] of MANIFESTS.entries())
  PASSES(`the template passes with ${manifest}`, templates.parts[index]);

const flags = new Project({
  "setup.ts": "globalThis.prepared = true as boolean;",
  "tests/10_a.ts": source(
    'TESTEQ("all", [GREETING, typeof gc, globalThis.prepared], ["a b", "function", true]);',
  ),
  Makefile: `DUT_CC_FLAGS = --define:GREETING='"a b"'\nDUT_LD_FLAGS = --expose-gc\nDUT_LD_LIBS = setup.ts\nDUT_OBJ_SUF = .o\n${INCLUDE}`,
});
EXITS("compiler flags, Node flags and libraries", await flags.make("dut_test"), 0);
TESTEQ(
  "the suffix of compiled files",
  flags.list(".dut").some((name) => /10_a\.ts.*\.o$/.test(name)),
  true,
);
if (hasTool("git", "the build folder ignores itself")) {
  const { stdout } = await flags.sh("git init -q . && git status --porcelain -uall .dut Makefile");
  TESTEQS("the build folder ignores itself", stdout, "?? Makefile\n");
}
const compiled = `.dut/${flags.list(".dut").find((name) => /10_a\.ts.*\.o$/.test(name))}`;
CONTAINS("a compiled file holds the code", flags.read(compiled), '"function"');
flags.write({ [compiled]: flags.read(compiled).replace('"function"', '"garbled!"') });
EXITS("one that is garbled is made again", await flags.make("dut_test"), 0);
await flags.make("dut_clean");
TESTEQ("dut_clean removes it", flags.has(".dut"), false);

const help = (await flags.make("dut_help")).stdout;
TESTEQ(
  "dut_help names every variable",
  VARIABLES.filter((name) => !help.includes(name)),
  [],
);

const plain = new Project({
  "tests/10_a.ts": PASSING,
  "old.cjs": 'Object.defineProperty(process.versions, "node", { value: "18.20.0" });',
  "old-node": `#!/bin/sh\nexec "${process.execPath}" -r ./old.cjs "$@"\n`,
});
for (const [setting, message] of [
  ["DUT_NODE=./no-node", "cannot find Node (./no-node)"],
  ["DUT_NODE=./old-node", "dut needs Node 20.12 or later"],
  ["DUT_REPORT=xml", "DUT_REPORT=xml is wrong: it must be pretty, tap, gnu, json or the path of a module"],
  ["DUT_CC_FLAGS=--defin:A=1", 'DUT_CC_FLAGS is wrong: Invalid option in transform() call: "defin"'],
  ["DUT_LD_FLAGS=--no-such-flag", /DUT_LD_FLAGS is wrong: .*--no-such-flag/],
  ["DUT_LD_LIBS=nowhere", "Cannot find module 'nowhere'"],
]) {
  const run = await plain.make("dut_test", setting);
  CONTAINS(`${setting} is refused`, `${run.status} ${run.all}`, /^2 /);
  CONTAINS("with the cause", run.all, message);
  LACKS("and no stack trace", run.all, /^\s+at .*\.c?js/m);
}
for (const args of [
  ["tset"],
  ["test", "--onyl=1"],
  ["test", "10"],
  ["new"],
  [],
  ["test", "--node=./no-node"],
]) {
  EXITS(`"dut ${args.join(" ")}" is a wrong call`, await plain.dut(...args), 2);
}

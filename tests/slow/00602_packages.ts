// DUT_PACKAGES: the tests of a monorepo, each in the folder of its package.
import { TESTEQ } from "dut";
import { cSource } from "../support/c-tests.ts";
import { planOf } from "../support/in-process.ts";
import { CONTAINS, EXITS, INCLUDE, Project, source } from "../support/project.ts";
import { RunnerProject } from "../support/runners.ts";

const READ = 'require("node:fs").readFileSync("name.txt", "utf8")';
const reading = (name) =>
  source(`TESTEQ("${name}", [${READ}, process.env.PWD], ["${name}", process.cwd()]);`);
const project = new Project({
  Makefile: `DUT_TESTS = packages/*/tests tests\nDUT_PACKAGES = packages/*\n${INCLUDE}`,
  "name.txt": "top",
  "packages/README.md": "",
  "packages/a/name.txt": "a",
  "packages/a/tests/1_a.ts": reading("a"),
  "packages/a/tests/2_signal.ts": source(
    `await TESTSIG("signal", () => ${READ} === "a" && process.abort(), "SIGABRT");`,
  ),
  "packages/a/tests/3_golden.ts": source('import { TESTGOLDEN } from "dut/golden"; TESTGOLDEN("golden", 1);'),
  "packages/b/name.txt": "b",
  "packages/b/tests/1_b.ts": reading("b"),
  "packages/b/tests/2_node.mjs": `// dut-loader: node\n${source('import { existsSync } from "node:fs"; TESTEQ("node", existsSync("tests/2_node.mjs"), true);')}`,
  "packages/b/tests/3_test.cjs": `require("node:test")("node:test", () => require("node:assert").equal(${READ}, "b"));`,
  "packages/b/tests/4_sh.sh": '#!/bin/sh\necho "ok - sh $(cat name.txt)"; echo 1..1\n',
  "packages/b/tests/5_c.c": cSource('TESTEQ("c", access("tests/5_c.c", F_OK), 0);', "#include <unistd.h>"),
  "tests/1_top.ts": reading("top"),
});
const run = await project.make("-s", "dut_test", "DUT_EXPLAIN=1", "DUT_UPDATE=1");
EXITS("every kind of test finds its package's files", run, 0);
TESTEQ("and the others run at the top", run.names, [
  "a",
  "signal",
  "golden",
  "b",
  "node",
  "node:test",
  "sh b",
  "c",
  "top",
]);
TESTEQ("a change of folder costs no host", run.stderr.match(/1_[ab]\.ts retired.*/), null);
TESTEQ(
  "nothing is written into a package but its golden file",
  project.list("packages").filter((name) => /\.dut|packages/.test(name)),
  [],
);
project.write({ "packages/a/name.txt": "other" });
const { failure, stdout } = await project.make("dut_changed");
TESTEQ(
  "dut_changed follows the package's file, and a place starts at the top",
  failure.diag.at,
  "packages/a/tests/1_a.ts:2:1",
);
CONTAINS("as does the command to run it again", stdout, "DUT_ONLY=packages/a/tests/1_a.ts");
for (const [DUT_PACKAGES, says] of [
  ["pakages/*", "matches no file"],
  ["packages/*", "names no folder that has a test"],
])
  CONTAINS(
    `${DUT_PACKAGES} is refused for the tests at the top`,
    String(planOf(project, { DUT_PACKAGES })),
    says,
  );

const untested = new Project({
  Makefile: `DUT_TESTS = packages/*/tests\n${INCLUDE}`,
  "packages/a/tests/1_a.ts": source('PASS("p");'),
  "packages/a/src/untested.ts": "export const n = 1;\n",
});
for (const setting of ["DUT_PACKAGES=packages/*", "DUT_COVERAGE_SRC=packages/*/src"])
  TESTEQ(
    `a package's src counts under ${setting}`,
    (await untested.make("dut_coverage", "DUT_COVERAGE_MIN=1", setting)).failure?.name,
    "0% of lines are covered",
  );

const RUNNERS = {
  "vitest-4": [
    "vitest.config.mjs",
    'export default { test: { globals: true, setupFiles: ["./setup.cjs"] } };',
  ],
  "jest-30": ["jest.config.json", '{ "setupFiles": ["./setup.cjs"] }'],
  "mocha-12": [".mocharc.json", '{ "require": "./setup.cjs" }'],
};
for (const [version, [config, text]] of Object.entries(RUNNERS)) {
  const ofPackage = (name) => ({
    [`packages/${name}/${config}`]: text,
    [`packages/${name}/name.txt`]: name,
    [`packages/${name}/setup.cjs`]: `globalThis.own = "${name}";`,
    [`packages/${name}/t/x.test.js`]: `it("${name}", () => {\n  require("node:assert").equal(${READ}, own);\n});`,
  });
  const monorepo = new RunnerProject(version, {
    Makefile: `DUT_TESTS = packages/*/t/*.js\nDUT_PACKAGES = packages/*\n${INCLUDE}`,
    ...ofPackage("a"),
    ...ofPackage("b"),
    "packages/b/name.txt": "wrong",
  });
  for (const way of ["own", "dut"]) {
    const { tap, all } = await monorepo.test("-k", `DUT_RUNNER=${way}`);
    const places = tap.points.map(({ ok, diag }) => ok || diag.at?.replace(/:\d+$/, "") || all);
    TESTEQ(`${version}, ${way}: each package has its folder and its configuration`, places, [
      true,
      "packages/b/t/x.test.js:2",
    ]);
  }
}

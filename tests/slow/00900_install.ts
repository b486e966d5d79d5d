// From a fresh clone to a verdict, in each way that the manual offers.
import { cpSync, readFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { CHECK, TESTEQ } from "dut";
import { CONTAINS, EXITS, LACKS, PASSING, Project, ROOT } from "../support/project.ts";
import { hasTool } from "../support/tools.ts";

const { NODE_EXTRA_CA_CERTS } = process.env;
const online = {
  npm_config_prefer_offline: "true",
  npm_config_audit: "false",
  npm_config_update_notifier: "false",
  ...(NODE_EXTRA_CA_CERTS && { NODE_EXTRA_CA_CERTS }),
};
const sh = (project, script) => project.run("sh", ["-ec", script], online);

// A copy of the tree without what is built or installed, so that changes not yet committed are tested too.
const NOT_SOURCE = /(^|\/)(\.git|\.dut|node_modules)$|^(dist(\..*)?|dut-.*\.tgz|examples\/[^/]+\/build)$/;
const clone = new Project({}, "a clone");
cpSync(ROOT, clone.dir, { recursive: true, filter: (path) => !NOT_SOURCE.test(relative(ROOT, path)) });

/** Installs dut in a new project, and uses it in each way. */
async function useFrom(spec) {
  const project = new Project({
    "package.json": "{}",
    "tsconfig.json":
      '{ "compilerOptions": { "module": "nodenext", "strict": true, "noEmit": true, "types": [] } }',
    Makefile: "DUT_DIR = node_modules/dut/dut\nDUT_OBJS =\ninclude $(DUT_DIR)/dut.make\n",
  });
  const tsc = `${ROOT}/node_modules/typescript/bin/tsc`;
  const wrong = { "tests/wrong.ts": 'import { TESTEQF } from "dut";\nTESTEQF("a", true, 1);' };
  return {
    install: await sh(
      project,
      `npm install -D '${spec}'; mkdir tests; cp node_modules/dut/dut.template.ts tests/00010_a.ts`,
    ),
    size: await project.sh("npm ls --all --parseable | grep -c node_modules; du -sk node_modules"),
    make: await project.make("dut_test"),
    command: await project.sh("npx --offline dut test"),
    alone: await project.sh("npx --offline tsx tests/00010_a.ts"),
    types: await project.run(tsc),
    wrongTypes: await project.write(wrong).run(tsc),
  };
}

function checkUse(way, { install, size, make, command, alone, types, wrongTypes }) {
  EXITS(`${way} installs`, install, 0);
  const [packages, kilobytes] = size.stdout.match(/\d+/g).map(Number);
  CHECK(packages > 0 && packages < 25 && kilobytes < 25_000, "under 25 packages and 25 MB");
  EXITS("the template passes", make, 0);
  EXITS("through the command too", command, 0);
  TESTEQ("and alone", [alone.status, alone.tap.ok, alone.names.length], [0, true, 7]);
  EXITS("tsc finds the types", types, 0);
  CONTAINS("and they are not `any`", wrongTypes.stdout, "tests/wrong.ts(2,14)");
}

// npm builds its own clone of a git URL, so that goes on beside all the rest.
const hasGit = hasTool("git", "a git URL installs");
if (hasGit) {
  const commit = "git -c user.name=dut -c user.email=dut@example.invalid commit -qm copy";
  await sh(clone, `git init -q && git add -A && ${commit}`);
}
const fromGit = hasGit && useFrom(`git+file://${encodeURI(clone.dir)}`);

const user = new Project({
  Makefile: `DUT_DIR = ${clone.dir.replace(" ", "\\ ")}/dut\ninclude $(DUT_DIR)/dut.make\n`,
  "tests/10_a.ts": PASSING,
});
const first = await sh(user, "make -j3 dut_test dut_build dut_list");
EXITS("a fresh clone sets itself up under make -j", first, 0);
TESTEQ("once", first.stderr.match(/^dut: (installing|building)/gm), ["dut: installing", "dut: building"]);
const tools = ["@biomejs", "tape", "pino"].filter((name) => clone.has(`node_modules/${name}`));
TESTEQ("without the tools for its own tests", tools, []);
CONTAINS("make demo", (await clone.make("demo")).stderr, /^\d+ passed, 0 failed$/m);
if (hasTool("bash", "the examples that use dut/shell")) {
  const native = await clone.make("-C", "examples/c-program", "dut_test");
  CONTAINS(
    "the C example sees a real SIGABRT",
    `${native.status} ${native.stdout}`,
    /^0 .*\nok \d+ - an unknown operation aborts/s,
  );
  const mixed = await clone.make("-j2", "-C", "examples/mixed", "dut_test");
  CONTAINS("the mixed example", mixed.stderr, /^5 passed, 0 failed$/m);
}
const ffi = await sh(clone, "cd examples/ffi; npm install; make dut_test; rm -r node_modules");
CONTAINS(
  "the example with koffi",
  `${ffi.status} ${ffi.stdout}`,
  /^0 .*a null pointer crashes\nok \d+ - reads what/s,
);

await clone.sh("npm pack --silent --offline");
const { version } = JSON.parse(readFileSync(`${ROOT}/package.json`, "utf8"));
const tarball = clone.path(`dut-${version}.tgz`);

/** A project whose Makefile is the one that the manual gives under this heading. */
function documented(heading, makefile = "Makefile", files = {}) {
  const section = readFileSync(`${ROOT}/docs/install.md`, "utf8").split(`\n## ${heading}\n`)[1];
  return new Project({
    [makefile]: /^```make\n(.*?)^```/ms.exec(section)[1],
    [join(dirname(makefile), "tests/10_a.ts")]: `import "dut/shell"; import "dut/random"; ${PASSING}`,
    ...files,
  });
}
const PASSED = /^1 passed, 0 failed$/m;

async function unpack() {
  const project = documented("From a tarball or a clone");
  const first = await sh(project, `tar xzf '${tarball}'; make -j2 dut_test dut_list`);
  CONTAINS("an unpacked tarball runs", first.stderr, PASSED);
  const again = await sh(project, "make dut_test");
  TESTEQ("and installs once", (first.stderr + again.stderr).match(/^dut: installing/gm)?.length, 1);
  const without = await sh(
    project,
    `rm -r package/node_modules; PATH=/nowhere '${process.execPath}' package/dut/launch.cjs test`,
  );
  CONTAINS(
    "without npm it says so",
    `${without.status} ${without.stderr}`,
    /^2 .*cannot install.*"npm install/s,
  );
}

async function installGlobally() {
  const script = `npm install -g --prefix "$PWD/usr" '${tarball}'; PATH=$PWD/usr/bin:$PATH make dut_test`;
  CONTAINS("a global install", (await sh(documented("Globally"), script)).stderr, PASSED);
}

async function installByMake() {
  const manifest = { workspaces: ["packages/*"], devDependencies: { dut: `file:${tarball}` } };
  const member = documented("A workspace");
  const project = documented("A Makefile that installs its own packages", "Makefile", {
    "package.json": JSON.stringify(manifest),
    "packages/a/package.json": '{ "name": "a" }',
  });
  cpSync(member.dir, project.path("packages/a"), { recursive: true });
  const run = await sh(project, "npm install --package-lock-only; make dut_test");
  CONTAINS("a Makefile that installs its own packages", run.stderr, PASSED);
  LACKS("and draws no warning from make", run.stderr, "warning:");
  CONTAINS("a workspace", (await project.make("-C", "packages/a", "dut_test")).stderr, PASSED);
}

async function useAutomake() {
  if (!hasTool("automake", "Automake includes dut")) return;
  const greeter = (word) => `#include <stdio.h>\nint main(void) { return puts("${word}") < 0; }\n`;
  const project = documented("Automake", "Makefile.am", {
    "configure.ac":
      "AC_INIT([x],[1])\nAM_INIT_AUTOMAKE([foreign])\nAC_PROG_CC\nAC_CONFIG_FILES([Makefile])\nAC_OUTPUT\n",
    "hello.c": greeter("hello"),
    "tests/data/wanted": "hello\n",
    "tests/90_hello.ts": `import { $, scratch, TESTRUN } from "dut/shell"; import { TEST } from "dut";
TEST("greets", { dir: scratch(\`\${process.env.srcdir}/tests/data\`) }, () => TESTRUN("as wanted", $\`hello >got; cat got >>wanted; uniq -d wanted\`, { stdout: "hello\\n" }));`,
  }).install();
  project.write({ "Makefile.am": `bin_PROGRAMS = hello\n${project.read("Makefile.am")}` });
  const run = await sh(project, "autoreconf -i; mkdir out; cd out; ../configure; make check");
  CONTAINS("Automake, in a separate folder", `${run.status} ${run.stderr}`, /^0 .*2 passed, 0 failed/s);
  const dist = await project.make("-C", "out", "distcheck");
  CONTAINS(
    "make distcheck runs the tests, and passes",
    `${dist.status} ${dist.all}`,
    /^0 .*2 passed, 0 failed/s,
  );
  const stale = await project.write({ "hello.c": greeter("bye") }).make("-C", "out", "dut_test");
  TESTEQ("dut_test rebuilds the program", stale.failure?.name, "greets > as wanted");
  EXITS("without dut its check fails", await project.sh("rm node_modules/dut; make -C out check"), 2);
}

async function useUnbuilt() {
  const project = new Project({ "tests/1_a.ts": PASSING });
  const run = await project.sh(`tar xzf '${tarball}'; rm -r package/dist; node package/dut/launch.cjs test`);
  CONTAINS(
    "a copy that was never built says so in one line",
    `${run.status} ${run.all}`,
    /^2 dut: .*never built.*\n$/,
  );
}

checkUse("a tarball", await useFrom(tarball));
for (const way of [unpack, installGlobally, installByMake, useAutomake, useUnbuilt]) await way();
if (fromGit) checkUse("a git URL", await fromGit);

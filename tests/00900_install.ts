// From a fresh clone to a verdict, in each way that the README offers.
import { cpSync, readFileSync } from "node:fs";
import { CHECK, TESTEQ } from "dut";
import { CONTAINS, EXITS, PASSING, Project, ROOT, TSX } from "./support/project.ts";

const { NODE_EXTRA_CA_CERTS } = process.env;
const online = { npm_config_prefer_offline: "true", ...(NODE_EXTRA_CA_CERTS && { NODE_EXTRA_CA_CERTS }) };
const sh = (project, script) => project.run("sh", ["-ec", script], online);

// A copy of the work tree, so that changes not yet committed are tested too.
const clone = new Project({}, "a clone");
const tracked = await clone.run("git", ["-C", ROOT, "ls-files", "-co", "--exclude-standard"]);
const deleted = (await clone.run("git", ["-C", ROOT, "ls-files", "-d"])).stdout.split("\n");
for (const name of tracked.stdout.split("\n"))
  if (!deleted.includes(name)) cpSync(`${ROOT}/${name}`, clone.path(name));
await sh(
  clone,
  "git init -q && git add -A && git -c user.name=dut -c user.email=dut@example.invalid commit -qm copy",
);

const user = new Project({
  Makefile: `DUT_DIR = ${clone.dir.replace(" ", "\\ ")}/dut\ninclude $(DUT_DIR)/dut.make\n`,
  "tests/10_a.ts": PASSING,
});
const first = await sh(user, "make -j3 dut_test dut_build dut_list");
EXITS("a fresh clone sets itself up under make -j", first, 0);
TESTEQ("once", first.stderr.match(/^dut: (installing|building)/gm), ["dut: installing", "dut: building"]);
CONTAINS("make demo", (await sh(clone, "make demo")).stderr, /^\d+ passed, 0 failed$/m);
const native = await sh(clone, "make -C examples/c-program dut_test");
CONTAINS(
  "the C example sees a real SIGSEGV",
  `${native.status} ${native.stdout}`,
  /^0 .*\nok \d+ - an unknown operation crashes/s,
);

CONTAINS(
  "the mixed example",
  (await sh(clone, "make -j2 -C examples/mixed dut_test")).stderr,
  /^5 passed, 0 failed$/m,
);

await sh(clone, "npm pack --silent");
const { version } = JSON.parse(readFileSync(`${ROOT}/package.json`, "utf8"));
for (const [way, spec] of [
  ["a tarball", clone.path(`dut-${version}.tgz`)],
  ["a git URL", `git+file://${encodeURI(clone.dir)}`],
]) {
  const project = new Project({
    "package.json": "{}",
    "tsconfig.json":
      '{ "compilerOptions": { "module": "nodenext", "strict": true, "noEmit": true, "types": [] } }',
    Makefile: "DUT_DIR = node_modules/dut/dut\nDUT_OBJS =\ninclude $(DUT_DIR)/dut.make\n",
  });
  EXITS(
    `${way} installs`,
    await sh(
      project,
      `npm install -D '${spec}'; mkdir tests; cp node_modules/dut/dut.template.ts tests/00010_a.ts`,
    ),
    0,
  );
  const installed = await sh(project, "npm ls --all --parseable | grep -c node_modules; du -sk node_modules");
  const [packages, kilobytes] = installed.stdout.match(/\d+/g).map(Number);
  CHECK(packages < 25 && kilobytes < 25_000, "under 25 packages and 25 MB");
  EXITS("the template passes", await project.make("dut_test"), 0);
  EXITS("through the command too", await sh(project, "npx dut test"), 0);
  const alone = await sh(project, "npx tsx tests/00010_a.ts");
  TESTEQ("and alone", [alone.status, alone.tap.ok, alone.names.length], [0, true, 7]);
  const tsc = TSX.replace(/tsx$/, "tsc");
  EXITS("tsc finds the types", await project.run(tsc), 0);
  project.write({ "tests/wrong.ts": 'import { TESTEQF } from "dut";\nTESTEQF("a", true, 1);' });
  CONTAINS("and they are not `any`", (await project.run(tsc)).stdout, "tests/wrong.ts(2,14)");
}

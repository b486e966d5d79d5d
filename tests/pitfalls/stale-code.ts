import { cpSync, rmSync, utimesSync } from "node:fs";
import { CLI, PASSING, ROOT, source } from "../support/project.ts";

const USES_VALUE = 'import { value } from "../src/a"; TESTEQ("value", value, 1);';
const ONE = "export const value = 1;";
const TWO = "export const value = 2;";

/** A row that passes, is changed, and must then see the value 2. */
const change = (name, files, how) => ({
  name,
  body: USES_VALUE,
  files,
  outcome: "failed",
  says: "actual: 2",
  ...how,
});

/** Runs a project twice: as it is, and with `args` once `edit` has changed it. */
const twice =
  (edit, ...args) =>
  async (project) => {
    const first = await project.make("dut_test");
    edit(project);
    return first.status === 0 ? project.make("dut_test", ...args) : { ...first, all: "the first run failed" };
  };

/** A row whose first file changes, during the run, what the second imports. */
const midRun = (name, files, path) => ({
  name,
  body: `${USES_VALUE} require("node:fs").writeFileSync(__dirname + "/../${path}", "${TWO}");`,
  files: { ...files, "tests/20_next.ts": source(USES_VALUE.replace("1)", "2)")) },
  outcome: "passed",
});

/** A row in which a copy of dut is upgraded, after which no cache entry may stand. */
const upgrade = (name, file, edit) => ({
  name,
  body: 'PASS("a");',
  act: async (project) => {
    for (const part of ["dist", "package.json", "dut/launch.cjs", "dut/install", "node_modules/esbuild"]) {
      cpSync(`${ROOT}/${part}`, project.path(`copy/${part}`), {
        recursive: true,
        // Another test may be writing there.
        filter: (path) => path !== `${ROOT}/dist/bytecode`,
      });
    }
    const { esbuild, ...others } = JSON.parse(project.read("copy/package.json")).dependencies;
    const links = ["@esbuild", "resolve-pkg-maps", ...Object.keys(others)].map((name) => [
      `copy/node_modules/${name}`,
      { link: `${ROOT}/node_modules/${name}` },
    ]);
    project.write(Object.fromEntries(links));
    const run = () => project.run(process.execPath, [CLI.replace(ROOT, "copy"), "test"]);
    const entry = () => project.read(`.dut/${project.list(".dut").find((name) => name.includes("10_a"))}`);
    await run();
    const before = entry();
    project.write({ [file]: edit(project.read(file)) });
    return { ...(await run()), recompiled: entry() !== before };
  },
  outcome: "passed",
  after: (_, run) => run.recompiled,
});

const FIELDS = "class A { f?: 1 }; export const value = 'f' in new A() ? 2 : 1;";
const fields = (on) => `{ "compilerOptions": { "useDefineForClassFields": ${on} } }`;

export const STALE_CODE = [
  {
    ...change("an edit that keeps size and time", { "src/a.ts": ONE }),
    act: async (project) => {
      const save = (text) => utimesSync(project.write({ "src/a.ts": text }).path("src/a.ts"), 1e9, 1e9);
      save(ONE);
      await project.make("dut_test");
      save(TWO);
      return project.make("dut_test");
    },
  },
  midRun("an edit during a run", { "src/a.ts": ONE }, "src/a.ts"),
  midRun("a new file that an import now means", { "src/a/index.ts": ONE }, "src/a.ts"),
  midRun("an edit to a linked file", { "src/a.ts": { link: "b.ts" }, "src/b.ts": ONE }, "src/b.ts"),
  change(
    "a changed tsconfig.json",
    { "src/a.ts": FIELDS, "tsconfig.json": fields(false) },
    { edit: { "tsconfig.json": fields(true) } },
  ),
  change(
    "a changed base of tsconfig.json",
    { "src/a.ts": FIELDS, "tsconfig.json": '{ "extends": "./base" }', "base.json": fields(false) },
    { edit: { "base.json": fields(true) } },
  ),
  change(
    "changed DUT_CC_FLAGS",
    { "src/a.ts": "export const value = typeof N === 'number' ? N : 1;" },
    { act: twice(() => {}, "DUT_CC_FLAGS=--define:N=2") },
  ),
  upgrade("a new esbuild", "copy/node_modules/esbuild/package.json", (text) =>
    text.replace('"version": "', "$&9"),
  ),
  upgrade("a new dut", "copy/dist/cli.js", (text) => text.replace(/BUILD_ID = [^"\n]*"/, "$&new")),
  change(
    "a helper deleted with its import",
    { "src/a.ts": 'export * from "./b";', "src/b.ts": ONE },
    { act: twice((project) => rmSync(project.write({ "src/a.ts": TWO }).path("src/b.ts"))) },
  ),
  {
    name: "a file that does not compile fails in its turn",
    files: { "tests/10_a.ts": PASSING, "tests/20_b.ts": 'const é = "é"; let = ;' },
    outcome: "did not compile",
    says: "ok 1 - fine",
    at: "tests/20_b.ts:1:22",
    alone: true,
  },
  {
    name: "a missing import",
    body: 'import "./gone";',
    outcome: "did not compile",
    says: "'./gone'",
    at: "tests/10_a.ts:2:8",
  },
  {
    name: "a missing require",
    body: '\nrequire("gone");',
    outcome: "did not compile",
    at: "tests/10_a.ts:3:1",
  },
  {
    name: "an import that an earlier file generates",
    body: `require("node:fs").writeFileSync(__dirname + "/../made.ts", "${ONE}"); PASS("a");`,
    files: { "tests/20_next.ts": source(USES_VALUE.replace("src/a", "made")) },
    outcome: "passed",
  },
];

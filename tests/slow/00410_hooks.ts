// The whole order of hooks and fixtures, over two files.
import { TESTEQ } from "dut";
import { eventually } from "../support/processes.ts";
import { CLI, CONTAINS, INCLUDE, PASSING, Project, source } from "../support/project.ts";

const LOG = 'const log = (text) => () => require("node:fs").appendFileSync("log", `${text}\\n`);';
const FILES = {
  Makefile: `DUT_SETUP = tests/setup.ts\n${INCLUDE}`,
  "tests/setup.ts": `${LOG}
export async function setup() { log("run+")(); process.env.SHARED = "shared"; return setInterval(() => {}, 99); }
export async function teardown(timer) { await null; clearInterval(timer); log(timer ? "run-" : "no value")(); }`,
  "tests/1_a.ts": source(`${LOG}
const fixture = (name) => FIXTURE(log(name + "+"), log(name + "-"));
BEFORE_ALL(log("file+")); AFTER_ALL(log("file-")); SETUP(log("outer+")); TEARDOWN(log("outer-"));
SUITE("s", () => {
  BEFORE_ALL(log("suite+")); AFTER_ALL(log("suite-"));
  SETUP(log("one+")); TEARDOWN(log("one-")); SETUP(log("two+")); TEARDOWN(log("two-"));
  TEST("a", { x: fixture("x"), y: fixture("y") }, async () => {
    log("a")();
    if (process.env.MODE === "wait") await new Promise((done) => setTimeout(done, 30000));
    TESTEQ("p", process.env.MODE, undefined);
  });
});
TEST("b", () => PASS(String(log("b")())));
log("top")();`),
  "tests/2_b.ts": source(
    `${LOG} TEST("c", () => { log("c")(); TESTEQ("p", process.env.SHARED, "shared"); });`,
  ),
};
const FIRST = "run+ top file+ suite+ outer+ one+ two+ x+ y+ a y- x- two- one- outer- suite-";
const WHOLE = `${FIRST} outer+ b outer- file- c run-`;
const logOf = (project) => project.read("log").trim().replaceAll("\n", " ");

for (const [name, env, args, status, order] of [
  ["without a failure", {}, [], 0, WHOLE],
  ["with a halt", { MODE: "fail" }, [], 2, `${FIRST} file- run-`],
  ["with a failure under -k", { MODE: "fail" }, ["-k"], 2, WHOLE],
]) {
  const project = new Project(FILES);
  const run = await project.run("make", ["dut_test", ...args], env);
  TESTEQ(name, [run.status, logOf(project)], [status, order]);
}

const project = new Project(FILES);
const running = project.run(process.execPath, [CLI, "test", "--setup=tests/setup.ts"], { MODE: "wait" });
await eventually(() => project.has("log") && logOf(project).endsWith(" a"));
running.child.kill("SIGINT");
TESTEQ("after Ctrl-C", [(await running).signal, logOf(project)], ["SIGINT", `${FIRST} file- run-`]);

const making = new Project({
  "tests/1_a.ts": source(
    `${LOG} TEST("a", { x: FIXTURE(() => new Promise((done) => setTimeout(done, 400, log("x+")())), log("x-")) }, log("a"));`,
  ),
});
const interrupted = making.dut("test");
await eventually(() => making.has("log"));
interrupted.child.kill("SIGINT");
await interrupted;
CONTAINS("a fixture that Ctrl-C finds in the making is torn down", logOf(making), /^x\+ (a )?x-$/);

for (const [name, text, names, says] of [
  [
    "a failed setup",
    'export function setup() { throw new Error("x"); }',
    ["setup: unexpected exception: Error: x"],
    "1 file not run",
  ],
  [
    "a failed teardown",
    'export function teardown() { throw new Error("x"); }',
    ["fine", "teardown: unexpected exception: Error: x"],
    "not ok",
  ],
  [
    "a setup that never ends",
    "export const setup = () => new Promise(() => {});",
    ["setup: never finished: it awaits a promise that never settles"],
    "1 file not run",
  ],
  [
    "a module with neither",
    "export const other = 1;",
    ["wrong call: the module in DUT_SETUP must export a function named setup, teardown or both"],
    "1 file not run",
  ],
  [
    "a late failure in teardown",
    'export function teardown() { setTimeout(() => { throw new Error("x"); }, 50); }',
    ["fine", "unexpected exception: Error: x"],
    "not ok",
  ],
  [
    "a misspelt name",
    "export const setUp = () => {}, teardown = () => {};",
    ["wrong call: the module in DUT_SETUP exports setUp. The names are setup and teardown"],
    "1 file not run",
  ],
  ["a missing module", undefined, [], "there is no such file"],
]) {
  const run = await new Project({ "tests/1_a.ts": PASSING, ...(text && { "s.ts": text }) }).dut(
    "test",
    "-k",
    "--setup=s.ts",
  );
  TESTEQ(`${name} fails the run`, [run.status > 0, run.tap.ok, run.names], [true, false, names]);
  CONTAINS("and says so", run.all, says);
}

// What a user of dut can do with files that the project's own runner runs.
import { setTimeout as sleep } from "node:timers/promises";
import { TESTEQ } from "dut";
import { CONTAINS, EXITS, FOREVER, inParallel, LACKS } from "../support/project.ts";
import { signs } from "../support/rows.ts";
import { RunnerProject } from "../support/runners.ts";

const HEADS = {
  vitest:
    'import { describe, it } from "vitest"; import assert from "node:assert"; import fs from "node:fs";',
  jest: 'const assert = require("node:assert"), fs = require("node:fs");',
};
const FLAKY = {
  vitest: 'it("flaky", { retry: 1 }, () => assert.ok(n++));',
  jest: 'jest.retryTimes(1); it("flaky", () => assert.ok(n++));',
  mocha: 'it("flaky", function () { this.retries(1); assert.ok(n++); });',
};
const mark = (name) => `fs.appendFileSync("ran", "${name} ");`;
const short = ({ tap }) =>
  signs(tap.points).map((sign) => sign.replace(/^(.[^:]*?) > (Expected|The expr|assert).*/, "$1"));

async function tryOut(version) {
  const runner = version.split("-")[0];
  const head = HEADS[runner] ?? HEADS.jest;
  const project = new RunnerProject(version, {
    "t/a.test.js": `${head}\ndescribe("a", () => {\n  it("one", () => { console.log("hello"); ${mark("one")} });\n  it("two", () => { ${mark("two")} });\n});`,
    "t/b.test.js": `${head}\ndescribe("b", () => it("bad", () => { assert.strictEqual(1, 2); }));`,
    "t/c.test.js": `${head}\ndescribe("c", () => it("last", () => {}));`,
    "u/flaky.test.js": `${head} let n = 0; ${FLAKY[runner]}`,
    "u/second.test.js": `${head} it("second", () => { const isFirst = !fs.existsSync("tried"); fs.writeFileSync("tried", ""); assert.ok(!isFirst); });`,
    "v/hang.test.js": `${head} describe("v", () => it("hangs", async () => { await new Promise((go) => setTimeout(go, 500)); fs.writeFileSync("hanging", ""); ${FOREVER} }));`,
    "v/next.test.js": `${head} describe("v", () => it("next", () => {}));`,
    "w/exit.test.js": `${head} it("fine", () => {}); it("exits", () => process.reallyExit(0)); it("never", () => assert.fail());`,
  }).setEnv({ DUT_RUNNER: "own" });
  const ran = async (...words) => {
    project.write({ ran: "" });
    return { ...(await project.test(...words)), ran: project.read("ran") };
  };
  const runs = {
    halted: await ran(),
    whole: await ran("-k", "-j2", "DUT_ORDER=needs", "DUT_JUNIT=junit.xml"),
    named: await ran("DUT_CASE=two"),
    atLine: await ran("DUT_ONLY=t/a.test.js:3"),
    listed: await project.make("-s", "dut_list", "DUT_CASE=*"),
    flaky: await ran("DUT_TESTS=u/*.js", "DUT_RETRY=1"),
    late: await ran("-k", "DUT_TESTS=v/*.js", "DUT_TIMEOUT=8"),
    exited: await ran("DUT_TESTS=w/*.js"),
    shard: await ran("-k", "DUT_SHARD=1/3"),
  };
  await project.sh("rm hanging");
  const hanging = project.dut("test", "--tests=v/*.js");
  while (!project.has("hanging") && hanging.child.exitCode === null) await sleep(50);
  hanging.child.kill("SIGINT");
  return { version, project, ...runs, interrupted: await hanging };
}

for (const { version, project, ...runs } of await inParallel(["vitest-4", "jest-30", "mocha-12"], tryOut)) {
  const { halted, whole, named, atLine, listed, flaky, late, exited, shard, interrupted } = runs;
  const says = (text) => `${version}: ${text}`;
  TESTEQ(
    says("the first failure halts"),
    [halted.status, short(halted)],
    [2, ["+a > one", "+a > two", "-b > bad"]],
  );
  TESTEQ(says("it has its place"), halted.failure.diag.at.replace(/:\d+$/, ""), "t/b.test.js:2");
  CONTAINS(
    says("output stands with its file"),
    halted.stdout,
    /# t\/a\.test\.js\n.*hello.*# t\/b\.test\.js/s,
  );
  TESTEQ(says("-k -j2 keeps the order"), short(whole), ["+a > one", "+a > two", "-b > bad", "+c > last"]);
  TESTEQ(says("JUnit has each test"), project.read("junit.xml").match(/<testcase /g).length, 4);
  TESTEQ(
    says("DUT_CASE runs no other test"),
    [named.status, short(named), named.ran],
    [0, ["+a > two"], "two "],
  );
  TESTEQ(says("nor does a line"), [atLine.status, short(atLine), atLine.ran], [0, ["+a > one"], "one "]);
  CONTAINS(says("dut_list names the tests"), listed.stdout, /a > one.*a > two.*b > bad.*c > last/s);
  EXITS(says("a pass at either kind of retry passes"), flaky, 0);
  TESTEQ(says("and both are flaky"), flaky.names.filter((name) => name.startsWith("flaky:")).length, 2);
  CONTAINS(says("a time-out names the test"), late.failure.diag.message, /still running.*v > hangs/s);
  TESTEQ(says("and -k goes on"), [late.status, short(late).at(-1)], [2, "+v > next"]);
  EXITS(says("an early exit with status 0 fails"), exited, 2);
  TESTEQ(says("a shard runs its own files"), shard.stdout.match(/^# t\/.*js$/gm).length, 1);
  CONTAINS(says("an interrupt says so"), interrupted.stdout, "interrupted");
  LACKS(says("and passes nothing"), interrupted.stdout, /^ok .*hangs/m);
}

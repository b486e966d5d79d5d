// Mocha suites. Each verdict here is the one that Mocha gives.
import { TESTEQ } from "dut";
import { ENDS_AS_NAMED } from "../support/frameworks.ts";
import { CONTAINS, Project } from "../support/project.ts";

const RULES = `
const assert = require("node:assert");
const log = [];
describe("outer", function () {
  this.timeout("1m");
  this.slow(5);
  before("a title", function () { this.outer = 1; log.push("before"); });
  afterEach(function () { log.push(this.currentTest.fullTitle(), this.currentTest.state); });
  after(() => log.push("after"));
  context("inner", async () => {
    beforeEach(function () { this.inner = 2; });
    specify("shares this", function () {
      assert.deepEqual([this.outer, this.inner, this.root, this.timeout(), this.slow()], [1, 2, 3, 60000, 5]);
    });
    it("FAILS to be equal", () => assert.strictEqual(1 + 1, 3));
  });
});
require("mocha").describe("others", function () {
  it("order", () => assert.deepEqual(log, ["before", "outer inner shares this", "passed", "outer inner FAILS to be equal", "failed", "after"]));
  it("has a this of its own", function () { assert.equal(this.outer, undefined); });
  it("may return a value", () => 1);
  it("SKIPS, being pending");
  xit("SKIPS", () => {});
  it("SKIPS itself", function () { this.skip(); throw new Error("ran on"); });
  it("SKIPS later", function (done) { setImmediate(() => this.skip()); });
  it("FAILS by done", (done) => done("no"));
  it("FAILS by done twice", (done) => { done(); done(); });
  it("FAILS in a callback", (done) => { setImmediate(() => assert.ok(false)); });
  it("FAILS by time", function (done) { this.timeout(1); });
  it("FAILS by holding the thread", () => { for (const end = Date.now() + 5; Date.now() < end; ); }).timeout(1);
  it("is tried again", function () { this.retries(1); assert.equal(this.test.currentRetry(), 1); });
  it("FAILS as a generator, which would never run", function* () {});
  describe("a suite", () => { before(function () { this.skip(); }); it("SKIPS with it", () => assert.fail()); });
});
`;

// The options are read by the project's own Mocha, for which this stands in.
const READER = `exports.loadOptions = () => JSON.parse(require("fs").readFileSync(".mocharc.json", "utf8"));`;

const project = new Project({
  "hooks.js": "exports.mochaHooks = { beforeEach() { this.root = 3; } };",
  "test/rules.js": RULES,
  "test/leaks.js": `it("FAILS by a leak", () => { globalThis.leak = 1; });
    it("has its options", function () { globalThis.fine = 1; require("assert").deepEqual([this.root, this.timeout()], [3, 70000]); });`,
  "node_modules/mocha/lib/cli/options.js": READER,
});
const make = (tests, ...more) =>
  project.make("-sk", "dut_test", "DUT_GLOBALS=mocha", `DUT_TESTS=${tests}`, ...more);

const run = await make("test/rules.js", "DUT_LD_LIBS=hooks.js");
ENDS_AS_NAMED("globals and root hooks, by Mocha's rules", run, 17);
const { at, actual, expected } = run.failure.diag;
TESTEQ("a failure has its place and both values", [at, actual, expected], ["test/rules.js:15:42", 2, 3]);

const options = {
  require: ["ts-node/register", "hooks.js"],
  timeout: "70s",
  "check-leaks": true,
  global: ["fi*"],
  delay: true,
};
project.write({ ".mocharc.json": JSON.stringify(options) });
CONTAINS(
  "an option that dut does not read is refused",
  (await make("test/leaks.js")).stdout,
  "sets delay, which",
);
ENDS_AS_NAMED("the others are honoured", await make("test/leaks.js", "DUT_IGNORE_CONFIG=delay"), 2);

// dut_fuzz. A search that must find something has all the time it needs, and ends at its find.
import { EventEmitter } from "node:events";
import { readFileSync } from "node:fs";
import { CHECK, TESTEQ } from "dut";
import { supervise } from "../../dut/driver/execute/supervise.ts";
import { CLI, CONTAINS, EXITS, FOREVER, LACKS, Project, ROOT, source } from "../support/project.ts";
import { signs } from "../support/rows.ts";
import { hasTool } from "../support/tools.ts";

const file = (body) => `import * as r from "dut/random"; import fc from "fast-check"; ${source(body)}`;
const project = (files) =>
  new Project({ "node_modules/fast-check": { link: `${ROOT}/node_modules/fast-check` }, ...files });
const savedIn = (where) => where.list("tests/fuzz").filter((name) => name.endsWith(".json"));
const inputsIn = (where) => savedIn(where).map((name) => JSON.parse(where.read(`tests/fuzz/${name}`)).input);

/** The domains, the property, and the shrunk input. */
const FINDS = {
  characters: ["r.string()", '(s) => !(s[0] === "F" && s.charCodeAt(1) === 117 && s[2] === "z")', '"Fuz"'],
  "a check, async": ["r.string()", 'async (s) => TESTEQ("inner", s.startsWith("magic"), false)', '"magic"'],
  switch: ["r.integer()", "(n) => { switch (n) { case 77123456: return false; } return true; }", "77123456"],
  bytes: [
    "r.bytes()",
    "(b) => b.length < 4 || Buffer.from(b).readInt32LE() !== 0x04030201",
    "Uint8Array [1, 2, 3, 4]",
  ],
  "a set": ["r.string()", '(s) => !new Set(["keyword"]).has(s)', '"keyword"'],
  structure: [
    "r.array(r.tuple(r.boolean(), r.bigInteger())).filter((l) => l.length !== 1).map((list) => ({ list }))",
    "({ list }) => !(list[1]?.[0] && list.pop()[1] === 123456789012n && list.length === 1)",
    "{ list: [[false, 0n], [true, 123456789012n]] }",
  ],
  "fast-check's own": ["fc.array(fc.nat())", "(list) => !list.includes(424242)", "[424242]"],
};
const cases = Object.entries(FINDS).map(
  ([name, [domain, property]]) =>
    `TEST("${name}", () => r.FUZZ("f", [${domain}], ${property}, { runs: 1 }));`,
);
const finding = project({
  "tests/1_a.ts": file(cases.join("\n")),
  "tests/2_b.ts": source('FAIL("no FUZZ");'),
});
const found = await finding.make("-k", "dut_fuzz", "DUT_FUZZ_TIME=150", "DUT_FUZZ_TIMEOUT=0", "DUT_SEED=1");
EXITS("a find fails the run", found, 2);
const shownInputs = ({ tap }) =>
  tap.points.map(({ diag }) => /^it fails for \((.*)\), /.exec(diag?.message)?.[1]);
const wanted = Object.values(FINDS).map(([, , input]) => input);
TESTEQ("each bug is found and shrunk, and only files with a FUZZ run", shownInputs(found), wanted);
TESTEQ(
  "each is saved in a folder of its own",
  new Set(savedIn(finding).map((name) => name.split("/")[1])).size,
  7,
);
const replayed = await finding.dut("test", "-k", "--only=1", "--seed=2");
TESTEQ("dut_test replays them", shownInputs(replayed), wanted);
CONTAINS(
  "and names the file",
  replayed.failure.diag.message,
  /is saved as tests\/fuzz\/1_a\.ts\/characters-f\.\w{10}\/\w{10}\.json/,
);

const passing = project({
  "code.js": `class Base { has(x) { return x; } }
    export class Odd extends Base {
      has(x) { return super.has(x); }
      all(none, log) {
        const see = (x) => (log.push(x), x);
        switch (see(1), 2) { case see(3): case see(2): log.push("two"); }
        return[none?.a.includes(see(0)), see(4)<see(5)===true, "a".includes(...["a"]), this.has(6), (7, 8) == "8"];
      }
    }`,
  "tests/helper.ts": 'export * from "dut/random";',
  "tests/1_a.ts": `import * as r from "./helper.js"; import { Odd } from "../code.js"; ${source(`
    const log = [];
    TESTEQ("probed code does the same", [new Odd().all(null, log), log], [[undefined, true, true, 6, true], [1, 3, 2, "two", 4, 5]]);
    console.log("probed:", String(Odd).includes("probe"));
    r.FUZZ("in range", [r.string({ alphabet: "ab", min: 2, max: 4 }), r.array(r.nonZero(r.integer(-3, 3)), { min: 1, max: 3 }), r.float(0, 1)],
      (s, list, x) => /^[ab]{2,4}$/.test(s) && s !== "abc" && list.length >= 1 && list.length <= 3 && list.every((n) => n !== 0 && n < 4 && n > -4) && x >= 0 && x <= 1);
    EXPECT_FAILURE("expected", () => r.FUZZ("inner", [r.integer()], () => false));`)}`,
});
const passed = await passing.dut("fuzz", "--fuzz-time=0.3", "--fuzz-timeout=0");
EXITS("inputs stay in their domains", passed, 0);
CONTAINS(
  "the report has the figures",
  passed.stdout,
  /# in range: \d+ runs? in [\d.]+ s \(\d+\/s\), \d+ places reached, \d+ kept, no find/,
);
CONTAINS("dut_fuzz probes the code", passed.stdout, "probed: true");
CHECK(!passing.has("tests/fuzz"));
CONTAINS("dut_test does not get that code", (await passing.dut("test")).stdout, "probed: false");
const corpus = `.dut/dut-fuzz/${passing.list(".dut/dut-fuzz").find((name) => name.endsWith(".json"))}`;
CHECK(JSON.parse(passing.read(corpus)).length > 0);
passing.write({ [corpus]: '[[null, {}, "zzzzzzz", 99, [1]], 5]' });
if (hasTool("script", "a terminal shows the search")) {
  // The search goes on until the status line has been seen.
  const live = passing.run(
    "script",
    ["-qec", `node '${CLI}' fuzz --fuzz-time=150 --fuzz-timeout=0`, "/dev/null"],
    { TERM: "xterm" },
  );
  const STATUS = /0\/1 {2}\d+ runs? in [\d.]+ s \(\d+\/s\), \d+ places reached/;
  let seen = "";
  live.child.stdout.on("data", (text) => {
    if (!STATUS.test(seen) && STATUS.test(seen + text)) live.child.stdin.write("\x03");
    seen += text;
  });
  CONTAINS("a terminal shows the search, also from a garbled cache", (await live).stdout, STATUS);
  TESTEQ("an interrupt saves nothing", passing.has("tests/fuzz"), false);
}

const ending = project({
  "tests/1_a.ts": file(
    'r.FUZZ("kill", [r.string()], (s) => !s.includes("die") || process.kill(process.pid, "SIGKILL"));',
  ),
  "tests/2_a.ts": file('r.FUZZ("exit", [r.integer()], (n) => n !== 31337 || process.exit(0));'),
  "tests/3_a.ts": file(
    'await r.FUZZ("stall", [r.integer()], async (n) => n !== 31338 || new Promise(() => {}));',
  ),
  "tests/4_a.ts": file(
    'TEST("a", () => r.FUZZ("class", [r.integer().map(() => new URL("a:b"))], () => false)); TEST("b", () => r.FUZZ("idle", [r.integer()], () => r.integer(2, 1)));',
  ),
});
const ended = await ending.dut("fuzz", "-k", "--fuzz-time=150", "--fuzz-timeout=0", "--seed=1");
TESTEQ("inputs that end the host fail", signs(ended.tap.points), [
  "-tests/1_a.ts: killed by a signal",
  "-tests/2_a.ts: left early",
  "-tests/3_a.ts: never finished",
  "-a > class",
  "-b > idle",
]);
const [killer, ...others] = inputsIn(ending);
TESTEQ("and are saved", [killer[0].includes("die"), others], [true, [[31337], [31338]]]);
CONTAINS("a find without a form says so", ended.stdout, "cannot be saved, since it has an instance of URL");
CONTAINS(
  "dut_test names the saved input that ends it",
  (await ending.dut("test")).stdout,
  /SIGKILL.*on the saved input tests\/fuzz\/1_a/,
);

const hanging = project({ "tests/1_a.ts": file(`r.FUZZ("hang", [r.enumOf([7])], () => { ${FOREVER} });`) });
CONTAINS(
  "a hang ends",
  (await hanging.dut("fuzz", "--fuzz-timeout=1")).stdout,
  /ran past DUT_FUZZ_TIMEOUT=1.*Saved as/s,
);
TESTEQ("and is saved", inputsIn(hanging), [[7]]);

const excuses = [5, 5, 0];
await new Promise((stop) => {
  const watch = { leader: { stop }, results: { resume() {} }, stdout: new EventEmitter(), facts: {} };
  const interrupt = new AbortController().signal;
  void supervise(
    { ...watch, interrupt, timeout: 0.001, takeExcusedMs: () => excuses.shift() },
    new Promise(() => {}),
  );
});
TESTEQ("a file's time-out waits for as long as it has searched", excuses, []);

const idle = project({
  "tests/1_a.ts": file("PASS(String(r.random(r.boolean())));"),
  "tests/2_b.ts": source('PASS("p");'),
});
const nothing = await idle.dut("fuzz");
TESTEQ("a run that fuzzed nothing fails", [nothing.status, nothing.failure.name], [1, "nothing was fuzzed"]);
CONTAINS("one without dut/random is refused", (await idle.dut("fuzz", "--only=2")).stderr, "nothing to fuzz");
CONTAINS("so is no time", (await idle.dut("fuzz", "--fuzz-time=0")).stderr, "a number above 0");

const page = readFileSync(`${ROOT}/docs/random.md`, "utf8").split("\n## Fuzzing\n")[1];
const examples = [...page.matchAll(/^```ts\n(\/\/ (\S+)\n.*?)^```/gms)].map(([, text, name]) => [name, text]);
const manual = await new Project(Object.fromEntries(examples)).dut(
  "fuzz",
  "--fuzz-time=150",
  "--fuzz-timeout=0",
  "--seed=1",
);
CONTAINS("the manual shows what its example saves", page, /Saved as \S+/.exec(manual.stdout)[0]);
LACKS("which is a find, not a crash", manual.stdout, "was running");

const stateful = await new Project({
  "tests/1_a.ts":
    'import { FUZZ, integer } from "dut/random"; let calls = 0; FUZZ("a", [integer()], () => ++calls < 500);',
}).make("dut_fuzz", "DUT_FUZZ_TIME=60");
CONTAINS("a find that rests on earlier inputs says so", stateful.stdout, "does not fail again alone");

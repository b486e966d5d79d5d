// What was to run and did not fails the run, and a test's text stays text.
import { TESTEQ } from "dut";
import { CONTAINS, EXITS, LACKS, PASSING, Project, source } from "./support/project.ts";
import { checkRows } from "./support/rows.ts";

const NEVER = "await new Promise(() => {});";
const chain = (wrap) =>
  `const chain = (leaf) => { for (let n = 0; n < 40; n++) leaf = ${wrap}; return leaf; }; TESTNE("a", chain(1), chain(2));`;

await checkRows(
  {
    "main() stalls before its first check": [
      `PASS("a"); async function main() { ${NEVER} FAIL("b"); } main();`,
      ["+a", "-FILE: never finished"],
    ],
    "so does one that checks through a helper": [
      `import { verify } from "./verify.ts"; PASS("a"); (async () => { ${NEVER} verify(); })();`,
      ["+a", "-FILE: never finished"],
    ],
    "so do two that are joined": [
      `PASS("a"); async function main() { ${NEVER} } Promise.all([main(), main.call(null)]);`,
      ["+a", "-FILE: never finished"],
    ],
    "a case that is the default export": ['export default function test_a() { FAIL("b"); }', ["-test_a > b"]],
    "a loop that only serves need not end": [
      `async function serve() { for (;;) { ${NEVER} } } serve(); PASS("a");`,
      ["+a"],
    ],
    "nor need work that a source starts": ['import "../work.ts"; PASS("a");', ["+a"]],
    "nested sets": [chain("{ children: new Set([leaf]) }"), ["+a"]],
    "nested keys of maps": [chain("new Map([[leaf, 0]])"), ["+a"]],
    "a main that is missing": ['require("../unbuilt");', ["-FILE: did not compile"], "Cannot find module"],
    "NODE_PATH at run time": [
      'process.env.NODE_PATH = `${process.cwd()}/lib`; require("node:module")._initPaths(); TESTEQ("a", require("mine"), 1);',
      ["+a"],
    ],
    "which the next file does not see": ['require("mine");', ["-FILE: did not compile"]],
    "process.env goes to a worker": [
      `const { Worker } = require("node:worker_threads");
      const code = 'const w = require("node:worker_threads"); w.parentPort.once("message", (m) => w.parentPort.postMessage([w.workerData.env.WORD, m.WORD]))';
      const worker = new Worker(code, { eval: true, workerData: { env: process.env } });
      worker.postMessage(process.env);
      worker.once("message", (words) => TESTEQ("a", [...words, structuredClone([process.env])[0].WORD], ["w", "w", "w"]));`,
      ["+a"],
    ],
    "JSX in a .js file": ['require("../view.js");', ["-FILE: did not compile"], "--loader:.js=jsx"],
    "JSX that tsconfig.json preserves": [
      'import view from "../kept/view.tsx"; TESTEQ("a", view, "p");',
      ["+a"],
    ],
    "a package's const enum": [
      'import { Color } from "colors"; PASS(Color.red);',
      ["-FILE: did not compile"],
      "If that is a const enum",
    ],
    "a source that is too large": [
      'require("../large.js");',
      ["-FILE: did not compile"],
      "20 million characters",
    ],
    "the fake clock acts as Node's": [
      `import { fakeClock } from "dut/clock"; import { AsyncLocalStorage } from "node:async_hooks"; import { promisify } from "node:util";
      TEST("a", { clock: fakeClock }, async ({ clock }) => {
        const [storage, seen] = [new AsyncLocalStorage(), []];
        const timer = storage.run(7, () => setTimeout(function (word) { seen.push(storage.getStore(), this === timer, word); }, 1, "w"));
        setTimeout(() => seen.push("disposed"), 1)[Symbol.dispose]();
        setInterval(() => seen.push("closed"), 1).close().refresh();
        promisify(setTimeout)(2, "promised").then((word) => seen.push(word));
        await clock.tickAsync(5);
        TESTEQ("b", [seen, new Date().constructor === Date], [[7, true, "w", "promised"], true]);
      });`,
      ["+a > b"],
    ],
    "shrinking outlasts a function that changes its input": [
      'import { array, FUZZ, integer } from "dut/random"; FUZZ("a", [array(integer(0, 1000))], (queue) => Math.max(0, ...queue.splice(0)) <= 900);',
      ["-a"],
      "fails for ([901])",
    ],
    "and stays with the error that was found": [
      `import { FUZZ, integer } from "dut/random";
      FUZZ("a", [integer(0, 1e9)], (n) => { if (n > 1000) throw new RangeError("large"); if (n === 1000) throw new TypeError("edge"); return true; }, { seeds: [[5000]] });`,
      ["-a"],
      "fails for (1001)",
      "RangeError: large",
    ],
    "a find that does not fail again": [
      'import { FUZZ, integer } from "dut/random"; let calls = 0; FUZZ("a", [integer()], () => ++calls !== 5);',
      ["-a"],
      "does not fail again alone",
    ],
  },
  {
    env: { WORD: "w" },
    files: {
      "tests/verify.ts": source('export const verify = () => FAIL("b");'),
      "work.ts": `async function work() { ${NEVER} } work();`,
      "unbuilt/package.json": '{ "main": "build/index.js" }',
      "unbuilt/index.mjs": "",
      "lib/mine.js": "module.exports = 1;",
      "view.js": "module.exports = <p />;",
      "kept/tsconfig.json": '{ "compilerOptions": { "jsx": "preserve" } }',
      "kept/view.tsx": "export default <p />;",
      "node_modules/react/jsx-runtime.js": "exports.jsx = (name) => name;",
      "node_modules/colors/index.js": "",
      "large.js": `/*${" ".repeat(20_000_000)}*/`,
    },
  },
);

const FIRST =
  'const fs = require("node:fs"); const isFirst = !fs.existsSync(`${__filename}.tried`); fs.writeFileSync(`${__filename}.tried`, "");';
const RETRIED = {
  "passes at its second try": ['TEST("a", () => TESTEQ("b", isFirst, false));', true],
  "throws, and then passes": ['PASS("a"); if (isFirst) throw new Error("b");', true],
  "skips the check": ['TEST("a", () => { PASS("c"); isFirst ? FAIL("b") : SKIP("b", "c"); });', false],
  "leaves the check out": ['PASS("a"); if (isFirst) TESTEQ("b", 1, 2);', false],
  "makes another check instead": ['if (isFirst) TESTEQ("b", 1, 2); PASS("c");', false],
  "has another port in its description": ['CHECK(!isFirst, "port " + process.pid);', true],
  "is rid of a FAIL": ['PASS("a"); if (isFirst) FAIL("b");', true],
  "leaves out the second case of a name": [
    'TEST("a", () => PASS("b")); if (isFirst) TEST("a", () => { throw 1; });',
    false,
  ],
  "skips the suite that threw": [
    'PASS("a"); (isFirst ? SUITE : SUITE.skip)("s", () => { if (isFirst) throw 1; TEST("b", () => PASS("c")); });',
    false,
  ],
  "passes after a time-out": [
    'TEST("a", async () => { if (isFirst) await new Promise((done) => setTimeout(done, 9000).unref()); PASS("b"); }, 500);',
    true,
  ],
  "leaves the case out": ['TEST("a", () => PASS("b")); if (isFirst) TEST("c", () => FAIL("d"));', false],
  "skips the case": [
    'TEST("a", () => PASS("b")); (isFirst ? TEST : TEST.skip)("c", () => FAIL("d"));',
    false,
  ],
};
const twice = (first, later) =>
  `#!/bin/sh\nif [ -f $0.tried ]; then printf '${later}'; else printf '${first}'; fi; touch $0.tried`;
const PROGRAMS = {
  "is a program that passes": [twice("1..2\\nok a\\nnot ok b\\n", "1..2\\nok a\\nok b\\n"), true],
  "is one that skips": [twice("1..1\\nnot ok\\n", "1..1\\nok # SKIP\\n"), false],
  "is one that drops the check": [twice("1..2\\nok\\nnot ok\\n", "1..1\\nok\\n"), false],
  "is one that shortens its plan": [twice("1..3\\nok\\n", "1..1\\nok\\n"), false],
  "is one that marks it to do": [twice("1..1\\nnot ok a\\n", "1..1\\nnot ok a # TODO\\n"), false],
  "passes under node:test": [
    `${FIRST} const { describe, it } = require("node:test"); describe("s", () => it("a", () => require("node:assert").ok(!isFirst)));`,
    true,
    "cjs",
  ],
  "passes under its exit status": [
    `${FIRST} require("node:assert").equal(isFirst, false);`,
    true,
    "status.cjs",
  ],
};
const retrying = new Project({
  ...Object.fromEntries(
    Object.values(RETRIED).map(([body], index) => [`tests/${10 + index}_a.ts`, source(FIRST + body)]),
  ),
  ...Object.fromEntries(
    Object.values(PROGRAMS).map(([text, , suffix = "sh"], index) => [
      `tests/${50 + index}_a.${suffix}`,
      text,
    ]),
  ),
});
const retried = await retrying.dut(
  "test",
  "-k",
  "--retry=1",
  "--report=json",
  "--by-status=tests/*.status.cjs",
);
const passed = retried.stdout
  .split("\n")
  .filter((line) => line.includes('"file-end"'))
  .map((line) => JSON.parse(line).status === "pass");
for (const [index, [name, [, passes]]] of Object.entries({ ...RETRIED, ...PROGRAMS }).entries())
  TESTEQ(`a file that fails and then ${name}`, passed[index], passes);

const exported = await new Project({ "tests/1_a.ts": source('export function test_a() { FAIL("b"); }') }).dut(
  "test",
  "--by-status=tests/*",
);
EXITS("an exported case runs under DUT_BY_STATUS too", exported, 1);

const INPUT = '{ "format": "dut-fuzz-input", "version": 1, "input": [1] }';
const renumbered = await new Project({
  "tests/20_a.ts": PASSING,
  "tests/30_b.ts": PASSING,
  "tests/40_c.ts": PASSING,
  "tests/fuzz/10_a.ts/f.0/a.json": INPUT,
  "tests/golden/11_b.ts/g.0.txt": "",
  "tests/fuzz/40_c.ts/f.0/a.json": INPUT,
  "tests/golden/50_gone.ts/g.0.txt": "",
}).dut("test", "-k", "--update");
TESTEQ(
  "stored data that no test reads",
  renumbered.tap.points.map(
    ({ diag, todo }) => diag && `${todo || "failure"}: ${diag.message.split(". If")[0]}`,
  ),
  [
    "failure: no test reads the saved inputs in tests/fuzz/10_a.ts. Move them to tests/fuzz/20_a.ts",
    "failure: no test reads the golden files in tests/golden/11_b.ts. Move them to tests/golden/30_b.ts",
    null,
    "failure: no FUZZ reads tests/fuzz/40_c.ts/f.0",
    "warning: no test reads the golden files in tests/golden/50_gone.ts",
  ],
);

const COMMANDS = "::notice::a\n  ::notice::b\nc ##[error]d";
const talking = new Project({
  "tests/1_a.ts": source(
    `const text = ${JSON.stringify(COMMANDS)}; console.log(text); TESTEQ_WARN(text, text, ""); throw new Error(text);`,
  ),
}).setEnv({ GITHUB_ACTIONS: "true" });
for (const report of ["tap", "gnu", "pretty", "json"]) {
  const run = await talking.dut("test", `--report=${report}`);
  LACKS(
    `${report}: no text of a test is a workflow command`,
    run.all.replace(/^::(error|warning) file=.*/gm, ""),
    /^\s*::|##\[/m,
  );
  if (report === "tap") CONTAINS("and YAML reads back unchanged", run.failure.diag.message, COMMANDS);
}

// dut's own work fails no sound test, and its cost grows with the work.
import { TESTEQ } from "dut";
import { needsFirst } from "../../dut/driver/plan/needs.ts";
import { HeldEvents } from "../../dut/driver/schedule/held-events.ts";
import { CLI, CONTAINS, EXITS, Project } from "../support/project.ts";
import { checkRows } from "../support/rows.ts";

await checkRows(
  {
    // As mock-fs does.
    "the native side of fs is replaced": [
      `const native = process.binding("fs"); const real = { ...native };
      for (const key in real) if (typeof real[key] === "function") native[key] = () => { throw new Error("fake"); };
      PASS("a"); await import("./helper.ts");
      TESTEXCEPTION("it stays so for the test", () => require("node:fs").statSync("."), "fake");`,
      ["+a", "+it stays so for the test"],
    ],
    "no temporary folder": [
      'TEST("a", { dir: tempDir }, ({ dir }) => CHECK(dir.includes("dut-"), "b")); await TESTSIG("c", () => process.abort(), "SIGABRT");',
      ["+c", "+a > b"],
    ],
    // No mode holds root back.
    "tempDir is left read-only": [
      `const fs = require("node:fs"); if (process.getuid() === 0) process.seteuid(65534);
      let kept; TEST("a", { dir: tempDir }, ({ dir }) => {
        kept = dir; fs.mkdirSync(dir + "/locked"); fs.writeFileSync(dir + "/locked/file", ""); fs.chmodSync(dir + "/locked", 0o555); PASS("b");
      });
      TEST("c", () => CHECK(!fs.existsSync(kept), "it is gone"));`,
      ["+a > b", "+c > it is gone"],
    ],
  },
  { env: { TMPDIR: "/nowhere" }, files: { "tests/helper.ts": "export {};" } },
);

const project = new Project({
  "tests/1_a.sh": "#!/bin/sh\necho 1..1; echo ok",
  "old.cjs": 'Object.defineProperty(process.versions, "node", { value: "20.11.1" });',
});
EXITS("a program needs no temporary folder", await project.run(CLI, ["test"], { TMPDIR: "/nowhere" }), 0);
const old = await project.run(process.execPath, ["-r", "./old.cjs", CLI, "test"]);
CONTAINS("Node 20.11 is refused by its version", `${old.status} ${old.stderr}`, /^2 .*needs Node 20\.12/);

const chain = Array.from({ length: 20_000 }, (_, n) => ({ file: String(n), needs: [] }));
for (const [n, test] of chain.entries()) test.needs = chain.slice(n + 1, n + 2);
TESTEQ("a long chain of needs is ordered", needsFirst(chain)[0].file, "19999");
const files = Array.from({ length: 2000 }, (_, n) => [
  `tests/${1000 + n}_a.ts`,
  n > 0 ? `// dut-needs: ${999 + n}` : "",
]);
const listed = await new Project(Object.fromEntries(files)).dut("list", "--only=2999");
TESTEQ("and is followed from its end", listed.stdout.match(/\n/g).length, 2000);

const held = new HeldEvents();
const events = Array.from({ length: 900 }, (_, n) => ({ type: "output", text: `${n} é`.repeat(300) }));
for (const [n, event] of events.entries()) held.add(n % 2, event);
const released = [];
for (const key of [1, 0, 1]) held.release(key, (event) => released.push(event));
held.close();
TESTEQ(
  "events that wait on disk come back whole, once and in order",
  released,
  [1, 0].flatMap((key) => events.filter((_, n) => n % 2 === key)),
);

// What hosts learn of a package is kept for the next, and never outlives a change to it.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { TESTEQ } from "dut";
import { CLI, Project, source } from "../support/project.ts";

// Counts the questions that reach the driver.
const COUNTER = `const { prototype } = require("net").Socket, { write } = prototype;
prototype.write = function (text, ...rest) {
  if (/^\\d+\\.\\d+\\.\\d+ /.test(text) && text.includes("node_modules/p/a")) console.error("question");
  return write.call(this, text, ...rest);
};`;
const project = new Project({
  "count.cjs": COUNTER,
  "node_modules/p/index.js":
    'let extra = ""; try { extra = require("optional"); } catch {} module.exports = require("./a") + extra;',
  "node_modules/p/a/index.js": 'module.exports = "one";',
  "tests/1_a.ts": source('import p from "p"; PASS(p);'),
});
const run = async (command = "test") => {
  // A file that has only just been written is kept in no pack.
  await sleep(30);
  const { names, stderr, stdout } = await project.run(process.execPath, ["-r", "./count.cjs", CLI, command]);
  return { value: names.join(), asks: stderr.includes("question"), isReused: stdout.includes("(reused)") };
};
const ran = (value, asks) => ({ value, asks, isReused: false });

TESTEQ("the first host asks", await run(), ran("one", true));
TESTEQ("the next one does not", await run(), ran("one", false));
project.write({ "node_modules/p/a/index.js": 'module.exports = "two";' });
TESTEQ("dut_changed sees a change behind a pack", await run("changed"), ran("two", true));
project.write({ "node_modules/p/a.js": 'module.exports = "three";' });
TESTEQ("a new file takes a require over", await run(), ran("three", true));
project.write({ "node_modules/optional/index.js": 'module.exports = "+";' });
TESTEQ("a package that was missing is found", await run(), ran("three+", true));

const cache = project.path(".dut/dut-cache");
for (const name of readdirSync(cache).filter((own) => own.startsWith("p.")))
  writeFileSync(
    `${cache}/${name}`,
    readFileSync(`${cache}/${name}`, "latin1").replaceAll("three", "wrong"),
    "latin1",
  );
TESTEQ("a damaged pack is made anew", await run(), ran("three+", true));

project.write({
  "tests/0_first.ts": source(
    `import p from "p"; PASS(p); require("fs").writeFileSync("node_modules/p/a.js", 'module.exports = "four";');`,
  ),
});
TESTEQ("a host that stays sees a change too", (await run()).value, "three+,four+");

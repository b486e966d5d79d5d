// The bytecode that dut keeps of its own bundles is used, and never in the place of other code.
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import * as zlib from "node:zlib";
import { SKIP_FILE, TESTEQ } from "dut";
import { Project, ROOT } from "./support/project.ts";

if (!zlib.crc32) SKIP_FILE("this Node keeps no bytecode");

const printing = (word) => `exports.word = "${word}"; console.log(require("./a.js").word);`;
const project = new Project({
  "dist/bytecode.js": readFileSync(`${ROOT}/dist/bytecode.js`, "utf8"),
  "dist/a.js": printing("apple"),
});
const LOAD = ["-e", 'require("./dist/bytecode.js").loadBundle("a.js")'];
const run = async (flags = [], env = {}) =>
  (await project.run(process.execPath, [...flags, ...LOAD], env)).all;
const kept = () => project.list("dist/bytecode").filter((name) => name !== ".gitignore");

TESTEQ("a bundle runs, and require finds that instance", await run(), "apple\n");
TESTEQ(
  "its bytecode is kept out of git",
  [kept().length, project.read("dist/bytecode/.gitignore")],
  [1, "*\n"],
);

const path = project.path(`dist/bytecode/${kept()[0]}`);
const sound = readFileSync(path);
const changed = Buffer.from(sound.toString("latin1").replace("apple", "wrong"), "latin1");
const resealed = Buffer.from(changed);
resealed.set(Buffer.from(Uint32Array.of(zlib.crc32(changed.subarray(8))).buffer), 4);

writeFileSync(path, resealed);
TESTEQ("the next process runs what is kept", await run(), "wrong\n");
TESTEQ(
  "but not while V8 counts coverage",
  await run([], { NODE_V8_COVERAGE: project.path("counts") }),
  "apple\n",
);

for (const [name, bytes] of Object.entries({ damaged: changed, cut: sound.subarray(0, 100), empty: "" })) {
  writeFileSync(path, bytes);
  TESTEQ(`bytecode that is ${name} does not run`, await run(), "apple\n");
  TESTEQ("and is replaced", readFileSync(path).includes("apple"), true);
}

project.write({ "dist/a.js": printing("other") });
TESTEQ("a new source of the same length runs", await run(), "other\n");
TESTEQ(
  "other flags of V8 get bytecode of their own",
  [await run(["--no-opt"]), kept().length],
  ["other\n", 2],
);

rmSync(project.path("dist/bytecode"), { recursive: true });
project.write({ "dist/bytecode": "no folder" });
TESTEQ("where nothing can be kept, the bundle runs all the same", await run(), "other\n");

// Compiling a bundle takes a tenth of a short run. So the build keeps V8's bytecode beside it, and puts
// a stub in its place. Another Node refuses that bytecode, and compiles the source as usual.
// Arguments: the bundles.
const { readFileSync, statSync, writeFileSync } = require("node:fs");
const { setFlagsFromString } = require("node:v8");
const { Script } = require("node:vm");

// V8 tells its own versions apart, but not two builds of one.
const STUB = `const { readFileSync, statSync } = require("node:fs");
const stem = __filename.slice(0, -3);
const filename = stem + ".bundle.js";
const isSameNode = process.version + statSync(process.execPath).size === "${process.version + statSync(process.execPath).size}";
const cachedData = isSameNode ? readFileSync(stem + ".bytecode") : undefined;
const script = new (require("node:vm").Script)(readFileSync(filename, "utf8"), { filename, cachedData });
script.runInThisContext()(exports, require, module, __dirname);
`;

for (const path of process.argv.slice(2)) {
  const source = `(function (exports, require, module, __dirname) {${readFileSync(path, "utf8")}\n})`;
  setFlagsFromString("--no-lazy");
  const script = new Script(source, { filename: `dut/dist/${path}` });
  setFlagsFromString("--lazy");
  writeFileSync(path.replace(/js$/, "bundle.js"), source);
  writeFileSync(path.replace(/js$/, "bytecode"), script.createCachedData());
  writeFileSync(path, STUB);
}

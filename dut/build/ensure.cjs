// Installs and builds a clone of dut when it needs that. Plain JavaScript: nothing is installed yet.
const fs = require("node:fs");
const { join } = require("node:path");
const { ROOT, readOrNothing, run } = require("../install/home.cjs");

const STAMP = join(ROOT, "dist", ".stamp");

/** The development packages that the build bundles or calls. The others serve dut's own tests. */
const FOR_THE_BUILD =
  /^(typescript|@types\/node|cjs-module-lexer|js-tokens|string-width|sax|@jridgewell\/trace-mapping|unbash|mocha|@sinonjs\/fake-timers|istanbul-.*)$/;

/** @param {string} name @returns {string} */
function describe(name) {
  const path = `${ROOT}/${name}`;
  if (/\.(ts|cjs|css|json)$/.test(name)) {
    const stats = fs.statSync(path, { throwIfNoEntry: false });
    return `${name} ${stats?.size} ${stats?.mtimeMs}\n`;
  }
  return fs
    .readdirSync(path, { withFileTypes: true })
    .filter((entry) => entry.isDirectory() || /\.(ts|cjs|css)$/.test(entry.name))
    .map((entry) => describe(`${name}/${entry.name}`))
    .join("");
}

/** @param {boolean} withTestTools */
function install(withTestTools) {
  const packages = require("../install/packages.cjs");
  if (packages.hasAll()) return;
  // Whoever has the linter works on dut, and keeps it.
  if (withTestTools || fs.existsSync(join(ROOT, "node_modules", "@biomejs"))) return packages.installAll();
  const { dependencies, devDependencies } = packages.manifest();
  const forBuild = Object.entries(devDependencies).filter(([name]) => FOR_THE_BUILD.test(name));
  const wanted = { ...dependencies, ...Object.fromEntries(forBuild) };
  if (!packages.hasOnly(wanted)) packages.installOnly(wanted);
}

/** Brings dist/ up to date with the sources. Safe to call from several processes at once. */
function ensureBuilt(withTestTools = false) {
  const stamp = ["dut", "package.json", "package-lock.json"].map(describe).join("");
  const isBuilt = () => readOrNothing(STAMP) === stamp;
  const isInstalled = withTestTools
    ? require("../install/packages.cjs").hasAll()
    : fs.existsSync(join(ROOT, "node_modules", "esbuild"));
  if (isInstalled && isBuilt()) return;
  require("../install/lock.cjs").exclusively("build itself", () => {
    install(withTestTools);
    if (isBuilt()) return;
    console.error("dut: building itself");
    run(process.execPath, ["--import", "tsx", "dut/build/bundle.ts"]);
    fs.writeFileSync(STAMP, stamp);
  });
}

module.exports = { ensureBuilt };
if (require.main === module) ensureBuilt(process.argv.includes("--with-test-tools"));

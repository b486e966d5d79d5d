// Installs and builds a clone of dut when it needs that. Plain JavaScript: nothing is installed yet.
const fs = require("node:fs");
const { join } = require("node:path");

const ROOT = join(__dirname, "..", "..");
const STAMP = join(ROOT, "dist", ".stamp");
const LOCK = join(ROOT, "dist.lock");

/** @param {string} path @returns {string} */
function readOrNothing(path) {
  try {
    return fs.readFileSync(path, "utf8");
  } catch {
    return "";
  }
}

/** @param {string} name @returns {string} */
function describe(name) {
  const path = `${ROOT}/${name}`;
  if (/\.(ts|cjs|json)$/.test(name)) {
    const stats = fs.statSync(path, { throwIfNoEntry: false });
    return `${name} ${stats?.size} ${stats?.mtimeMs}\n`;
  }
  return fs
    .readdirSync(path, { withFileTypes: true })
    .filter((entry) => entry.isDirectory() || /\.(ts|cjs)$/.test(entry.name))
    .map((entry) => describe(`${name}/${entry.name}`))
    .join("");
}

/** @returns {boolean} */
function isInstalled() {
  const { packages = {} } = JSON.parse(readOrNothing(join(ROOT, "package-lock.json")) || "{}");
  // npm writes this file last, so an install that was cut short lacks it.
  const installed = JSON.parse(
    readOrNothing(join(ROOT, "node_modules", ".package-lock.json")) || "{}",
  ).packages;
  const wanted = Object.entries(packages).filter(([path, entry]) => path !== "" && !entry.optional);
  return Boolean(installed) && wanted.every(([path, entry]) => installed[path]?.version === entry.version);
}

/** @param {string} command @param {string[]} args */
function run(command, args) {
  const { spawnSync } = require("node:child_process");
  // Standard output is kept for TAP.
  const { status, error } = spawnSync(command, args, { cwd: ROOT, stdio: ["ignore", 2, 2] });
  if (status !== 0)
    throw new Error(`"${command} ${args.join(" ")}" failed${error ? `: ${error.message}` : ""}`);
}

/** @returns {boolean} */
function holderIsGone() {
  const pid = Number(readOrNothing(LOCK));
  if (pid === 0)
    return Date.now() - (fs.statSync(LOCK, { throwIfNoEntry: false })?.mtimeMs ?? Date.now()) > 5000;
  try {
    process.kill(pid, 0);
    return false;
  } catch (error) {
    return /** @type {NodeJS.ErrnoException} */ (error).code === "ESRCH";
  }
}

function lock() {
  for (;;) {
    try {
      fs.writeFileSync(LOCK, String(process.pid), { flag: "wx" });
      return;
    } catch (error) {
      if (/** @type {NodeJS.ErrnoException} */ (error).code !== "EEXIST") throw error;
    }
    if (holderIsGone()) fs.rmSync(LOCK, { force: true });
    else Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 100);
  }
}

/** Brings dist/ up to date with the sources. Safe to call from several processes at once. */
function ensureBuilt() {
  const stamp = ["dut", "package.json", "package-lock.json"].map(describe).join("");
  const isCurrent = () =>
    readOrNothing(STAMP) === stamp && fs.existsSync(join(ROOT, "node_modules", "esbuild"));
  if (isCurrent()) return;
  try {
    lock();
    try {
      if (isCurrent()) return;
      if (!isInstalled()) {
        console.error("dut: installing its dependencies");
        run("npm", ["ci", "--prefix", ROOT, "--include=dev", "--ignore-scripts", "--no-audit", "--no-fund"]);
      }
      console.error("dut: building itself");
      run(process.execPath, ["--import", "tsx", "dut/build/bundle.ts"]);
      fs.writeFileSync(STAMP, stamp);
    } finally {
      fs.rmSync(LOCK, { force: true });
    }
  } catch (error) {
    console.error(`dut: cannot build itself in ${ROOT}: ${/** @type {Error} */ (error).message}`);
    process.exit(2);
  }
}

module.exports = { ensureBuilt };
if (require.main === module) ensureBuilt();

#!/usr/bin/env node
// The `dut` command. Its syntax is old on purpose: any Node must get as far as the version check.

const [major, minor] = process.versions.node.split(".").map(Number);
// The loader needs vm.constants.USE_MAIN_CONTEXT_DEFAULT_LOADER, which came with 20.12 and 21.7.
if (Number(major) < 20 || (major === 20 && Number(minor) < 12) || (major === 21 && Number(minor) < 7)) {
  console.error(
    "dut: %s is Node %s. dut needs Node 20.12 or later (of Node 21, 21.7): set DUT_NODE.",
    process.execPath,
    process.version,
  );
  process.exit(2);
}

const loader = require("node:path").join(__dirname, "..", "dist", "bytecode.js");

// Only a clone has the sources, and builds itself from them.
if (require("node:fs").existsSync(require("node:path").join(__dirname, "build"))) {
  require("./build/ensure.cjs").ensureBuilt();
} else if (!require("node:fs").existsSync(loader)) {
  console.error(
    "dut: this copy was never built. Install it again without --ignore-scripts, or install a tarball from npm pack.",
  );
  process.exit(2);
} else {
  require("./install/packages.cjs").ensureInstalled();
}

require(loader).loadBundle("cli.js");

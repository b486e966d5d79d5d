// The outside tools that some checks need. .ci/run installs them all.
import { spawnSync } from "node:child_process";
import { FAIL, SKIP } from "dut";

/** For each tool, its Debian package and a command that works only where it is installed. */
const TOOLS = {
  automake: ["automake", "automake --version"],
  // dut/shell runs its commands in it.
  bash: ["bash", "bash -c :"],
  bats: ["bats", "bats --version"],
  chromium: ["chromium", "chromium --version"],
  clang: ["clang", "clang --version && clang++ --version && llvm-cov --version"],
  "clang's sanitizers": [
    "libclang-rt-dev",
    'echo "int main(){}" | clang -xc -fsanitize=address -o /dev/null -',
  ],
  lcov: ["lcov", "lcov --version"],
  git: ["git", "git --version"],
  perl: ["perl", "/usr/bin/perl -MTest::More -e 1"],
  script: ["bsdutils", "script --version"],
  setsid: ["util-linux", "command -v setsid"],
  sanitizers: [
    "libasan8 and its kin",
    'for s in address,undefined thread leak; do echo "int main(){}" | cc -xc -fsanitize=$s -o /dev/null - || exit; done',
  ],
  tmux: ["tmux", "tmux -V"],
  valgrind: ["valgrind", "valgrind --version"],
  vim: ["vim", "vim --version"],
  xmllint: ["libxml2-utils", "xmllint --version"],
};
const installed = new Map();

/** Whether a tool of the table is installed. */
export function isInstalled(tool) {
  if (!installed.has(tool)) installed.set(tool, spawnSync("/bin/sh", ["-c", TOOLS[tool][1]]).status === 0);
  return installed.get(tool);
}

/** Whether `tool` is installed. If not, the check `name` is skipped, or fails under REQUIRE_TOOLS=1. */
export function hasTool(tool, name) {
  if (isInstalled(tool)) return true;
  const reason = `${tool} is missing: install the package ${TOOLS[tool][0]}`;
  if (process.env.REQUIRE_TOOLS === "1") FAIL(`${name}: ${reason}`);
  else SKIP(name, reason);
  return false;
}

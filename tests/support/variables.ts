// The manual's list of variables, from the table of settings. `make docs` writes it, and a test keeps it current.
import { readFileSync, writeFileSync } from "node:fs";
import { defaultOf, SETTINGS } from "../../dut/shared/settings/table.ts";

const PAGE = new URL("../../docs/make.md", import.meta.url);

/** Where the manual says more of a setting. */
const MORE = {
  "#test-files": "testsDir srcSuf",
  "#naming-the-tests": "tests",
  "#choosing-files": "only",
  "#packages-of-a-monorepo": "packages",
  "#in-your-makefile": "objs",
  "#targets": "name",
  "programs.md": "inFolder",
  "programs.md#programs-that-print-no-tap": "byStatus",
  "testing-a-program.md#tests-in-any-language": "runners",
  "testing-a-program.md#sanitizers-and-valgrind": "wrapObjs",
  "checks.md#floats": "epsilon",
  "cases.md#choosing-cases": "cases",
  "cases.md#tags": "tags",
  "cases.md#time-limits": "slow timeout",
  "cases.md#around-the-whole-run": "setup",
  "golden.md": "update",
  "random.md": "seed",
  "random.md#fuzzing": "fuzzTime fuzzTimeout",
  "moving.md#vitest-jest-and-mocha-in-detail": "globals",
  "moving.md#who-runs-a-file": "runner",
  "moving.md#flags": "runnerFlags",
  "moving.md#files-that-need-a-host": "ignoredConfig",
  "modules.md#what-is-compiled": "ccFlags",
  "modules.md#nodes-own-loader": "loader",
  "isolation.md": "isolate explain",
  "guarantees.md": "strict",
  "daily.md#needs-and-files-side-by-side": "order repeat",
  "daily.md#debugging": "inspect wrap",
  "reports.md": "report verbose",
  "reports.md#a-page": "html",
  "ci.md#junit-and-github": "junit",
  "ci.md#flaky-files": "retry",
  "ci.md#coverage": "coverageMin coverageSrc",
  "ci.md#shards": "shard shardDir",
  "ci.md#shards-of-equal-work": "shardTimes",
};

function entry([key, setting]) {
  const link = Object.keys(MORE).find((place) => MORE[place].split(" ").includes(key));
  const name = link ? `[\`${setting.variable}\`](${link})` : `\`${setting.variable}\``;
  const fallback = setting.fallbackInWords ?? `\`${defaultOf(setting)}\``;
  const help = setting.help.replace(/\bDUT_[\w.=/]*\w|--[\w:=]+|\bdut_\w+|[!*](?= )/g, "`$&`");
  return `- ${name}${defaultOf(setting) && ` (default: ${fallback})`}:\n  ${help}.\n`;
}

/** docs/make.md, with the list as the settings now are. */
export function withVariables() {
  const list = Object.entries(SETTINGS).map(entry).join("");
  return readFileSync(PAGE, "utf8").replace(
    /(?<=`make docs` writes the text\. -->\n).*(?=<!-- The end)/s,
    () => `\n${list}\n`,
  );
}

if (process.argv[1] === import.meta.filename) writeFileSync(PAGE, withVariables());

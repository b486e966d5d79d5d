// The lines that "Moving to dut" gives, each on a small suite of its kind.
import { readFileSync } from "node:fs";
import { TESTEQ } from "dut";
import { INCLUDE, inParallel, Project, ROOT } from "../support/project.ts";
import { homeOf } from "../support/runner-versions.ts";
import { hasTool } from "../support/tools.ts";

const installed = (version) => ({
  "package.json": JSON.stringify({ devDependencies: { [version.split("-")[0]]: "*" } }),
  node_modules: { link: `${homeOf(version)}/node_modules` },
});
const IN_FOLDER = "#!/bin/sh\ntest -f a.t && echo ok; echo 1..1";

/** For each heading, the tools that its suite needs, its files, and how many checks each block of make runs. */
const SUITES = {
  Vitest: [
    [],
    {
      ...installed("vitest-4"),
      "src/a/b.test.ts": 'import { it, expect } from "vitest"; it("a", () => expect(1).toBe(1));',
    },
    [1],
  ],
  Jest: [[], { ...installed("jest-30"), "test/a.test.js": 'it("a", () => expect(1).toBe(1));' }, [1]],
  Mocha: [
    [],
    {
      ...installed("mocha-12"),
      "test/support/env.js": "globalThis.ready = true;",
      "test/a.js": 'it("a", () => require("assert")(ready));',
    },
    [1],
  ],
  "node:test": [[], { "test/a.test.js": 'require("node:test")("a", () => {});' }, [1]],
  tape: [[], { "test/a.js": 'require("tape")("a", (t) => { t.pass(); t.end(); });' }, [1]],
  "Perl and bats": [
    ["perl", "bats"],
    {
      "lib/A.pm": "1;",
      "t/a.t": "use Test::More tests => 1; use A; pass;",
      "test/a.bats": '@test "a" { true; }',
    },
    [2],
  ],
  "C programs and shell scripts": [
    [],
    { "build/test_parse": "#!/bin/sh\n", "build/test_print": "#!/bin/sh\n", "t/a.t": IN_FOLDER },
    [2, 1],
  ],
};

const page = readFileSync(`${ROOT}/docs/moving.md`, "utf8");
const sections = page.split(/^## /m).filter((section) => /```make\nDUT_(TESTS|OBJS)/.test(section));
const headingOf = (section) => section.split("\n", 1)[0];
TESTEQ("every section has a suite", sections.map(headingOf), Object.keys(SUITES));

const blocks = sections.flatMap((section) => {
  const [tools, files, counts] = SUITES[headingOf(section)];
  if (!tools.every((tool) => hasTool(tool, headingOf(section)))) return [];
  return [...section.matchAll(/^```make\n(DUT_(?:TESTS|OBJS).*?)^```/gms)].map(([, lines], index) => ({
    name: `${headingOf(section)}, block ${index + 1}`,
    files: { ...files, Makefile: lines + INCLUDE },
    count: counts[index],
  }));
});
const runs = await inParallel(blocks, ({ files }) =>
  new Project({ "package.json": "{}", node_modules: { link: `${ROOT}/node_modules` }, ...files }).make(
    "dut_test",
  ),
);
for (const [index, { name, count }] of blocks.entries())
  TESTEQ(name, [runs[index].status, runs[index].stderr], [0, `${count} passed, 0 failed\n`]);

// Each version of Vitest, Jest and Mocha that a host may run, beside dut in each of its ways.
import { TESTEQ } from "dut";
import { inParallel } from "../support/project.ts";
import { PROBES } from "../support/runner-probes.ts";
import { RUNNERS } from "../support/runner-versions.ts";
import { RunnerProject, verdictsOf } from "../support/runners.ts";

const SNAPSHOTS = "t/snap/__snapshots__/snapshots.test.js.snap";
const LINKS = { "jest-29": "https://goo.gl/fbAQLP", "jest-30": "https://jestjs.io/docs/snapshot-testing" };
/** How many files a host is sure of. */
const HOSTED = { vitest: 9, jest: 3, mocha: 0 };
const WAYS = ["auto", "own", "dut"];

const compared = await inParallel(
  Object.keys(RUNNERS),
  async (version) => {
    const project = new RunnerProject(version, PROBES[version.split("-")[0]]);
    if (LINKS[version])
      project.write({ [SNAPSHOTS]: project.read(SNAPSHOTS).replace("LINK", LINKS[version]) });
    const runs = await inParallel(
      WAYS,
      (way) => project.test("-k", "DUT_TESTS=t/**/*.test.[jt]s", `DUT_RUNNER=${way}`),
      1,
    );
    return { version, runs, own: await project.ownVerdicts(), runner: project.runner };
  },
  2,
);

for (const { version, runs, own, runner } of compared) {
  TESTEQ(`${version} itself passes, fails and skips some`, new Set(Object.values(own)).size, 3);
  for (const [index, way] of WAYS.entries())
    TESTEQ(`${version}, ${way}: each test has that verdict`, verdictsOf(runs[index], Object.keys(own)), own);
  const [auto, handed, forced] = runs.map(
    ({ explained }) => explained.filter((line) => line.includes("runs in a host")).length,
  );
  TESTEQ(
    `${version}: the files that hosts ran`,
    [auto, handed, forced],
    [HOSTED[runner], 0, runs[0].explained.length],
  );
}

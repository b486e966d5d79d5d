// Large suites: how evenly the work is shared, how the time grows with the files, and how fast the page opens.
// It needs GNU Parallel and Chromium.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { launch, openPage } from "../tests/support/browser.ts";
import { MACHINE, MAKEFILE, measure, median, project, target } from "./measure.ts";

const ROUNDS = Number(process.env.ROUNDS || 3);

async function medianOf(work: () => Promise<number>): Promise<number> {
  const values: number[] = [];
  for (let round = 0; round < ROUNDS; round++) values.push(await work());
  return median(values);
}

function suite(count: number, body: (index: number) => string): string {
  const files = Array.from({ length: count }, (_, index) => [
    `tests/${100_000 + index}_a.ts`,
    `import { TEST, TESTEQ } from "dut";\n${body(index)}\n`,
  ]);
  return project({ Makefile: MAKEFILE, ...Object.fromEntries(files) });
}

/** The files wait, so that four can run at once on any machine. They take from 20 ms to 2 s, the longest last. */
async function shareWork(): Promise<void> {
  const waits = Array.from({ length: 200 }, (_, index) => Math.round(20 * 100 ** (index / 199)));
  const folder = suite(
    waits.length,
    (index) => `await new Promise((done) => setTimeout(done, ${waits[index]})); TESTEQ("a", 1, 1);`,
  );
  const sideBySide = ["make", "-s", "-j4", "dut_test", "DUT_ORDER=needs"];
  await measure(folder, [...sideBySide, "DUT_JUNIT=times.xml"]);
  const best = waits.reduce((sum, ms) => sum + ms) / 4 / 1000;
  const overBest = await medianOf(async () => (await measure(folder, sideBySide)).seconds / best);
  target("-j4, over a quarter of what the files wait", overBest, "<=", 1.1);

  const spread = await medianOf(async () => {
    const shard = "make -s dut_test DUT_SHARD={}/4 DUT_SHARD_DIR=shards DUT_SHARD_TIMES=times.xml";
    await measure(folder, ["parallel", "--jobs=4", "--joblog=jobs.tsv", shard, ":::", "1", "2", "3", "4"]);
    await measure(folder, ["make", "-s", "dut_merge", "DUT_SHARD_DIR=shards"]);
    const [, ...jobs] = readFileSync(join(folder, "jobs.tsv"), "utf8").trim().split("\n");
    const seconds = jobs.map((job) => Number(job.split("\t")[3]));
    return Math.max(...seconds) / Math.min(...seconds);
  });
  target("the longest of four shards, over the shortest", spread, "<=", 1.1);
}

async function grow(): Promise<void> {
  const command = [
    "make",
    "-s",
    "-j2",
    "dut_coverage",
    "DUT_ORDER=needs",
    "DUT_REPORT=pretty",
    "DUT_JUNIT=junit.xml",
    "DUT_HTML=report.html",
  ];
  const body = (index: number): string =>
    `import { same } from "../same.ts";\nTEST("a case", () => { for (let n = 0; n < 5; n++) TESTEQ("check " + n, same(${index}), ${index}); });`;
  const [small = "", large = ""] = [1000, 10_000].map((count) => suite(count, body));
  const secondsOf = async (folder: string): Promise<number> =>
    (await measure(folder, ["env", "GITHUB_ACTIONS=true", ...command])).seconds;
  for (const folder of [small, large]) {
    writeFileSync(join(folder, "same.ts"), "export const same = (n: number) => n;\n");
    const { megabytes } = await measure(folder, command, true);
    target("the largest process, in MB", megabytes, "<=", 512);
  }
  target(
    "10,000 files, over 1,000",
    await medianOf(async () => (await secondsOf(large)) / (await secondsOf(small))),
    "<=",
    11,
  );

  const wide = suite(5, () => 'for (let n = 0; n < 10_000; n++) TESTEQ("check " + n, n, n);');
  await measure(wide, ["make", "-s", "dut_test", "DUT_HTML=report.html"]);
  const browser = await launch();
  for (const [folder, files] of [
    [large, "10,000"],
    [wide, "5"],
  ] as const) {
    const seconds = await medianOf(async () => {
      const page = await openPage(browser, join(folder, "report.html"));
      const drawn =
        "new Promise((done) => requestAnimationFrame(() => setTimeout(() => done(performance.now()))))";
      const ms = Number(await page.evaluate(drawn));
      await page.getByText("Checks: 50,000 passed").waitFor();
      await page.close();
      return ms / 1000;
    });
    target(`seconds to draw the page of 50,000 checks in ${files} files`, seconds, "<=", 2);
  }
  await browser.close();
}

console.log(MACHINE);
await shareWork();
await grow();

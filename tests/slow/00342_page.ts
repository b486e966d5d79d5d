// DUT_HTML, in a real browser.
import { SKIP_FILE, TESTEQ } from "dut";
import { launch, openPage } from "../support/browser.ts";
import { eventually } from "../support/processes.ts";
import { CLI, CONTAINS, EXITS, INCLUDE, PASSING, Project, source } from "../support/project.ts";
import { hasTool } from "../support/tools.ts";

if (!hasTool("chromium", "the page opens")) SKIP_FILE("there is no browser");
const browser = await launch();
const open = (project, options) => openPage(browser, project.path("out/report.html"), options);
const texts = (page, selector) => page.locator(selector).allTextContents();
const HTML = "DUT_HTML=out/report.html";

const MARKUP = '</script><!-- <script>alert(1)</script><img src=x onerror="alert(2)"> &amp;';
const MARKED = "tests/2_<b onclick=alert(3)>.ts";
const project = new Project({
  "tests/1_good.ts": source(
    'TEST("adds", () => PASS("p")); TEST.skip("later", "no time", () => {}); process.title = "t";',
  ),
  [MARKED]: source(`const text = ${JSON.stringify(MARKUP)};
TEST("fine", () => PASS("p"));
TEST(text, () => { console.log(text + "\\x1b[31m"); TESTEQ(text, "same\\n" + text, "same\\nother"); });`),
  "tests/3_flaky.sh": '#!/bin/sh\n[ -e tried ] || printf "not "; : >tried; echo ok - twice; echo 1..1\n',
  "tests/4_many.ts": source('for (let n = 1; n <= 500; n++) PASS("check " + n);'),
});
EXITS(
  "the run fails",
  await project.make("-k", "-j2", "dut_test", "DUT_ORDER=needs", "DUT_RETRY=1", HTML),
  2,
);
const page = await open(project);
TESTEQ("the verdict, and then the failures", await texts(page, "h1, h2"), [
  "✗ Failed",
  "Failures in 1 file",
  "Timeline",
  "Files",
]);
const [story] = await texts(page, "#failures article");
for (const [what, text] of Object.entries({
  "the file": MARKED,
  "the name": `${MARKUP} > ${MARKUP}`,
  "the source": "> 4 | TEST(text, () =>",
  "the diff": "- expected  + actual",
  "the output": `The file printed${MARKUP}\\u001b[31m`,
  "the command": `make dut_test DUT_ORDER=needs DUT_ONLY='${MARKED}'`,
}))
  CONTAINS(`a failure has ${what}, as text`, story, text);

const shown = async (search, chip = "All") => {
  await page.getByRole("searchbox").fill(search);
  await page.getByRole("button", { name: chip }).click();
  return (await texts(page, "#files .name")).slice(0, 4);
};
TESTEQ("a search finds a case", await shown("ADDS"), ["tests/1_good.ts", "adds"]);
TESTEQ("by its file too, and past those that are drawn", await shown("many 499"), [
  "tests/4_many.ts",
  "check 499",
]);
TESTEQ("a filter shows the failed cases", await shown("", "Failed"), [MARKED, MARKUP]);
TESTEQ("the skipped ones", await shown("", "Skipped"), ["tests/1_good.ts", "later"]);
TESTEQ("and the flaky files", await shown("", "Flaky"), ["tests/3_flaky.sh", "flaky: twice", "twice"]);
await shown("many");
await page.getByRole("button", { name: "Show more (300 left)" }).click();
TESTEQ("a long list comes in parts", await page.locator("#files .row").count(), 400);

const titles = (selector) =>
  page.locator(selector).evaluateAll((bars) => bars.map(({ title }) => title.replace(/\n.* on/, "")));
TESTEQ("the timeline has a row for each job slot", await texts(page, ".timeline > .dim"), [
  "slot 1",
  "slot 2",
]);
TESTEQ("it marks a flaky file", await titles(".track .flaky"), ["tests/3_flaky.sh: passed, flaky"]);
TESTEQ("and a retired host", await titles(".track .retired"), [
  "tests/1_good.ts: passed\nIt retired its host: it changed process.title",
]);
await page.locator(".track .fail").click();
TESTEQ("a bar leads to its file", await texts(page, "#files .head .name"), [MARKED]);
TESTEQ("no text has become an element", await page.locator("main :is(img, b, script)").count(), 0);
TESTEQ("nothing has run, failed or been loaded", page.incidents, []);

const narrow = await open(project, { colorScheme: "dark", viewport: { width: 360, height: 640 } });
TESTEQ(
  "a dark and narrow screen gets a dark page that fits",
  await narrow.evaluate(
    "[getComputedStyle(document.body).backgroundColor, document.documentElement.scrollWidth]",
  ),
  ["rgb(18, 21, 26)", 360],
);
// In a run of this length, the last mark of the time axis is close to the edge.
const brief = new Project({
  "out/report.html": project.read("out/report.html").replace(/"end":[\d.]+/g, '"end":540'),
});
const edged = await open(brief, { viewport: { width: 360, height: 640 } });
TESTEQ(
  "it fits wherever the marks of the time axis fall",
  [(await texts(edged, ".tick")).at(-1), await edged.evaluate("document.documentElement.scrollWidth")],
  ["500 ms", 360],
);
CONTAINS(
  "without scripts, the verdict stands",
  await (await open(project, { javaScriptEnabled: false })).locator("h1").innerText(),
  "Failed: 503 passed, 1 failed",
);

const header = async (own) => (await texts(await open(own), "header > *")).join("\n");
await project.make("dut_test", HTML);
CONTAINS(
  "after a halt, the page says what did not run",
  await header(project),
  /^✗ Failed\n.*\nHalted: .* failed; 2 files not run$/,
);

const good = new Project({ "tests/1_a.ts": PASSING, "tests/2_b.ts": PASSING });
for (const shard of ["1/2", "2/2"]) await good.make("dut_test", `DUT_SHARD=${shard}`);
await good.make("dut_merge", HTML);
TESTEQ("dut_merge has a row for each shard", await texts(await open(good), "h1, .timeline > .dim"), [
  "✓ Passed",
  "shard 1",
  "shard 2",
]);
const passed = good.read("out/report.html");
for (const [name, says, files, ...words] of [
  ["a wrong setting", "DUT_TIMEOUT=<b> is wrong", {}, "DUT_TIMEOUT=<b>"],
  ["a failed build", "building DUT_OBJS failed", { Makefile: `${INCLUDE}prog: ; false\n` }, "DUT_OBJS=prog"],
  ["a JUnit file that cannot be written", "cannot write DUT_JUNIT", {}, "DUT_JUNIT=Makefile/j.xml"],
]) {
  await good.write({ ...files, "out/report.html": passed }).make("dut_test", HTML, ...words);
  CONTAINS(`${name} leaves no earlier pass`, await header(good), new RegExp(`^✗ Failed\n.*${says}`));
}

good.write({
  "tests/2_b.ts": source(
    'require("fs").writeFileSync("begun", ""); await new Promise((done) => setTimeout(done, 60_000));',
  ),
});
const running = good.run(process.execPath, [CLI, "test", "--html=out/report.html"]);
await eventually(() => good.has("begun"));
CONTAINS("until the run ends, the page is a failure", await header(good), "the run did not reach its end");
running.child.kill("SIGINT");
await running;
CONTAINS(
  "after an interrupt it has the results so far",
  await header(good),
  /^✗ Failed\nChecks: 1 passed, 1 failed\nHalted: interrupted by SIGINT/,
);
await browser.close();

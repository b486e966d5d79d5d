// The script of the page that DUT_HTML names. It runs in the browser, and draws the JSON that the page holds.
import { PAGE_DATA, type PageFile, type PageRun } from "../protocol/page.ts";
import { plural } from "../shared/text/escape.ts";
import { element, pagedList, section } from "./elements.ts";
import { fileList } from "./file-list.ts";
import { headOf, storyOf } from "./file-parts.ts";
import { timeline } from "./timeline.ts";

const STORIES_AT_A_TIME = 10;

function header({ hasPassed, totals, problem, files }: PageRun): HTMLElement {
  const counts = Object.entries(totals).filter(
    ([name, count]) => count > 0 || name === "passed" || name === "failed",
  );
  return element(
    "header",
    "",
    element("h1", hasPassed ? "pass" : "fail", hasPassed ? "✓ Passed" : "✗ Failed"),
    (hasPassed || files.length > 0) &&
      element(
        "p",
        "",
        `Checks: ${counts.map(([name, count]) => `${count.toLocaleString("en")} ${name}`).join(", ")}`,
      ),
    problem !== undefined && element("p", "problem", problem),
  );
}

function failures(files: PageFile[]): HTMLElement | false {
  const story = (file: PageFile): HTMLElement =>
    element(
      "article",
      "file",
      element("div", "head", ...headOf(file)),
      element("div", "body", ...storyOf(file)),
    );
  return (
    files.length > 0 &&
    section(
      "failures",
      `Failures in ${plural(files.length, "file")}`,
      pagedList(files, STORIES_AT_A_TIME, story),
    )
  );
}

const run: PageRun = JSON.parse(document.getElementById(PAGE_DATA)?.textContent ?? "");
const { files, remarks } = run;
const list = fileList(files);
document.body.append(
  element(
    "main",
    "",
    header(run),
    failures(files.filter(({ status }) => status === "fail")),
    timeline(files, list.show),
    files.length > 0 && list.view,
    remarks.length > 0 && section("remarks", "Remarks", element("pre", "output", remarks.join("\n"))),
  ),
);

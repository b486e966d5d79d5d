// How one file is shown, among the failures and in the list of files.
import type { PageFile, PageRow } from "../protocol/page.ts";
import { duration } from "../shared/text/duration.ts";
import { plural } from "../shared/text/escape.ts";
import { type Child, element, pagedList, painted } from "./elements.ts";

const SIGNS = { pass: "✓", fail: "✗", warn: "!", skip: "–", idle: "·" };
const ROWS_AT_A_TIME = 200;

/** The class that gives a file its colour. */
export function toneOf({ status, warnings }: PageFile): keyof typeof SIGNS {
  if (status === "not run") return "idle";
  return status === "pass" && warnings.length > 0 ? "warn" : status;
}

/** A file's sign, name, marks and figures. */
export function headOf(page: PageFile): Child[] {
  const { file, outcome, checks, ms, tries, isFlaky, isReused, retired } = page;
  const tone = toneOf(page);
  const figures = [
    plural(checks, "check"),
    tries && `${tries} tries`,
    isReused ? "reused" : ms > 0 && duration(ms),
  ];
  return [
    element("span", `sign ${tone}`, SIGNS[tone]),
    element("span", "name", file),
    outcome !== "passed" && element("span", `badge ${tone}`, outcome),
    isFlaky && element("span", "badge warn", "flaky"),
    retired !== undefined && element("span", "badge retired", "retired its host"),
    tone !== "idle" && element("span", "figures", figures.filter(Boolean).join(", ")),
  ];
}

function labelled(label: string, text: string | undefined, className = ""): Child {
  return text ? element("div", "", element("h3", "", label), element("pre", className, text)) : undefined;
}

/** A file's failures and warnings, what it printed, and the command that runs it again. */
export function storyOf({ failures, warnings, remarks, output, rerun, retired }: PageFile): Child[] {
  return [
    ...failures.map(painted),
    ...warnings.map((text) => element("div", "warning", element("h3", "", "Warning"), painted(text))),
    labelled("Remarks", remarks.join("\n")),
    labelled("The file printed", output, "output"),
    labelled("Why it retired its host", retired),
    labelled("To run it again", rerun, "command"),
  ];
}

/** Cases, and checks outside any case. */
export function rowList(rows: PageRow[]): HTMLElement {
  return pagedList(rows, ROWS_AT_A_TIME, ([name, status, detail]) =>
    element(
      "div",
      "row",
      element("span", `sign ${status}`, SIGNS[status]),
      element("span", "name", name),
      element("span", "figures", detail),
    ),
  );
}

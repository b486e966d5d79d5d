// DUT_HTML: one page that holds the run as JSON, with the script and the styles of page/ that show it.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import {
  type CheckResult,
  type FileEnd,
  isFailure,
  noTotals,
  type Printed,
  type Report,
  type RunEnd,
  summaryLine,
} from "../../protocol/events.ts";
import { PAGE_DATA, type PageFile, type PageRow, type PageRun } from "../../protocol/page.ts";
import { loadHash } from "../../shared/disk/digest.ts";
import { DIST } from "../../shared/paths.ts";
import { duration } from "../../shared/text/duration.ts";
import { oneLine, safeLines } from "../../shared/text/escape.ts";
import { colorsFor } from "./colors.ts";
import { describeFailure } from "./failure.ts";
import { caseStatus, haltLine, isFlaky, shownEnds } from "./reading.ts";

/** For one file. A failing one shows that many times the output of a terminal. */
const SHOWN = { passingRows: 50_000, explanations: 100, outputTimes: 10 };
const COLORS = colorsFor(true, {});

const safeText = (text: string): string => safeLines(text).join("\n");

function pageOf(run: PageRun): string {
  const [script = "", styles = ""] = ["page.js", "page.css"].map((name) =>
    readFileSync(join(DIST, name), "utf8"),
  );
  const hashOf = (text: string): string => `'sha256-${loadHash()("sha256", text, "base64")}'`;
  const verdict = `${run.hasPassed ? "Passed" : "Failed"}: ${summaryLine(run.totals).trim()}`;
  // The policy lets the page run its own script, and load nothing. In the JSON, no text can open or close a tag.
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src ${hashOf(script)}; style-src ${hashOf(styles)}">
<title>${verdict} - dut</title>
<style>${styles}</style>
</head>
<body>
<noscript><h1>${verdict}</h1><p>The rest of this page needs JavaScript.</p></noscript>
<script type="application/json" id="${PAGE_DATA}">${JSON.stringify(run).replaceAll("<", "\\u003c")}</script>
<script>${script}</script>
</body>
</html>
`;
}

function newFile(file: string): PageFile {
  const lists = { rows: [], failures: [], warnings: [], remarks: [] };
  return {
    file: oneLine(file),
    status: "not run",
    outcome: "not run",
    ms: 0,
    checks: 0,
    omitted: 0,
    output: "",
    ...lists,
  };
}

/** Gathers one file from its events. */
class FileGatherer {
  readonly page: PageFile;
  readonly printed: Printed[] = [];
  #case: { name: string; statuses: Set<CheckResult["status"]>; reason?: string } | undefined;

  constructor(file: string, isReused?: boolean) {
    this.page = { ...newFile(file), isReused };
  }

  startCase(name: string): void {
    this.#case = { name, statuses: new Set() };
  }

  check(check: CheckResult): void {
    const { name, status, reason } = check;
    if (check.details?.outcome === undefined) this.page.checks++;
    const explanations = { fail: this.page.failures, warn: this.page.warnings }[status as string];
    if (explanations && explanations.length < SHOWN.explanations)
      explanations.push(describeFailure(check, COLORS).join("\n").trimEnd());
    if (!this.#case) this.#addRow(name, status, reason);
    else {
      this.#case.statuses.add(status);
      this.#case.reason ??= reason;
    }
  }

  endCase(ms: number): void {
    if (!this.#case) return;
    const { name, statuses, reason } = this.#case;
    const status = caseStatus(statuses);
    this.#addRow(
      name,
      status === "pass" && statuses.has("warn") ? "warn" : status,
      status === "skip" ? reason : duration(ms),
    );
    this.#case = undefined;
  }

  end(end: FileEnd): PageFile {
    const { outcome, ms, rerun, tries, turn } = end;
    const status = isFailure(outcome) ? "fail" : outcome === "skipped" ? "skip" : "pass";
    const output = shownEnds(this.printed, status === "fail" || isFlaky(end) ? SHOWN.outputTimes : 1).join(
      "\n",
    );
    return {
      ...this.page,
      status,
      outcome,
      ms,
      output,
      rerun: rerun && safeText(rerun),
      tries,
      isFlaky: isFlaky(end),
      turn,
    };
  }

  #addRow(name: string, status: PageRow[1], detail: string | undefined): void {
    if (status === "pass" && this.page.rows.length >= SHOWN.passingRows) this.page.omitted++;
    else this.page.rows.push(detail ? [oneLine(name), status, oneLine(detail)] : [oneLine(name), status]);
  }
}

function runOf(
  files: PageFile[],
  remarks: string[],
  { totals, halt, notRun, retired = {} }: RunEnd,
): PageRun {
  const reasons = new Map(Object.entries(retired).map(([file, reason]) => [oneLine(file), oneLine(reason)]));
  return {
    hasPassed: halt === undefined && totals.failed === 0 && files.every(({ status }) => status !== "fail"),
    totals,
    problem: halt && haltLine(halt, notRun),
    remarks,
    files: [...files.map((file) => ({ ...file, retired: reasons.get(file.file) })), ...notRun.map(newFile)],
  };
}

/** The page of a run that has no results. */
export function htmlError(message: string): string {
  return pageOf({ hasPassed: false, totals: noTotals(), problem: safeText(message), remarks: [], files: [] });
}

/** The page of a run. `write` gets it at the end. */
export function htmlReport(write: (html: string) => void): Report {
  const files: PageFile[] = [];
  const remarks: string[] = [];
  let open: FileGatherer | undefined;
  return (event) => {
    switch (event.type) {
      case "file-start":
        open = new FileGatherer(event.file, event.isReused);
        break;
      case "case-start":
        open?.startCase(event.name);
        break;
      case "check":
        open?.check(event);
        break;
      case "case-end":
        open?.endCase(event.ms);
        break;
      case "output":
        open?.printed.push(event);
        break;
      case "remark":
        (open?.page.remarks ?? remarks).push(safeText(event.text).replace(/^\n+/, ""));
        break;
      case "file-end":
        if (open) files.push(open.end(event));
        open = undefined;
        break;
      case "run-end":
        write(pageOf(runOf(files, remarks, event)));
    }
  };
}

// What the page of DUT_HTML shows. The driver writes it into the page as JSON. It is no stored format.
import type { Totals, Turn } from "./events.ts";

/** The id of the element that holds the JSON. */
export const PAGE_DATA = "run";

/** A case, or a check outside any case. It is a list, since a run may have many thousands. */
export type PageRow = [name: string, status: "pass" | "fail" | "warn" | "skip", detail?: string];

export interface PageFile {
  file: string;
  status: "pass" | "fail" | "skip" | "not run";
  /** How it ended, in words. */
  outcome: string;
  ms: number;
  checks: number;
  rows: PageRow[];
  /** The passing rows that are left out, past the limit. */
  omitted: number;
  /** Each as a terminal shows it. The only control characters in it are line breaks, tabs and dut's own colours. */
  failures: string[];
  warnings: string[];
  remarks: string[];
  output: string;
  rerun?: string;
  tries?: number;
  isFlaky?: boolean;
  isReused?: boolean;
  /** Why it has retired its host. */
  retired?: string;
  turn?: Turn;
}

export interface PageRun {
  hasPassed: boolean;
  totals: Totals;
  /** Why the run stopped short, or has no results. */
  problem?: string;
  /** Those that stand outside any file, such as the table of coverage. */
  remarks: string[];
  files: PageFile[];
}

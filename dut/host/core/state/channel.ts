import type { CaseEvent, CheckResult, Details } from "../../../protocol/events.ts";
import type { FuzzNote } from "../../../protocol/fuzz.ts";

/** Where a file's results go: to the driver, to standard output, or nowhere. */
export interface Channel {
  check(check: CheckResult, number: number): void;
  output(text: string): void;
  /** Text that every report shows, also for a file that passes. */
  remark(text: string): void;
  /** A warning of dut's own. It is no check of the file, so no plan counts it. */
  warning?(name: string, details: Details): void;
  case?(event: CaseEvent): void;
  /** Asks the driver to time the body of a case by `ms`, in place of the file's time-out. Without `ms`, that ends. */
  caseLimit?(ms?: number): void;
  /** Tells which commands are running. */
  commands?(running: string[]): void;
  fuzz?(note: FuzzNote): void;
  /** Whether the driver has told this process to end. */
  isStopping?(): boolean;
}

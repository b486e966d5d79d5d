// The events of DUT_REPORT=json and of a user's report. docs/formats.md states the format.
// Users' programs read them: within a version, fields and events are only ever added.

/** A place in a source. Lines and columns count from 1. */
export interface Place {
  file: string;
  line: number;
  column: number;
}

/** The first event of a run. */
export interface RunStartEvent {
  type: "run-start";
  /** The version of the format. */
  version: 1;
  /** The folder from which all relative paths lead. */
  root: string;
  /** How many files are to run. */
  files: number;
}

/** A file begins. All events up to its `file-end` are its own. */
export interface FileStartEvent {
  type: "file-start";
  file: string;
  /** Whether `dut_changed` replays the last result, and does not run the file. */
  reused: boolean;
}

/** A case begins. */
export interface CaseStartEvent {
  type: "case-start";
  file: string;
  name: string;
  /** Its number in the file, as `dut_list` shows it. */
  number: number;
}

/** The result of one check. A file that fails in another way, as by a time-out, gets a failed check too. */
export interface CheckEvent {
  type: "check";
  file: string;
  /** The name of the case that made it. */
  case?: string;
  /** Its description, after the name of its case. */
  name: string;
  status: "pass" | "fail" | "warn" | "skip";
  /** Why it was skipped. */
  reason?: string;
  /** Why it did not hold. */
  message?: string;
  at?: Place;
  /** The value that it got, as dut prints it. */
  actual?: string;
  /** The value that it wanted, as dut prints it. */
  expected?: string;
  /** A frame on each line. */
  stack?: string;
  /** The whole failure or warning as a terminal shows it, without colours. Its layout may change. */
  explanation?: string;
}

/** A line that a file printed. */
export interface OutputEvent {
  type: "output";
  file: string;
  text: string;
  /** Whether a test program wrote it to standard error. */
  stderr: boolean;
}

/** Text that is meant for the reader even of a passing run, such as a seed or a benchmark's table. */
export interface RemarkEvent {
  type: "remark";
  file?: string;
  text: string;
}

/** A case ends. */
export interface CaseEndEvent {
  type: "case-end";
  file: string;
  name: string;
  status: "pass" | "fail" | "skip";
  ms: number;
}

/** A file ends. */
export interface FileEndEvent {
  type: "file-end";
  file: string;
  status: "pass" | "fail" | "skip";
  /** How it ended, in words: "passed", "timed out", "did not compile" and so on. */
  outcome: string;
  ms: number;
  /** How often it was run. Only DUT_RETRY makes this more than 1. */
  tries: number;
  /** Whether it passed only after it had failed. */
  flaky: boolean;
  /** The command that runs a failed file again. */
  rerun?: string;
}

/** The last event of a run that has a result. */
export interface RunEndEvent {
  type: "run-end";
  passed: boolean;
  /** The number of checks of each status. */
  totals: { passed: number; failed: number; warned: number; skipped: number };
  /** Why the run stopped short. */
  halt?: string;
  /** The files that it therefore left out. */
  notRun: string[];
  /** The files that passed only after they had failed. */
  flaky: string[];
}

/** The last event, and often the only one, of a run that dut could not carry out. That run has failed. */
export interface RunErrorEvent {
  type: "run-error";
  version: 1;
  message: string;
}

/** Any event. Its `type` tells which. */
export type ReportEvent =
  | RunStartEvent
  | FileStartEvent
  | CaseStartEvent
  | CheckEvent
  | OutputEvent
  | RemarkEvent
  | CaseEndEvent
  | FileEndEvent
  | RunEndEvent
  | RunErrorEvent;

/**
 * The default export of a module that DUT_REPORT names. It is called for each event, in order.
 *
 * @param event What happened. If the call returns a promise, the next event waits for it.
 * @example
 * const report: Report = (event) => {
 *   if (event.type === "file-end") console.log(event.file, event.outcome);
 * };
 * export default report;
 */
export type Report = (event: ReportEvent) => unknown;

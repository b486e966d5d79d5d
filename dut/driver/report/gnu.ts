import { resolve } from "node:path";
import type { Printed } from "../../protocol/events.ts";
import {
  type CheckResult,
  type FileEnd,
  isFailure,
  type Report,
  summaryLine,
} from "../../protocol/events.ts";
import { statOf } from "../../shared/disk/files.ts";
import { cut, oneLine, safeLines } from "../../shared/text/escape.ts";
import { splitPlace } from "../../shared/text/excerpt.ts";
import { haltLine, isFlaky, isFromStderr, shownEnds, shownLine } from "./reading.ts";

const SHOWN = { part: 300, frames: 10 };

export interface GnuOptions {
  verbose: boolean;
  /** Whether the user typed the command in this folder. If not, only an absolute path leads an editor here. */
  startedHere: boolean;
}

const flat = (text: string): string => cut(oneLine(text.trim().replace(/\s*\n\s*/g, " ")), SHOWN.part);

function messageOf({ name, details = {} }: CheckResult): string {
  const { outcome, message, actual, expected } = details;
  const parts = [flat(outcome && name.endsWith(`: ${outcome}`) ? outcome : name)];
  if (message && !name.endsWith(message)) parts.push(flat(message));
  const hasValues = actual !== undefined && expected !== undefined;
  const text = parts.join(": ") + (hasValues ? `; expected ${flat(expected)}, got ${flat(actual)}` : "");
  // Vim takes `"a" 1: b` for line 1 of the file a, wherever in a line it stands. A no-break space looks the same.
  return text.replace(/(?<="\D*\d+): /g, ":\u00a0");
}

/** Failures and warnings in the form of a compiler's, for editors. */
export function gnuReport(write: (text: string) => void, { verbose, startedHere }: GnuOptions): Report {
  let file = "";
  let printed: Printed[] = [];
  const flaky = new Set<string>();
  const print = (lines: string[]): void => write(lines.map((line) => `${line}\n`).join(""));

  const diagnostic = (at: string | undefined, level: string, message: string): string => {
    const { file: path, line, column } = splitPlace(at) ?? { file, line: 1, column: 1 };
    // A failure of the run itself, such as a DUT_CASE that matches nothing, has no file to open.
    if (at === undefined && !statOf(path)) return `dut: ${level}: ${oneLine(path)}: ${message}`;
    return `${oneLine(startedHere ? path : resolve(path))}:${line}:${column}: ${level}: ${message}`;
  };

  const callers = ({ details: { at, stack = "" } = {} }: CheckResult): string[] => {
    const places = stack
      .split("\n")
      .flatMap((frame) => /\((.+:\d+:\d+)\)$|(\S+:\d+:\d+)$/.exec(frame)?.slice(1).join("") ?? []);
    return places
      .filter((place) => place !== at && statOf(splitPlace(place)?.file ?? ""))
      .slice(0, SHOWN.frames)
      .map((place) => diagnostic(place, "note", "called from here"));
  };

  const fileEnd = (end: FileEnd): void => {
    if (isFlaky(end)) {
      flaky.add(oneLine(file));
      print([diagnostic(undefined, "warning", `flaky: it passed on try ${end.tries}`)]);
    }
    print(shownEnds(isFailure(end.outcome) || isFlaky(end) ? printed : printed.filter(isFromStderr)));
  };

  return (event) => {
    switch (event.type) {
      case "file-start":
        file = event.file;
        printed = [];
        break;
      case "remark":
        print(safeLines(event.text));
        break;
      case "output":
        if (verbose) print([shownLine(event.text, true)]);
        else printed.push(event);
        break;
      case "check":
        if (event.status === "pass" || event.status === "skip") break;
        print([
          diagnostic(event.details?.at, event.status === "fail" ? "error" : "warning", messageOf(event)),
          ...callers(event),
        ]);
        break;
      case "file-end":
        fileEnd(event);
        break;
      case "run-end":
        if (flaky.size > 0) print([`Flaky: ${[...flaky].join(", ")}`]);
        if (event.halt !== undefined) print([haltLine(event.halt, event.notRun)]);
        write(summaryLine(event.totals));
    }
  };
}

import { realPath } from "../../shared/disk/files.ts";
import type { Settings } from "../../shared/settings/table.ts";
import type { Invocation } from "../base/invocation.ts";
import { ReportProcess } from "../execute/report-process.ts";
import { reportFiles } from "../report/report-files.ts";
import { Reporting } from "../report/reporting.ts";

/** Starts the reports that the settings ask for, or else only the one that a target `imposes`. */
export function openReporting({ make }: Invocation, settings: Settings, imposes?: "list"): Reporting {
  const startedIn = make ? make.startedIn : ".";
  return new Reporting({
    report: imposes ?? settings.report,
    files: imposes ? [] : reportFiles(settings),
    // At a breakpoint, what was printed before it has to be there.
    verbose: settings.verbose || settings.inspect,
    startedHere: startedIn !== undefined && realPath(startedIn) === realPath("."),
    startUserReport: (path) => new ReportProcess(path, settings.timeout),
  });
}

import { readSettings } from "../../shared/settings/read.ts";
import { oneLine } from "../../shared/text/escape.ts";
import type { Invocation } from "../base/invocation.ts";
import { warn } from "../base/messages.ts";
import type { RunTarget } from "../execute/run-context.ts";
import { planRun, planSuite } from "../plan/plan.ts";
import { tagList } from "../report/list.ts";
import { runFiles } from "./run-files.ts";

const LIST_CASES: RunTarget = {
  rerunsAs: "test",
  skipsSetup: true,
  report: "list",
  fileOptions: { lists: true },
};

/** dut_list: names the files in order or, with DUT_CASE, their cases. */
export function list(call: Invocation): number | Promise<number> {
  const settings = readSettings(call.rawSettings);
  if (settings.cases) return runFiles({ ...call, keepGoing: true }, LIST_CASES);
  const lines = planRun(planSuite(settings, warn), settings).map(
    ({ file, tags }) => `${oneLine(file)}${tagList(tags.own)}${tagList(tags.ofCases, "cases: ")}\n`,
  );
  process.stdout.write(lines.join(""));
  return 0;
}

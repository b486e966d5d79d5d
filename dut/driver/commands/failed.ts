import { statOf } from "../../shared/disk/files.ts";
import { SettingError } from "../../shared/setting-error.ts";
import { readSettings } from "../../shared/settings/read.ts";
import { plural } from "../../shared/text/escape.ts";
import { firstFew } from "../../shared/text/words.ts";
import type { Invocation } from "../base/invocation.ts";
import { needsFirst, type PlannedTest } from "../plan/needs.ts";
import { readHistory } from "../reuse/history.ts";
import { runFiles } from "./run-files.ts";

function didNotRun(files: string[], which: string): string[] {
  return files.length === 0
    ? []
    : [`dut_failed did not run ${plural(files.length, "file")} ${which}: ${firstFew(files)}`];
}

/** dut_failed: runs the files that failed last time, with what they need, and says what it leaves out. */
export function failed(call: Invocation): Promise<number> {
  const { buildDir, shard } = readSettings(call.rawSettings);
  if (shard)
    throw new SettingError("dut_failed and DUT_SHARD do not go together: each shard has its own failures");
  const history = readHistory(buildDir);
  if (!history)
    throw new SettingError(`dut_failed ran no file: no run is on record in ${buildDir}. Run dut_test first`);
  const failures = [...history].filter(([file, { hasFailed }]) => hasFailed && statOf(file));
  const seed = call.rawSettings.DUT_SEED?.trim() || failures.findLast(([, end]) => end.seed)?.[1].seed;
  let remarks: string[] = [];

  const choose = (suite: PlannedTest[]): PlannedTest[] => {
    const chosen = new Set(needsFirst(suite.filter(({ file }) => history.get(file)?.hasFailed)));
    const selected = new Set(suite.map(({ file }) => file));
    const unknown = suite.filter((test) => !chosen.has(test) && !history.has(test.file));
    remarks = [
      ...didNotRun(
        unknown.map(({ file }) => file),
        "that the last run left without a result",
      ),
      ...didNotRun(
        failures.flatMap(([file]) => (selected.has(file) ? [] : file)),
        "whose failure is outside this selection",
      ),
    ];
    if (chosen.size === 0 && remarks.length > 0)
      throw new SettingError(`there is no failure to run again, but ${remarks.join("; ")}. Run dut_test`);
    if (chosen.size === 0) remarks = ["dut_failed ran no file: none failed last time"];
    return suite.filter((test) => chosen.has(test));
  };

  return runFiles(call, {
    rerunsAs: "test",
    savesResults: true,
    overrides: { DUT_SEED: seed },
    choose,
    conclude(board) {
      for (const text of remarks) board.report({ type: "remark", text });
    },
  });
}

import { makeTemporaryFolder, removeTemporaryFolder } from "../../shared/disk/temporary.ts";
import { SettingError } from "../../shared/setting-error.ts";
import { readSettings } from "../../shared/settings/read.ts";
import { BuildFolder } from "../base/build-folder.ts";
import type { Invocation } from "../base/invocation.ts";
import { note } from "../base/messages.ts";
import { withFuzzing } from "../plan/plan.ts";
import { runFiles } from "./run-files.ts";

/** dut_fuzz: runs the files that have a FUZZ, and has coverage guide each. */
export async function fuzz(call: Invocation): Promise<number> {
  const { buildDir, fuzzTime, shard } = readSettings(call.rawSettings);
  if (shard) throw new SettingError("DUT_SHARD and dut_fuzz do not go together: choose files with DUT_ONLY");
  const corpora = new BuildFolder(buildDir, "fuzz", note);
  corpora.store("README", "These inputs only steer dut_fuzz. They are a cache.\n");
  const scratch = makeTemporaryFolder();
  const searched = new Set<string>();
  const clean = (): unknown => removeTemporaryFolder(scratch);
  try {
    return await runFiles(call, {
      rerunsAs: "fuzz",
      overrides: { DUT_ISOLATE: "process", DUT_SLOW: "0" },
      fileOptions: { fuzz: { seconds: fuzzTime, corpora: corpora.path(), scratch } },
      choose: withFuzzing,
      searched,
      conclude(board) {
        // An interrupted run does not return.
        clean();
        if (searched.size === 0 && !board.hasFailed)
          board.fail("dut_fuzz", [["nothing was fuzzed", "no FUZZ ran in the selected files and cases"]]);
      },
    });
  } finally {
    clean();
  }
}

// The driver's own functions on a scratch project, for tables whose rows would each cost a start of dut.
import { planSuite } from "../../dut/driver/plan/plan.ts";
import { gatherShards } from "../../dut/driver/shards/gather.ts";
import { shardFolder } from "../../dut/driver/shards/paths.ts";
import { requireThisCheckout } from "../../dut/driver/shards/vouch.ts";
import { SettingError } from "../../dut/shared/setting-error.ts";
import { readSettings } from "../../dut/shared/settings/read.ts";

/** What `work` gives for these variables in the project's folder, or the message of its refusal. */
function inFolder(project, variables, work) {
  const before = process.cwd();
  process.chdir(project.dir);
  try {
    return work(readSettings(variables));
  } catch (error) {
    if (error instanceof SettingError) return error.message;
    throw error;
  } finally {
    process.chdir(before);
  }
}

/** The files of a plan and then its warnings; or why it is refused. */
export function planOf(project, variables = {}) {
  return inFolder(project, variables, (settings) => {
    const warnings = [];
    const suite = planSuite(settings, (warning) => warnings.push(warning));
    return [...suite.map(({ file, isByStatus }) => `${file}${isByStatus ? " by status" : ""}`), ...warnings];
  });
}

/** Why dut_merge refuses the results of shards in a project, or "accepted". */
export function refusalOfShards(project, variables = {}) {
  return inFolder(project, variables, (settings) => {
    const files = planSuite(settings, () => {}).map(({ file }) => file);
    requireThisCheckout(gatherShards(shardFolder(settings)), files, settings);
    return "accepted";
  });
}

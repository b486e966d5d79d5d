import type { Setting } from "../../shared/settings/table.ts";
import { defaultOf, flagOf, SETTINGS } from "../../shared/settings/table.ts";
import { columns } from "../../shared/text/columns.ts";
import type { Invocation } from "../base/invocation.ts";

/** dut_help: lists `all` commands, and the settings. */
export function help({ make }: Invocation, all: Record<string, { help: string }>): number {
  const commands = Object.entries(all).map(([name, command]) => [make ? `dut_${name}` : name, command.help]);
  const settings = Object.values<Setting<unknown>>(SETTINGS).map((setting) => [
    make ? setting.variable : flagOf(setting.variable),
    defaultOf(setting) ? `${setting.help} (${defaultOf(setting)})` : setting.help,
  ]);
  const usage = make ? "make [-k] TARGET [VARIABLE=value ...]" : "dut COMMAND [-k] [-j N] [--flag=value ...]";
  const [first, second] = make
    ? ["Targets", "Variables"]
    : ["Commands", "Flags (--tests-dir is also DUT_TESTS_DIR in the environment)"];
  process.stdout.write(
    `Usage: ${usage}\nWith -k, a failure does not halt the run.\n\n${first}\n${columns(commands)}\n${second}\n${columns(settings)}`,
  );
  return 0;
}

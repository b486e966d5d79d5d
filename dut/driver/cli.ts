// What make and the `dut` command call.

import { spawnSync } from "node:child_process";
import { SettingError } from "../shared/setting-error.ts";
import { settingText } from "../shared/settings/read.ts";
import { SETTINGS } from "../shared/settings/table.ts";
import { nearest } from "../shared/text/words.ts";
import { exitInterrupted } from "./base/interrupts.ts";
import { type Invocation, readInvocation } from "./base/invocation.ts";
import { printMessage } from "./base/messages.ts";
import { versionOf } from "./base/versions.ts";
import { forgetResults } from "./commands/forget.ts";
import { COMMANDS } from "./commands/table.ts";
import { jsonRefusal } from "./report/json.ts";
import { tapRefusal } from "./report/tap.ts";

// Make starts DUT_NODE itself; the command has to hand over to it.
function runUnder(node: string): number {
  const { status, signal, error } = spawnSync(node, [...process.argv.slice(1), "--node=node"], {
    stdio: "inherit",
  });
  if (error)
    throw new SettingError(`cannot find Node (${node}). Install Node 20.12 or later, or set DUT_NODE.`);
  return status ?? exitInterrupted(signal ?? "SIGTERM");
}

function dispatch(call: Invocation): number | Promise<number> {
  if (call.refusal) throw call.refusal;
  const node = settingText(SETTINGS.node, call.rawSettings);
  if (!call.make && node !== "node") return runUnder(node);
  if (call.command === "version") {
    process.stdout.write(`${versionOf("dut")}\n`);
    return 0;
  }
  // dut.make asks for this before it builds DUT_OBJS.
  if (call.make && call.command === "_forget") {
    forgetResults(call.rawSettings, "the tests did not start: building DUT_OBJS failed");
    return 0;
  }
  const names = Object.keys(COMMANDS);
  const command = names.includes(call.command) ? COMMANDS[call.command] : undefined;
  if (call.command === "") throw new SettingError(`give a command: ${names.join(", ")}`);
  if (!command)
    throw new SettingError(`unknown command ${call.command}. Did you mean ${nearest(call.command, names)}?`);
  const extra = call.operands[command.operands ?? 0];
  if (extra !== undefined && call.command !== "help") {
    throw new SettingError(`unexpected argument ${extra}. To choose files, use --only=${extra}`);
  }
  return command.run(call);
}

// A reader that gets nothing, or the file of an earlier run, might call that a pass.
function reportRefusal({ command, rawSettings }: Invocation, message: string): void {
  const report = settingText(SETTINGS.report, rawSettings);
  if (report === "tap") process.stdout.write(tapRefusal(message));
  if (report === "json") process.stdout.write(jsonRefusal(message));
  try {
    forgetResults(command === "merge" ? { ...rawSettings, DUT_SHARD: "" } : rawSettings, message);
  } catch {
    // That may be the very refusal.
  }
}

async function main(): Promise<number> {
  let call: Invocation | undefined;
  try {
    call = readInvocation(process.argv.slice(2));
    return await dispatch(call);
  } catch (error) {
    // An error of the system, such as a full disk, says all in its message. Any other is a bug in dut.
    const isExplained = error instanceof SettingError || (error instanceof Error && "syscall" in error);
    const message = isExplained ? (error as Error).message : `internal error: ${(error as Error).stack}`;
    if (call && COMMANDS[call.command]?.reports) reportRefusal(call, message);
    printMessage(message);
    return 2;
  }
}

// Should the event loop run dry before there is a verdict, that must not look like a pass.
process.exitCode = 2;
process.stdout.on("error", () => {});
void main().then((status) => {
  // A background child of a test may still hold a pipe, so the process does not wait for its loop to end.
  process.stderr.write("", () => process.stdout.write("", () => process.exit(status)));
});

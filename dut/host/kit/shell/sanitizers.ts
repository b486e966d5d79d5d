// A sanitizer's finding in a command fails the test at that command's line. The driver finds those of all other processes.
import type { ProcessOutput, ProcessPromise } from "zx/core";
import {
  findingIn,
  LOG_NAME,
  logPathIn,
  PRINTED,
  SANITIZER_VARIABLES,
} from "../../../shared/programs/sanitizers.ts";
import { takeLog } from "../../core/processes/sanitizer-log.ts";
import { fileIfAny } from "../../core/state/current.ts";
import { placeOf, type Site } from "../../core/state/place.ts";
import { pasteable, streamLines } from "./paste.ts";
import { partsOf } from "./zx-parts.ts";

const SETS_OPTIONS = /SAN_OPTIONS|\benv +-/;

/** The commands in which a finding has been reported. It explains how they ended. */
export const WITH_FINDING: WeakSet<ProcessPromise> = new WeakSet();

function stderrOf(result: ProcessOutput): string {
  try {
    return result.stderr;
  } catch {
    // There was too much to keep.
    return "";
  }
}

/** Fails the running test if a sanitizer has found something in a command that has just ended. */
export function reportFindings(command: ProcessPromise, result: ProcessOutput, site: Site): void {
  const file = fileIfAny();
  if (!file) return;
  const { env } = partsOf(command)._snapshot;
  const paths = SANITIZER_VARIABLES.map((name) => logPathIn(env?.[name]));
  const own = paths.find((path) => path?.includes(LOG_NAME));
  const log = own && command.pid ? takeLog(`${own}.${command.pid}`) : "";
  // Standard error is read only where a report can go there, since a program may well print such words itself.
  const mayPrint =
    paths.some((path) => !path || PRINTED.test(path)) || SETS_OPTIONS.test(String(command.cmd));
  const logged = findingIn(log);
  const finding = logged ?? (mayPrint ? findingIn(stderrOf(result)) : undefined);
  if (log && !logged) file.print(log);
  if (!finding) return;
  WITH_FINDING.add(command);
  // GCC's UBSan, beside ASan, writes only its summary to the log.
  const rest = logged ? streamLines("stderr", stderrOf(result)) : [];
  const message = [`command: ${pasteable(command)}`, finding.message, ...rest].join("\n");
  file.record(
    { status: "fail", name: finding.name, details: { message, ...placeOf(site, file.options.root) } },
    true,
  );
}

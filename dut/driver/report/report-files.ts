// The reports that go to a file, beside the one on standard output.

import { appendFileSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import type { Report } from "../../protocol/events.ts";
import { writeAtomically } from "../../shared/disk/atomic-write.ts";
import { linkStatOf, statOf } from "../../shared/disk/files.ts";
import { SettingError } from "../../shared/setting-error.ts";
import { SETTINGS, type Settings } from "../../shared/settings/table.ts";
import { htmlError, htmlReport } from "./html.ts";
import { junitError, junitReport } from "./junit.ts";

const KINDS = {
  junit: { error: junitError, report: junitReport },
  html: { error: htmlError, report: htmlReport },
};

/** The settings that name such files. */
export type ReportPaths = Pick<Settings, keyof typeof KINDS>;

/** One such file. */
export interface ReportFile {
  variable: string;
  path: string;
  /** Writes that there are no results, so that an earlier run's pass cannot stand in for them. */
  writeError(message: string): void;
  /** A report that writes the file at the end of the run. */
  open(): Report;
}

/** Whether a path leads to a pipe or a device. That keeps no earlier run, and must get only one document. */
function isStream(path: string): boolean {
  const stats = statOf(path);
  return (
    /^\/dev\/(std(out|err)|fd\/\d+)$/.test(path) ||
    (stats !== undefined && !stats.isFile() && !stats.isDirectory())
  );
}

function writeTo(path: string, text: string): void {
  // Only a plain file may be replaced by another.
  if (isStream(path)) appendFileSync(path, text);
  else if (linkStatOf(path)?.isSymbolicLink()) writeFileSync(path, text);
  else {
    mkdirSync(dirname(path), { recursive: true });
    writeAtomically(path, text);
  }
}

/** The files that the settings ask for. To write one may throw a `SettingError`. */
export function reportFiles(paths: ReportPaths): ReportFile[] {
  return (Object.keys(KINDS) as (keyof ReportPaths)[]).flatMap((kind) => {
    const [{ variable }, path, { error, report }] = [SETTINGS[kind], paths[kind], KINDS[kind]];
    const write = (text: string): void => {
      try {
        writeTo(path, text);
      } catch (cause) {
        throw new SettingError(`cannot write ${variable}=${path}: ${(cause as Error).message}`);
      }
    };
    return path
      ? {
          variable,
          path,
          writeError: (message) => void (isStream(path) || write(error(message))),
          open: () => report(write),
        }
      : [];
  });
}

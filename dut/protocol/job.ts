// All that the driver says to a host. What a host says back is in wire.ts.

import { isCi } from "../shared/ci.ts";
import type { FileSettings, Settings } from "../shared/settings/table.ts";
import { settingsWhere } from "../shared/settings/table.ts";
import type { FileTags } from "../shared/tags.ts";
import type { Answer, KnownAnswer, Linked, Target } from "./code.ts";
import type { FuzzRun } from "./fuzz.ts";
import type { PackPlace } from "./packs.ts";
import type { CoreSettings } from "./runners.ts";

/** A line of a test file that DUT_ONLY names, with the code that stands around it. */
export interface ChosenLine {
  line: number;
  /** For each call around it, innermost first: the lines at which a stack trace may place that call. */
  calls: [first: number, last: number][];
  /** The names of the functions around it. */
  functions: string[];
  /** The titles of the suites and the test around it, outermost first. Each is a list of its fixed parts. */
  titles: string[][];
}

/** What a test file knows of its run. Plain data, so that it can cross to a thread or a child. */
export interface FileOptions extends FileSettings {
  /** The test file, as an absolute path. */
  path: string;
  /** The project folder. Places are relative to it. */
  root: string;
  /** The file's working folder, if that is not the project's. */
  folder?: string;
  /** Set on a file that another needs: it runs all its cases, whatever DUT_CASE says. */
  isNeeded?: boolean;
  /** Set when only the cases at these lines are to run. */
  lines?: ChosenLine[];
  /** None where a file runs alone. */
  tags?: FileTags;
  /** Set when the core of Vitest, Jest or Mocha is to run the file. */
  core?: CoreSettings;
  /** The terms of DUT_CASE in which `*` is no wildcard. */
  literalTerms?: string[];
  /** The variable under which `TEST.only` fails, if one is set. */
  onlyForbiddenBy?: string;
  keepGoing?: boolean;
  /** Set when the cases are only to be named. */
  lists?: boolean;
  /** Set when only the benchmarks are to run, and to be measured. */
  measures?: boolean;
  /** Set under dut_fuzz. */
  fuzz?: FuzzRun;
  /** The command that runs just this file. A file that runs alone has none. */
  command?: string;
  /** None where the cache cannot be written. */
  packs?: PackPlace;
  /** Whether this run only repeats the file for TESTSIG, and reports nothing. */
  replaying?: boolean;
}

/** The options of the file at `path`, as far as the settings decide them. */
export function fileOptions(settings: Settings, path: string): FileOptions {
  const own = settingsWhere(settings, ({ reachesFiles }) => reachesFiles).map(({ key, value }) => [
    key,
    value,
  ]);
  const forbidders = {
    CI: isCi(),
    DUT_STRICT: settings.strict,
    DUT_SHARD: settings.shard,
  };
  const onlyForbiddenBy = Object.entries(forbidders).find(([, isSet]) => isSet)?.[0];
  return { ...(Object.fromEntries(own) as FileSettings), path, root: process.cwd(), onlyForbiddenBy };
}

/** One file for a host to run. */
export interface Job {
  /** The file, as reports show it. */
  file: string;
  options: FileOptions;
  /** DUT_LD_LIBS. */
  libraries: string[];
  /** Whether the host is wanted for another file. If not, it need not inspect itself. */
  mayStay: boolean;
  /** Whether the file uses another framework, which prints TAP and ends the process by itself. */
  printsTap?: boolean;
  /** Whether its exit status is its result. */
  isByStatus?: boolean;
  /** Whether the file is DUT_SETUP. */
  isSetup?: boolean;
}

/** The answer to a question, with the modules that the host is likely to ask for next. */
export interface Reply {
  answer: Answer<Linked | Target>;
  modules: KnownAnswer[];
}

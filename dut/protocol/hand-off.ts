// A hand-off: the project's own runner runs some files, and dut's reporter in its process tells the driver of them.
// Each event is a line of JSON on standard output, behind a mark. All other text there is output.
import type { Details } from "./events.ts";
import type { Choice, CoreSettings, RanTest, RunnerName } from "./runners.ts";

/** The variable that names the file of the job. */
export const HAND_OFF_JOB = "DUT__HAND_OFF";

export interface HandOffJob {
  mark: string;
  /** The project folder. Places are relative to it. */
  root: string;
  /** The files to run, as absolute paths, in order. */
  files: string[];
  /** Which results end the run, once the files before theirs are done. */
  stopsAt: RanTest["status"][];
  update: boolean;
  /** DUT_LD_FLAGS, for the runner's workers. */
  nodeFlags: string[];
  /** For Vitest: only tests whose full names match it are to run. */
  namePattern?: string;
  /** For Mocha, which chooses in its own process: by file, the tests that are wanted. */
  choices: Record<string, Choice>;
}

export type HandOffEvent =
  /** A file is running. If it `isAlone`, no other is. */
  | { type: "start"; file: string; isAlone?: boolean }
  | { type: "test"; file: string; name: string }
  | { type: "output"; file: string; text: string }
  /** All the tests of a file, and what went wrong outside them. */
  | { type: "file"; file: string; tests: RanTest[]; failures: Details[]; isStopping: boolean }
  /** A failure that belongs to no file, or to one that has ended. */
  | { type: "failure"; failure: Details }
  /** The runner's own verdict. */
  | { type: "end"; hasPassed: boolean };

/** What the driver asks of a runner before the run, in a process of its own. */
export interface ConfigQuestion {
  runner: RunnerName;
  /** The folder of its package. */
  folder: string;
  major: number;
  flags: string[];
  /** The file of its configuration, if it has one by the usual name. */
  configFile?: string;
  /** DUT_IGNORE_CONFIG. */
  ignored: string[];
  files: string[];
  /** Where to write the answer. */
  answerPath: string;
}

/** What a runner's configuration says of one file. */
export interface FileConfig {
  /** The setting by which the runner leaves the file out. */
  excludedBy?: string;
  /** Set if the runner would not take it for a test. */
  isUnknown?: boolean;
  /** The settings that a host does not honour. */
  unread: string[];
  /** Those that a host honours, but perhaps not just as the runner does. */
  unsure?: string[];
  /** For Jest: whether nothing compiles TypeScript, JSX or `import`. */
  compilesNothing?: boolean;
  /** Whether a plugin or a setting may resolve names that Node does not. */
  resolvesNames?: boolean;
  /** An index into the answer's `projects`. */
  project?: number;
}

export interface ConfigAnswer {
  files: Record<string, FileConfig>;
  projects: CoreSettings[];
  /** Set if the runner could read its configuration only with dut's help. */
  needsDut?: boolean;
  /** Set if the answer also rests on what cannot be observed, such as the output of a command. */
  isVolatile?: boolean;
  /** The paths that the answer rests on. */
  read: string[];
}

import type { FileOptions } from "../../protocol/job.ts";
import type { RawSettings } from "../../shared/settings/read.ts";
import type { Settings } from "../../shared/settings/table.ts";
import type { Invocation } from "../base/invocation.ts";
import type { BufferedStdout } from "../base/stdout.ts";
import type { CBuilder } from "../c/builder.ts";
import type { Compiler } from "../compile/compiler.ts";
import type { Coverage } from "../coverage/collect.ts";
import type { ImportGraph } from "../plan/imports.ts";
import type { PlannedTest } from "../plan/needs.ts";
import type { Activity } from "../report/activity.ts";
import type { Scoreboard } from "../report/scoreboard.ts";
import type { Placement } from "../runners/place.ts";
import type { BatsSuites } from "./bats-suites.ts";
import type { ProcessGroups } from "./process-groups.ts";

/** All that sets one target that runs files apart from the others. */
export interface RunTarget {
  /** The target that a failure's rerun command names. */
  rerunsAs: string;
  /** Whether a file that passed, and whose inputs are as they were, need not run. */
  reusesResults?: boolean;
  /** Whether the results are those of whole files, which dut_changed may reuse. */
  savesResults?: boolean;
  countsCoverage?: boolean;
  skipsSetup?: boolean;
  /** Settings that it imposes. */
  overrides?: RawSettings;
  /** A report in place of those that the settings ask for. */
  report?: "list";
  /** What it asks of every file, besides the settings. */
  fileOptions?: Pick<FileOptions, "lists" | "measures" | "fuzz">;
  /** Narrows the suite to the files that it has work for. */
  choose?(suite: PlannedTest[], imports: ImportGraph): PlannedTest[] | Promise<PlannedTest[]>;
  /** Gets the folder of saved inputs of each FUZZ that is searched. */
  searched?: Set<string>;
  /** Runs after all files, and may still fail the run. */
  conclude?(board: Scoreboard): void;
}

/** What the parts of one run share. */
export interface RunContext {
  call: Invocation;
  target: RunTarget;
  settings: Settings;
  /** The environment of test files. */
  environment: NodeJS.ProcessEnv;
  compiler: Compiler;
  /** Who runs each file of Vitest, Jest or Mocha. */
  placements: Map<PlannedTest, Placement>;
  /** Only if the run has C or C++ tests. */
  builder?: CBuilder;
  /** Only under dut_coverage. */
  coverage?: Coverage;
  groups: ProcessGroups;
  batsSuites: BatsSuites;
  stdout: BufferedStdout;
  /** Set if the report shows files while they run. */
  activity?: Activity;
  /** By file, a failure that a program's child printed after the program had ended. */
  lateFailures: Map<string, string>;
  /** Aborted, with a signal's name for its reason, when the run must end early. */
  interrupt: AbortSignal;
}

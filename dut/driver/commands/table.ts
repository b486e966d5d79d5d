import type { Invocation } from "../base/invocation.ts";
import { bench } from "./bench.ts";
import { build } from "./build.ts";
import { changed } from "./changed.ts";
import { clean } from "./clean.ts";
import { coverage } from "./coverage.ts";
import { failed } from "./failed.ts";
import { fuzz } from "./fuzz.ts";
import { help } from "./help.ts";
import { info } from "./info.ts";
import { list } from "./list.ts";
import { merge } from "./merge.ts";
import { createTest } from "./new.ts";
import { test } from "./test.ts";
import { checkTypes } from "./types.ts";
import { watch } from "./watch.ts";

export interface Command {
  help: string;
  /** Does the work and returns the exit status. */
  run(call: Invocation): number | Promise<number>;
  /** How many arguments it takes besides flags. */
  operands?: number;
  /** Whether it writes the reports, which must then also tell of a refusal. */
  reports?: boolean;
}

/** Every command. Each is also a make target, with the prefix `dut_`. */
export const COMMANDS: Record<string, Command> = {
  test: {
    help: "Run every test file in order, and halt at the first failure",
    run: test,
    reports: true,
  },
  changed: {
    help: "Run the files that a change can affect",
    run: changed,
    reports: true,
  },
  watch: { help: "Do that at every save", run: watch },
  failed: { help: "Run the files that failed last time", run: failed, reports: true },
  coverage: {
    help: "Run every file, and report which lines and branches were reached",
    run: coverage,
    reports: true,
  },
  types: { help: "Check the types of the tests with the project's tsc", run: checkTypes },
  merge: {
    help: "Join the results of shards into one report",
    run: merge,
    reports: true,
  },
  bench: { help: "Measure the BENCH cases", run: bench, reports: true },
  fuzz: {
    help: "Search for inputs that fail each FUZZ, guided by coverage",
    run: fuzz,
    reports: true,
  },
  info: { help: "Show the settings, the versions and the files", run: info },
  new: { help: "Copy the template to the next free number", run: createTest, operands: 1 },
  build: { help: "Compile the tests, and run nothing", run: build },
  list: { help: "List the test files in order; with DUT_CASE, their cases", run: list },
  clean: { help: "Remove what dut wrote", run: clean },
  help: { help: "Show this text", run: (call) => help(call, COMMANDS) },
};

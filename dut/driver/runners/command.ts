import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { DIST } from "../../shared/paths.ts";
import type { Settings } from "../../shared/settings/table.ts";
import type { Runner } from "./project.ts";

/** What one process of a runner is to do. */
export interface Work {
  runner: Runner;
  /** All files to name to the runner. Mocha also loads those that it is not to run. */
  loaded: string[];
  /** How many files may run at once. */
  workers: number;
  namePattern?: string;
}

/** Vitest gives a reporter to Vite and its plugins, unless that is in a package. */
function asPackage(path: string, scratch: string): string {
  const folder = join(scratch, "node_modules");
  mkdirSync(folder);
  writeFileSync(
    join(folder, "reporter.mjs"),
    `export { default } from ${JSON.stringify(pathToFileURL(path))};`,
  );
  return join(folder, "reporter.mjs");
}

/** The arguments of each runner's command. They come after the user's flags, so they hold. */
function argumentsOf(
  { runner: { name, major, flags }, loaded: files, workers, namePattern }: Work,
  { update, inspect, globals }: Settings,
  scratch: string,
): string[] {
  if (name === "mocha")
    return [
      ...flags,
      `--reporter=${join(DIST, "mocha-reporter.js")}`,
      ...(major < 6 ? [] : ["--no-bail", "--no-watch"]),
      ...(inspect ? ["--timeout=0"] : []),
      ...files,
    ];
  if (name === "jest") {
    const reporter = join(DIST, "jest-reporter.js");
    return [
      ...flags,
      `--reporters=${reporter}`,
      ...(major < 25 ? [] : [`--testSequencer=${reporter}`, "--bail=0"]),
      // A snapshot that a run writes for itself would pass whatever the value is.
      ...(update ? ["--ci=false", "--updateSnapshot"] : ["--ci"]),
      ...(flags.some((flag) => /^(-i|--runInBand)$/.test(flag)) ? [] : [`--maxWorkers=${workers}`]),
      ...(namePattern ? [`--testNamePattern=${namePattern}`] : []),
      "--runTestsByPath",
      ...files,
    ];
  }
  const limit =
    major < 1
      ? []
      : workers === 1
        ? ["--no-file-parallelism"]
        : [`--maxWorkers=${workers}`, ...(major < 4 ? ["--minWorkers=1"] : [])];
  return [
    "run",
    ...files,
    ...flags,
    `--reporter=${asPackage(join(DIST, "vitest-reporter.mjs"), scratch)}`,
    ...limit,
    ...(globals === "0" ? [] : ["--globals"]),
    ...(update ? ["--update"] : []),
    ...(inspect ? ["--inspect-brk", "--test-timeout=0"] : []),
  ];
}

/** The command with which a project's own runner does some work. `scratch` is a folder that lasts as long. */
export function handOffCommand(work: Work, settings: Settings, scratch: string): string[] {
  const { wrap, ldFlags, inspect } = settings;
  const debug = inspect && work.runner.name !== "vitest" ? ["--inspect-brk"] : [];
  return [
    ...wrap,
    process.execPath,
    ...ldFlags,
    ...debug,
    work.runner.bin,
    ...argumentsOf(work, settings, scratch),
  ];
}

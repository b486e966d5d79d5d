/** A file whose process is at work. */
export interface RunningFile {
  file: string;
  startedAt: number;
  /** The case that it is in right now. */
  runningCase(): { name: string; startedAt: number } | undefined;
}

/** The ways by which text leaves a file. Each has lines of its own. */
export type Route = "inStep" | "direct" | "stderr";

/**
 * Follows files as they run. Events cannot tell a terminal that: they wait for their file's turn
 * in the report. Nothing here bears on a verdict.
 */
export interface Activity {
  started(running: RunningFile): void;
  printed(running: RunningFile, text: string, route: Route): void;
  ended(running: RunningFile): void;
}

/** A test file. */
export interface Test {
  /** The path from the project folder, as reports show it. */
  file: string;
  /** The path from the tests folder; under DUT_TESTS, the same as `file`. */
  name: string;
  /** The absolute path. */
  path: string;
  /** For a numbered file, the folder in which it was found. */
  root?: string;
  /** Set for a script or an executable. */
  isProgram?: boolean;
  /** Set, with `isProgram`, for a C or C++ file that dut builds. */
  isCompiled?: boolean;
  /** Set by DUT_RUN.SUFFIX: the command that runs it. */
  runner?: { variable: string; words: string[] };
  /** Set by DUT_BY_STATUS. */
  isByStatus?: boolean;
  /** Its working folder, where DUT_IN_FOLDER or DUT_PACKAGES gives it one. An absolute path. */
  folder?: string;
  /** The C or C++ file of a program, which holds its options. */
  source?: string;
  /** Set when DUT_ONLY wants only the cases at these lines. */
  lines?: number[];
}

/** What a search for tests came to. */
export interface Discovery {
  tests: Test[];
  passedOver: (Test & { why: string })[];
  warnings: string[];
}

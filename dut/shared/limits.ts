// dut's own tests divide the waits by this number, so as not to sit them out. It is no setting.
const speedup = Math.max(1, Number(process.env.DUT__SPEEDUP) || 1);

/** Every limit that dut imposes. docs/guarantees.md lists them for users. */
export const LIMITS = {
  /** Characters of one printed value or message. prove cannot read a YAML string much past 65,000. */
  value: 20_000,
  /** Characters of a check's description. */
  description: 4_000,
  /** Characters kept from the start of a file's output, and as many from its end. */
  output: 512 * 1024,
  /** Characters of one line, or one YAML block, in TAP that dut reads. */
  line: 1024 * 1024,
  /** Levels of subtests in TAP that dut reads. */
  nesting: 64,
  /** Checks of one file that dut_changed keeps. A file with more always runs. */
  reusedChecks: 20_000,
  /** Characters of a source that is parsed. Its syntax tree takes up to 60 times as many bytes. */
  source: 20_000_000,
  /** Rows of one table. They are all read before its first case runs. */
  rows: 100_000,
  /** Bytes that are kept of one command's two streams. A string cannot be much longer. */
  commandOutput: 500_000_000,
  /** How long something may stay open after a file's last line. */
  lingerMs: 5_000 / speedup,
  /** The time between SIGTERM and SIGKILL. */
  graceMs: 2_000 / speedup,
} as const;

/** Node fires a timer with a longer delay at once. */
export const LONGEST_TIMER_MS: number = 2 ** 31 - 1;

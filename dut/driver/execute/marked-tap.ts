// Under dut, dut.h marks each line of its TAP. So nothing that the code under test prints is taken for a result.

/** Asks dut.h for the marks. */
export const MARK_TAP = { DUT__MARK_TAP: "1" };
const MARK = "\x1edut ";

/** Sorts the lines of a C test into TAP and output. Before the first mark all is TAP: a wrapper may drop the variable. */
export function sortMarkedLines(
  tap: (line: string) => void,
  output: (text: string) => void,
): (line: string) => void {
  let hasMarks = false;
  return (line) => {
    const at = line.indexOf(MARK);
    hasMarks ||= at >= 0;
    if (!hasMarks) return tap(line);
    if (at !== 0) output(`${at < 0 ? line : line.slice(0, at)}\n`);
    if (at >= 0) tap(line.slice(at + MARK.length));
  };
}

import { beforeMessages } from "../base/messages.ts";
import type { BufferedStdout } from "../base/stdout.ts";

/**
 * Erases from the cursor's row down: a terminal that is narrowed may have broken the status line into several rows.
 * It starts in the second column, since from the top left corner tmux would first copy the screen to its scrollback.
 */
const ERASE = "\r\x1b[K\x1b[C\x1b[J\r";

/**
 * Writes on the terminal's last row, and puts the cursor back. Higher up, a terminal that is narrowed could push the
 * line into its scrollback, where nothing can erase it. Wrapping is off, since terminals disagree on some widths.
 */
const onLastRow = (text: string): string => `\x1b7\x1b[999B\x1b[?7l${text}\x1b[?7h\x1b8`;

/** Standard output with a status line below all else. The cursor stays above it, so no other job's lines are erased. */
export class Screen {
  /** Whether the output is a terminal that can redraw a line. */
  readonly isLive = process.stdout.isTTY === true && process.env.TERM !== "dumb";
  /** The file whose output was the last thing to be printed. */
  speaker: string | undefined;
  readonly #stdout: Pick<BufferedStdout, "write" | "drain">;
  #status = "";
  #isShown = false;

  constructor(stdout: Pick<BufferedStdout, "write" | "drain">) {
    this.#stdout = stdout;
    if (!this.isLive) return;
    beforeMessages(() => {
      this.showStatus("");
      void stdout.drain();
    });
  }

  /** Prints lines above the status line. */
  print(lines: string[], speaker?: string): void {
    if (lines.length === 0) return;
    this.speaker = speaker;
    this.#stdout.write(`${this.#isShown ? ERASE : ""}${lines.map((line) => `${line.trimEnd()}\n`).join("")}`);
    this.#isShown = false;
  }

  /** Draws the status line. An empty text takes it away. */
  showStatus(text: string): void {
    if (this.#isShown ? text === this.#status : text === "") return;
    this.#stdout.write(text === "" ? ERASE : ERASE + onLastRow(text));
    this.#status = text;
    this.#isShown = text !== "";
  }
}

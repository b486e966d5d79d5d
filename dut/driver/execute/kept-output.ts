import type { Printed } from "../../protocol/events.ts";
import { LIMITS } from "../../shared/limits.ts";
import { printedFindingIn } from "../../shared/programs/sanitizers.ts";
import { cutMark } from "../../shared/text/escape.ts";
import { LineSplitter } from "../../shared/text/lines.ts";
import type { Route } from "../report/activity.ts";

const TAP_LINE = /^(TAP version \d|(not )?ok \d|1\.\.\d)/m;

/** Lets the start of a text through, and holds on to its end. */
class Ends {
  dropped = 0;
  #room: number = LIMITS.output;
  readonly #tail: string[] = [];
  #tailSize = 0;

  /** Takes more text, and returns the part of it that belongs to the start. */
  take(text: string): string {
    const start = text.slice(0, this.#room);
    this.#room -= start.length;
    if (start.length === text.length) return start;
    this.#tail.push(text.slice(start.length));
    this.#tailSize += text.length - start.length;
    if (this.#tailSize > 4 * LIMITS.output) this.tail();
    return start;
  }

  tail(): string {
    const kept = this.#tail.splice(0).join("").slice(-LIMITS.output);
    this.dropped += this.#tailSize - kept.length;
    this.#tail.push(kept);
    this.#tailSize = kept.length;
    return kept;
  }
}

/** What one file printed, as lines, within the limit. */
export class KeptOutput {
  /** Gets all text as it arrives. */
  onText: ((text: string, route: Route) => void) | undefined;
  /** Whether a line of it looks like TAP. */
  hasTap = false;
  /** The first line in which a sanitizer reports a finding. */
  finding: string | undefined;
  readonly #lines: LineSplitter;
  readonly #all = new Ends();
  readonly #direct = new Ends();
  readonly #directStart: { text: string; isStderr: boolean }[] = [];
  #hasStderrInTail = false;
  /** Whether the text that is being split is from standard error, and whether any of the open line is. */
  #isStderr = { text: false, line: false };

  constructor(onLine: (line: Printed) => void) {
    this.#lines = new LineSplitter((text) => {
      this.finding ??= printedFindingIn(text);
      onLine({ type: "output", text, ...(this.#isStderr.line && { isStderr: true }) });
      this.#isStderr.line = this.#isStderr.text;
    });
  }

  /** Text whose place among the checks is known. */
  inStep(text: string): void {
    this.#scan(text);
    this.onText?.(text, "inStep");
    this.#lines.write(this.#all.take(text));
  }

  /** Text that went straight to a descriptor. When it arrives is chance, so it is reported last. */
  direct(text: string, route: Exclude<Route, "inStep"> = "direct"): void {
    if (text === "") return;
    this.#scan(text);
    this.onText?.(text, route);
    const isStderr = route === "stderr";
    const start = this.#direct.take(text);
    if (start !== "") this.#directStart.push({ text: start, isStderr });
    if (start.length < text.length) this.#hasStderrInTail ||= isStderr;
  }

  /** Ends a line that is still open, as before a check. */
  breakLine(): void {
    this.#lines.flush();
  }

  /** Hands over all that was held back. */
  finish(): void {
    const pieces = [...this.#directStart, { text: this.#direct.tail(), isStderr: this.#hasStderrInTail }];
    const late = pieces.map(({ text, isStderr }) => {
      const start = this.#all.take(text);
      this.#split(start, isStderr);
      return { length: text.length - start.length, isStderr };
    });
    const tail = this.#all.tail();
    const dropped = this.#all.dropped + this.#direct.dropped;
    if (dropped > 0) {
      this.#lines.flush();
      this.#isStderr.line = false;
      this.#split(`${cutMark(dropped)}\n`, false);
    }
    // The tail ends with those pieces, of which the first may have been dropped.
    let offset = late.reduce((rest, { length }) => rest - length, tail.length);
    this.#split(tail.slice(0, Math.max(0, offset)), false);
    for (const { length, isStderr } of late) {
      this.#split(tail.slice(Math.max(0, offset), Math.max(0, offset + length)), isStderr);
      offset += length;
    }
    this.#lines.flush();
  }

  // This sees the text that the limit will drop, too.
  #scan(text: string): void {
    this.hasTap ||= TAP_LINE.test(text);
    this.finding ??= printedFindingIn(text);
  }

  #split(text: string, isStderr: boolean): void {
    if (text === "") return;
    this.#isStderr = { text: isStderr, line: isStderr || this.#isStderr.line };
    this.#lines.write(text);
    if (text.endsWith("\n")) this.#isStderr.line = false;
  }
}

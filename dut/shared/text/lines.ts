import { LIMITS } from "../limits.ts";
import { cutMark } from "./escape.ts";

/** What ends a line of source code, as V8, acorn and esbuild count lines. */
export const LINE_BREAK: RegExp = /\r\n|[\n\r\u2028\u2029]/g;

/** The lines of source code. */
export function sourceLines(code: string): string[] {
  return code.split(LINE_BREAK);
}

/** The line and column of an offset in source code, both from 0. */
export function positionAt(code: string, offset: number): [line: number, column: number] {
  const lines = sourceLines(code.slice(0, offset));
  return [lines.length - 1, lines.at(-1)?.length ?? 0];
}

/** Turns chunks of text into lines. A line past the limit keeps its start and a mark. */
export class LineSplitter {
  readonly #onLine: (line: string) => void;
  readonly #limit: number;
  #partial = "";
  #dropped = 0;

  constructor(onLine: (line: string) => void, limit: number = LIMITS.line) {
    this.#onLine = onLine;
    this.#limit = limit;
  }

  /** Takes the next chunk. */
  write(chunk: string): void {
    let start = 0;
    for (let end = chunk.indexOf("\n"); end !== -1; end = chunk.indexOf("\n", start)) {
      this.#append(chunk.slice(start, end));
      this.#emit();
      start = end + 1;
    }
    this.#append(chunk.slice(start));
  }

  /** Hands over a last line that has no line break. */
  flush(): void {
    if (this.#partial !== "") this.#emit();
  }

  #append(text: string): void {
    const room = this.#limit - this.#partial.length;
    if (room > 0) this.#partial += text.length > room ? text.slice(0, room) : text;
    this.#dropped += Math.max(0, text.length - room);
  }

  #emit(): void {
    const line = this.#dropped > 0 ? this.#partial + cutMark(this.#dropped) : this.#partial;
    this.#partial = "";
    this.#dropped = 0;
    this.#onLine(line);
  }
}

import type { Shift } from "../../protocol/code.ts";
import { LINE_BREAK } from "../../shared/text/lines.ts";

/** Code after one pass of edits, and how its columns moved. */
export interface Pass {
  code: string;
  shifts: Shift[];
}

/** Rewrites parts of a text. Every line keeps its number, so only columns need a record. */
export class Edits {
  readonly #text: string;
  readonly #edits: { start: number; end: number; text: string }[] = [];

  constructor(text: string) {
    this.#text = text;
  }

  /** Inserts text without a line break. Insertions at one offset keep their order. */
  insert(offset: number, text: string): void {
    this.replace(offset, offset, text);
  }

  /** The same, before all else that is inserted at that offset. */
  insertFirst(offset: number, text: string): void {
    this.#edits.unshift({ start: offset, end: offset, text });
  }

  /** Replaces a range with text that has no line break. Shorter text is padded, and moves nothing. */
  replace(start: number, end: number, text: string): void {
    this.#edits.push({ start, end, text });
  }

  /** The edited text, and how its columns moved. */
  apply(): Pass {
    const shifts: Shift[] = [];
    let code = "";
    let line = 0;
    let column = 0;
    const append = (text: string): void => {
      let lineStart = -column;
      for (const match of text.matchAll(LINE_BREAK)) {
        line++;
        lineStart = match.index + match[0].length;
      }
      column = text.length - lineStart;
      code += text;
    };
    let done = 0;
    for (const { start, end, text } of this.#edits.sort((a, b) => a.start - b.start || a.end - b.end)) {
      append(this.#text.slice(done, start));
      const blank = this.#text.slice(start, end).replace(/./g, " ");
      const room = blank.search(/[^ ]|$/);
      if (text.length > room) shifts.push([line, column, text.length, room]);
      append(text + blank.slice(Math.min(text.length, room)));
      done = end;
    }
    return { code: code + this.#text.slice(done), shifts };
  }
}

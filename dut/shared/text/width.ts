// How many cells of a terminal a text fills. Most characters of Chinese and Japanese fill two, and an accent none.

/**
 * ASCII, and dut's own marks █, ░ and …. They need no table, and the library is slow to load.
 * Without the escapes, V8 would keep the whole bundle at two bytes a character.
 */
const NARROW = /^[ -~\u2588\u2591\u2026]*$/;

/** The cells that one line of text fills. */
export function widthOf(text: string): number {
  if (NARROW.test(text)) return text.length;
  return (require("string-width") as typeof import("string-width")).default(text);
}

/** The longest start of a text, or its longest end, that fits into `room` cells. No character is cut in two. */
export function fitting(text: string, room: number, side: "start" | "end" = "start"): string {
  const characters = NARROW.test(text)
    ? [...text]
    : Array.from(new Intl.Segmenter().segment(text), ({ segment }) => segment);
  let kept = "";
  let left = room;
  for (const character of side === "start" ? characters : characters.reverse()) {
    left -= widthOf(character);
    if (left < 0) break;
    kept = side === "start" ? kept + character : character + kept;
  }
  return kept;
}

import { isUtf8 } from "node:buffer";
import { readFileSync } from "node:fs";

/** Bytes that are in no encoding that dut reads. */
export class EncodingError extends Error {
  readonly line: number;

  constructor(message: string, line: number) {
    super(message);
    this.line = line;
  }
}

function utf16Order(bytes: Buffer): "utf-16le" | "utf-16be" | undefined {
  const [first, second] = bytes;
  if (bytes.length < 2) return undefined;
  // Without a byte-order mark, a first character from ASCII still gives the order away.
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return "utf-16be";
  return undefined;
}

/** Decodes UTF-8 or UTF-16 and drops a byte-order mark. Refuses to guess a legacy code page. */
export function decode(bytes: Buffer): string {
  if (["fffe0000", "0000feff"].includes(bytes.toString("hex", 0, 4))) {
    throw new EncodingError("the file's encoding is UTF-32. Save it as UTF-8.", 1);
  }
  const order = utf16Order(bytes);
  if (order) return new TextDecoder(order).decode(bytes);
  const text = bytes.toString("utf8").replace(/^\ufeff/, "");
  if (isUtf8(bytes)) return text;
  throw new EncodingError(
    "the file's encoding is not UTF-8: it looks like a legacy code page, such as Windows-1252 or " +
      "Latin-1 (ISO-8859-1). Save it as UTF-8.",
    text.slice(0, text.indexOf("\ufffd")).split("\n").length,
  );
}

/** Like `decode`, for text that is only shown or searched: bad bytes become U+FFFD. */
function decodeLoosely(bytes: Buffer): string {
  try {
    return decode(bytes);
  } catch {
    return bytes.toString("utf8");
  }
}

/** A file's text, decoded loosely; none if the file cannot be read. */
export function textOf(path: string): string {
  try {
    return decodeLoosely(readFileSync(path));
  } catch {
    return "";
  }
}

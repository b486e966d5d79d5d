import { isUtf8 } from "node:buffer";

/** Bytes as text, with none lost: one that is not UTF-8 becomes half a surrogate pair, U+DC00 plus its value. */
export function losslessText(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  let text = "";
  for (let at = 0; at < bytes.length; ) {
    const lead = bytes[at] as number;
    const character = bytes.subarray(at, at + (lead < 0x80 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4));
    const isValid = isUtf8(character);
    text += isValid ? character.toString() : String.fromCharCode(0xdc00 + lead);
    at += isValid ? character.length : 1;
  }
  return text;
}

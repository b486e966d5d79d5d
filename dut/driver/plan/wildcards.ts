// One name against *, ?, [a-z] and {a,b}, by picomatch.

/** A set, a choice or one character. */
const SIGN = /\[[^\]\\]+\]|\{[^{}]*,[^{}]*\}|./gsu;
/** picomatch gives these a meaning too. To dut they are plain, as in the folder `(auth)`. */
const PLAIN = /[\\"$()+|{}[\]]/;

const escapePlain = (sign: string): string => {
  if (sign.length > 1 && sign[0] === "{") return `{${sign.slice(1, -1).replace(SIGN, escapePlain)}}`;
  return sign.length === 1 && PLAIN.test(sign) ? `[\\x${sign.charCodeAt(0).toString(16)}]` : sign;
};

/** Cuts a pattern before each star, so that no piece has two. */
function piecesOf(pattern: string): string[] {
  const pieces = [""];
  for (const sign of pattern.match(SIGN) ?? []) {
    if (sign === "*") pieces.push(sign);
    else pieces[pieces.length - 1] += escapePlain(sign);
  }
  return pieces;
}

function pieceTest(piece: string): (text: string) => boolean {
  const { makeRe } = require("picomatch") as typeof import("picomatch");
  // The prefix keeps picomatch's rules for the start of a name away from a piece.
  const pattern = makeRe(`x${piece}`, { posix: true, literalBrackets: false, fastpaths: false, flags: "su" });
  return (text) => pattern.test(`x${text}`);
}

/**
 * The test of whole names against a pattern. One regular expression would backtrack for minutes over many
 * stars. So each piece takes the shortest text that fits it, and the star of the next takes up the slack.
 */
export function wildcardTest(pattern: string): (name: string) => boolean {
  const pieces = piecesOf(pattern).map(pieceTest);
  const last = pieces.pop() as (text: string) => boolean;
  return (name) => {
    let start = 0;
    for (const fits of pieces) {
      let end = start;
      while (!fits(name.slice(start, end))) if (++end > name.length) return false;
      start = end;
    }
    return last(name.slice(start));
  };
}

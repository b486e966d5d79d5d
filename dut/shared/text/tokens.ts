// The tokens of a source that has not been compiled. They tell code from strings, patterns and comments.
import jsTokens, { type JSXToken, type Token } from "js-tokens";

export type SourceToken = Token | JSXToken;

/** Splits JavaScript or TypeScript into tokens, which add up to the whole text. It accepts any text. */
export function tokensOf(path: string, text: string): Iterable<SourceToken> {
  if (!/\.[jt]sx$/.test(path)) return jsTokens(text);
  const withJsx = [...jsTokens(text, { jsx: true })];
  // The type parameter in `<T,>(a: T) => a` is taken for a tag that never closes.
  return withJsx.some(({ type }) => type === "JSXInvalid") ? jsTokens(text) : withJsx;
}

/** Whether a token is white space or a comment. */
export function isTrivia({ type }: SourceToken): boolean {
  return type === "WhiteSpace" || type === "LineTerminatorSequence" || type.endsWith("Comment");
}

// The tags that a file gives its cases. They are read from its text, since to load a file would run its top level.
import { isTrivia, tokensOf } from "../../shared/text/tokens.ts";

const DECLARERS = ["TEST", "TEST_EACH", "SUITE", "SUITE_EACH", "BENCH"];

/** An open bracket, by what it opens: a call that declares cases, an object among its arguments, or that object's tags. */
type Bracket = "declaration" | "options" | "tags" | "other";

/** The strings in `{ tags: [...] }`, where that is an argument of TEST, SUITE or the like. */
export function caseTagsIn(path: string, text: string): string[] {
  if (!text.includes("tags")) return [];
  const declarers = new Set(DECLARERS);
  const tags = new Set<string>();
  const open: Bracket[] = [];
  let hasTypeArguments = false;
  let [first, second, third] = ["", "", ""];
  for (const token of tokensOf(path, text)) {
    if (isTrivia(token)) continue;
    const { type, value } = token;
    const inside = open.at(-1);
    if (first === "as" && declarers.has(second)) declarers.add(value);
    if (inside === "tags" && /^(StringLiteral|NoSubstitutionTemplate)$/.test(type))
      tags.add(value.slice(1, -1));
    // The text of JSX may be a bracket too.
    const sign = type === "Punctuator" ? value : "";
    hasTypeArguments ||= sign === "<" && declarers.has(first);
    if (sign === "(") {
      const callee = second === "." && /^(skip|only)$/.test(first) ? third : first;
      const declares: boolean = declarers.has(callee) || (hasTypeArguments && first.endsWith(">"));
      hasTypeArguments &&= !declares;
      open.push(declares ? "declaration" : "other");
    } else if (sign === "{") open.push(inside === "declaration" && first === "," ? "options" : "other");
    else if (sign === "[")
      open.push(inside === "options" && first === ":" && /^["']?tags["']?$/.test(second) ? "tags" : "other");
    else if (/^[)}\]]$/.test(sign)) open.pop();
    [first, second, third] = [value, first, second];
  }
  return [...tags];
}

// The tags that a file gives its cases. They are read from its text, since to load a file would run its top level.
import type { FileTags } from "../../shared/tags.ts";
import { isTrivia, tokensOf } from "../../shared/text/tokens.ts";

const DECLARERS = ["TEST", "TEST_EACH", "SUITE", "SUITE_EACH", "BENCH"];

/** An open bracket: that of a call, of an object among a declaration's arguments, or of that object's tags. */
interface Bracket {
  kind: "declaration" | "call" | "options" | "tags" | "other";
  /** For a call, the first token of each argument so far, or "=>" for a function. */
  starts: string[];
}

/** The strings in `{ tags: [...] }`, where that is an argument of TEST or the like, or follows a function in any call. */
export function caseTagsIn(path: string, text: string): Pick<FileTags, "ofCases" | "isUnsure"> {
  const declarers = new Set(DECLARERS);
  const tags = new Set<string>();
  const open: Bracket[] = [];
  let isUnsure = false;
  let hasTypeArguments = false;
  let [first, second, third] = ["", "", ""];

  const kindOpenedBy = (sign: string, around: Bracket | undefined): Bracket["kind"] => {
    if (sign === "(") {
      const callee = second === "." && /^(skip|only)$/.test(first) ? third : first;
      const declares = declarers.has(callee) || (hasTypeArguments && first.endsWith(">"));
      hasTypeArguments &&= !declares;
      return declares ? "declaration" : "call";
    }
    if (sign === "{")
      return first === "," && (around?.kind === "declaration" || around?.starts.slice(0, -1).includes("=>"))
        ? "options"
        : "other";
    return around?.kind === "options" && first === ":" && isTagsKey(second) ? "tags" : "other";
  };

  for (const token of tokensOf(path, text)) {
    if (isTrivia(token)) continue;
    const { type, value } = token;
    // The text of JSX may be a bracket too.
    const sign = type === "Punctuator" ? value : "";
    const inside = open.at(-1);
    if (first === "as" && declarers.has(second)) declarers.add(value);
    hasTypeArguments ||= sign === "<" && declarers.has(first);
    if (inside?.kind === "tags" && /^(StringLiteral|NoSubstitutionTemplate)$/.test(type))
      tags.add(value.slice(1, -1));
    else if (inside) isUnsure ||= hidesTags(inside, value, first, second);
    if (inside?.kind === "declaration" || inside?.kind === "call") followArguments(inside, value, first);
    if (/^[({[]$/.test(sign)) open.push({ kind: kindOpenedBy(sign, inside), starts: [] });
    else if (/^[)}\]]$/.test(sign)) open.pop();
    [first, second, third] = [value, first, second];
  }
  return { ofCases: [...tags], isUnsure };
}

const isTagsKey = (token: string): boolean => /^["']?tags["']?$/.test(token);

function followArguments({ starts }: Bracket, token: string, before: string): void {
  if (token === ")") return;
  if (starts.length === 0 || before === ",") starts.push(token);
  if (token === "=>" || token === "function") starts[starts.length - 1] = "=>";
}

/** Whether a token shows that tags may be computed. `first` and `second` are the tokens before it. */
function hidesTags({ kind, starts }: Bracket, token: string, first: string, second: string): boolean {
  if (kind === "tags") return token !== "," && token !== "]";
  if (kind === "options") {
    const isValue = first === ":" && isTagsKey(second);
    const isAfterList = first === "]" && !/^(,|}|as)$/.test(token);
    return (
      token === "..." ||
      token === "tag" ||
      isAfterList ||
      (isTagsKey(first) && token !== ":") ||
      (isValue && token !== "[")
    );
  }
  // The last argument stands where options may, and is neither a function nor a literal.
  const isComputed = starts.length > 2 && !/^(=>|[\d{["'`])/.test(starts.at(-1) ?? "");
  return kind === "declaration" && token === ")" && isComputed;
}

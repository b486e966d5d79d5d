// For DUT_ONLY=path:line. A host knows where each case begins, but only the syntax tells where it ends.
import type { AnyNode, CallExpression, Identifier } from "acorn";
import type { ChosenLine } from "../../protocol/job.ts";
import { tracer } from "../../protocol/positions.ts";
import { SourceError } from "./disk-reader.ts";
import { parse } from "./parse.ts";
import { withoutTypes } from "./transform.ts";
import { eachChild } from "./walk.ts";

/** The name at the start of a callee such as `it.each(rows)`. */
function rootOf(node: AnyNode): AnyNode {
  if (node.type === "MemberExpression") return rootOf(node.object);
  if (node.type === "CallExpression") return rootOf(node.callee);
  return node.type === "TaggedTemplateExpression" ? rootOf(node.tag) : node;
}

/** The parts of a title that are written out. Between them stands what is computed, or filled in from a table. */
function fixedParts(title: AnyNode | undefined, isRow: boolean): string[] {
  const parts =
    title?.type === "Literal"
      ? [String(title.value)]
      : title?.type === "TemplateLiteral"
        ? title.quasis.map(({ value }) => value.cooked ?? "")
        : ["", ""];
  return isRow ? parts.flatMap((part) => part.split(/%[a-zA-Z#$%]|\$[\w.#$]+/)) : parts;
}

/** The title of a call such as `describe.only("a", …)`, if it is one. */
function titleOf({ callee, arguments: [title] }: CallExpression): string[][] {
  const root = rootOf(callee);
  const takesNoTitle =
    callee.type === "MemberExpression" &&
    /^(each|for|skipIf|runIf|extend|timeout|retries|slow)$/.test((callee.property as Identifier).name);
  if (
    root.type !== "Identifier" ||
    !/^[xf]?(describe|context|suite|it|test|specify)$/.test(root.name) ||
    takesNoTitle
  )
    return [];
  return [fixedParts(title, callee.type === "CallExpression" || callee.type === "TaggedTemplateExpression")];
}

/** The calls and functions of a source that stand around each of some lines. */
export async function aroundLines(path: string, text: string, lines: number[]): Promise<ChosenLine[]> {
  const chosen = lines.map(
    (line): ChosenLine => ({ line, calls: [[line, line]], functions: [], titles: [] }),
  );
  try {
    const draft = await withoutTypes(path, text);
    const trace = tracer(draft);
    const lineAt = (offset: number): number => trace(offset)?.line ?? Number.NaN;
    const visit = (node: AnyNode): void => {
      eachChild(node, visit);
      const name = "id" in node && node.id?.type === "Identifier" ? node.id.name : undefined;
      if (node.type !== "CallExpression" && name === undefined) return;
      const [first, last] = [lineAt(node.start), lineAt(node.end - 1)];
      for (const { calls, functions, titles } of chosen.filter(({ line }) => line >= first && line <= last)) {
        if (node.type === "CallExpression") calls.push([first, lineAt(node.callee.end - 1)]);
        else if (name) functions.push(name);
        if (node.type === "CallExpression") titles.unshift(...titleOf(node));
      }
    };
    visit(parse(draft.code, false));
  } catch (error) {
    // The run of the file reports it.
    if (!(error instanceof SourceError || error instanceof SyntaxError)) throw error;
  }
  return chosen;
}

// esbuild renames a binding that shadows another, which changes the `name` of a function or class. Its own
// cure, keepNames, puts calls of a helper into the text of functions. Taking the renaming back needs none.
import type { AnyNode, Identifier, Program } from "acorn";
import type { Shift } from "../../protocol/code.ts";
import type { Tracer } from "../../protocol/positions.ts";
import { sourceLines } from "../../shared/text/lines.ts";
import type { Pass } from "./edits.ts";
import { declaredInside, eachChild } from "./walk.ts";

const HAS_NAME = /^(ArrowFunction|Function|Class)(Expression|Declaration)$/;

/** Whether esbuild's output may have a function or class under a name of esbuild's making. */
export function mayHaveInventedNames(code: string): boolean {
  return /\bclass _|_[\w$]* = (?:class|(?:async )?function)\b|_default\b/.test(code);
}

/** The identifier from which a function or class takes its name. */
function namerOf(node: AnyNode, parent: AnyNode | undefined): Identifier | undefined {
  if (!HAS_NAME.test(node.type) || !parent) return undefined;
  if ("id" in node && node.id?.type === "Identifier") return node.id;
  const isAssigned = parent.type === "AssignmentExpression" || parent.type === "AssignmentPattern";
  const target = parent.type === "VariableDeclarator" ? parent.id : isAssigned ? parent.left : undefined;
  return target?.type === "Identifier" ? target : undefined;
}

/** The node in which a name is bound, given the path from the program to a use of it. */
function scopeOf(name: string, path: AnyNode[]): AnyNode {
  const index = path.findLastIndex(
    (node, depth) => depth > 0 && declaredInside(node, path[depth - 1] as AnyNode)?.includes(name),
  );
  return path[path[index]?.type === "SwitchCase" ? index - 1 : Math.max(index, 0)] as AnyNode;
}

/** The variables in a node, except those that a scope inside it binds. */
function variablesIn(node: AnyNode, found: Identifier[] = [], bound: string[] = []): Identifier[] {
  if (node.type === "Identifier" && !bound.includes(node.name)) found.push(node);
  eachChild(node, (child, field) => {
    const isKey = (field === "key" || field === "property") && !("computed" in node && node.computed);
    if (isKey || /^(label|imported|exported)$/.test(field)) return;
    const inner = child.type === "SwitchCase" ? undefined : declaredInside(child, node);
    variablesIn(child, found, inner?.length ? [...bound, ...inner] : bound);
  });
  return found;
}

function rename(code: string, names: Map<Identifier, string>): Pass {
  const shifts: Shift[] = [];
  let [text, done, line, column] = ["", 0, 0, 0];
  for (const [{ start, end }, name] of [...names].sort(([a], [b]) => a.start - b.start)) {
    const between = code.slice(done, start);
    const lines = sourceLines(between);
    line += lines.length - 1;
    column = (lines.length > 1 ? 0 : column) + (lines.at(-1)?.length ?? 0);
    shifts.push([line, column, name.length, end - start]);
    column += name.length;
    text += between + name;
    done = end;
  }
  return { code: text + code.slice(done), shifts };
}

/** Gives functions and classes the names that they have in `source`. Undefined if that could change a meaning. */
export function restoreNames(
  program: Program,
  code: string,
  source: string,
  trace: Tracer,
): Pass | undefined {
  const lines = sourceLines(source);
  const writtenAs = ({ start }: Identifier): string | undefined => {
    const at = trace(start);
    return at && (/^[\p{ID_Continue}$]+/u.exec(lines[at.line - 1]?.slice(at.column) ?? "")?.[0] ?? "");
  };
  const names = new Map<Identifier, string>();
  const path: AnyNode[] = [];
  let isSafe = true;

  const restore = (namer: Identifier): boolean => {
    const written = writtenAs(namer);
    if (written === undefined || written === namer.name || names.has(namer)) return true;
    const numberOf = ({ name }: Identifier): number =>
      name.startsWith(written) ? Number(name.slice(written.length)) : Number.NaN;
    if (!(numberOf(namer) > 1)) return false;
    const variables = variablesIn(scopeOf(namer.name, path));
    for (const variable of variables) if (variable.name === namer.name) names.set(variable, written);
    // esbuild numbers from the outside in, so a lower number is a binding that the name would hide.
    return !variables.some(
      (other) =>
        other.name === written || (numberOf(other) < numberOf(namer) && writtenAs(other) !== other.name),
    );
  };
  const visit = (node: AnyNode): void => {
    const namer = namerOf(node, path.at(-1));
    path.push(node);
    if (namer && !restore(namer)) isSafe = false;
    eachChild(node, visit);
    path.pop();
  };
  visit(program);
  return isSafe ? rename(code, names) : undefined;
}

// The one rule for an un-awaited call: a statement at a module's top level calls one of that module's async
// functions, and drops the promise, as `main();` does. The host fails the file if such a call never ends.
import type { AnyNode, CallExpression, MemberExpression, Program } from "acorn";
import type { UnawaitedCall } from "../../protocol/code.ts";
import { positionAt } from "../../shared/text/lines.ts";
import type { Edits } from "./edits.ts";
import { eachChild, isFunction } from "./walk.ts";

const isAsync = (node: AnyNode): boolean => isFunction(node) && node.async && !node.generator;

/** The last name in `main` or `suite.run`. */
function nameIn(node: AnyNode | null | undefined): string | undefined {
  if (node?.type === "MemberExpression" && !node.computed) return nameIn(node.property);
  return node?.type === "Identifier" ? node.name : undefined;
}

/** The name under which a node declares or assigns a value, and that value. */
function definitionIn(node: AnyNode): [name: string | undefined, value: AnyNode | null | undefined] {
  if (node.type === "FunctionDeclaration") return [nameIn(node.id), node];
  if (node.type === "VariableDeclarator") return [nameIn(node.id), node.init];
  if (node.type === "AssignmentExpression") return [nameIn(node.left), node.right];
  return "key" in node ? [nameIn(node.key), node.value] : [undefined, undefined];
}

/** A module's async functions and methods, by name. */
function asyncFunctions(program: Program): Map<string | undefined, AnyNode[]> {
  const found = new Map<string | undefined, AnyNode[]>();
  const visit = (node: AnyNode): void => {
    const [name, value] = definitionIn(node);
    // esbuild may wrap a function in a call that keeps its name.
    const inner =
      value?.type === "CallExpression" && nameIn(value.callee) === "__name" ? value.arguments[0] : value;
    if (name && inner && isAsync(inner)) found.set(name, [...(found.get(name) ?? []), inner]);
    eachChild(node, visit);
  };
  visit(program);
  return found;
}

/** The calls whose result is lost with that of an expression, as in `isMain && void main().catch(…)`. */
function droppedCalls(node: AnyNode): CallExpression[] {
  if (node.type === "UnaryExpression") return droppedCalls(node.argument);
  if (node.type === "LogicalExpression") return droppedCalls(node.right);
  if (node.type === "ConditionalExpression") return [node.consequent, node.alternate].flatMap(droppedCalls);
  if (node.type === "SequenceExpression") return node.expressions.flatMap(droppedCalls);
  if (node.type !== "CallExpression") return [];
  const { callee } = node;
  const [list] = node.arguments;
  const isJoined =
    callee.type === "MemberExpression" &&
    nameIn(callee.object) === "Promise" &&
    /^all/.test(nameIn(callee) ?? "");
  if (isJoined && list?.type === "ArrayExpression")
    return list.elements.flatMap((element) => (element ? droppedCalls(element) : []));
  const isChained = callee.type === "MemberExpression" && /^(then|catch|finally)$/.test(nameIn(callee) ?? "");
  return isChained ? droppedCalls(callee.object) : [node];
}

function topLevelCalls(node: AnyNode, found: CallExpression[] = []): CallExpression[] {
  if (node.type === "ExpressionStatement") found.push(...droppedCalls(node.expression));
  else if (/^(Program|SwitchCase|CatchClause)$|Statement$/.test(node.type))
    eachChild(node, (child) => void topLevelCalls(child, found));
  return found;
}

/** Whether a function may be meant never to end. It has no word of a check, and either loops or calls nothing that might check. */
function mayServe(target: AnyNode, code: string): boolean {
  const text = code.slice(target.start, target.end);
  if (/\b(DUT_|TEST|CHECK|PASS|FAIL|FUZZ|assert|expect)/.test(text)) return false;
  let callsOn = false;
  const visit = (node: AnyNode): void => {
    callsOn ||= node.type === "CallExpression" && !/^(once|on|listen)$/.test(nameIn(node.callee) ?? "");
    eachChild(node, visit);
  };
  visit(target);
  return !callsOn || /\bfor\s+await\b|\bwhile\s*\(|\bfor\s*\(\s*;\s*;\s*\)/.test(text);
}

/** Wraps each such call for dut's loader, and lists them for Node's. `isForeign` rules one out. */
export function markUnawaitedCalls(
  program: Program,
  code: string,
  edits: Edits,
  isForeign: (call: CallExpression) => boolean,
): UnawaitedCall[] {
  if (!code.includes("async")) return [];
  const functions = asyncFunctions(program);
  const makesChecks = /["'](dut(\/\w+)?|(node:)?assert(\/strict)?)["']/.test(code);
  const lineOf = (offset: number): number => positionAt(code, offset)[0] + 1;
  return topLevelCalls(program).flatMap((call) => {
    const { start, end } = call;
    const isIndirect =
      call.callee.type === "MemberExpression" && /^(call|apply)$/.test(nameIn(call.callee) ?? "");
    const callee = isIndirect ? (call.callee as MemberExpression).object : call.callee;
    const targets = isAsync(callee) ? [callee] : functions.get(nameIn(callee));
    if (!targets || isForeign(call)) return [];
    const name = nameIn(callee);
    const lines = targets.map((target) => [lineOf(target.start), lineOf(target.end)]);
    const isLoop = name !== "main" && targets.every((target) => mayServe(target, code));
    const mustEnd: UnawaitedCall["mustEnd"] = isLoop ? undefined : makesChecks ? "always" : "in a test file";
    edits.insert(start, ` __dut.unawaited(${JSON.stringify({ name, lines, mustEnd })})(`);
    edits.insert(end, ")");
    return { name, mustEnd, start: positionAt(code, start), end: positionAt(code, end - 1) };
  });
}

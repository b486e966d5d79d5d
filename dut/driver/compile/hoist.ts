// A module mock must be in place before the imports load. No line may move, so each such statement
// becomes a function where it stands, which the language hoists, and is called before all else.
import type { AnyNode, CallExpression, Program } from "acorn";
import type { Edits } from "./edits.ts";
import { boundNames } from "./walk.ts";

const HOISTED = /^((vi|vitest)\.(mock|unmock|hoisted)|jest\.(mock|unmock|deepUnmock|(en|dis)ableAutomock))$/;

/** The statements of one module that run first. */
export interface Hoisted {
  /** The code that calls them. */
  calls: string;
  /** Whether a factory may be asynchronous, so that the imports must be awaited. Jest's are not. */
  isAsync: boolean;
  /** The `import()` in `vi.mock(import("./a"))`, which only names a module. */
  namingImports: Set<AnyNode>;
}

/** Whether code may have statements to hoist. */
export function mayHoist(code: string): boolean {
  return /\b(vi|vitest|jest)\s*\.\s*(mock|unmock|hoisted|deepUnmock|\w+Automock)\b|\bmockModule\b/.test(code);
}

/** The first call of `jest.mock("a").mock("b")`, with its name. */
function firstCall(node: AnyNode | null | undefined): { call: CallExpression; name: string } | undefined {
  if (node?.type === "AwaitExpression") return firstCall(node.argument);
  if (node?.type !== "CallExpression") return undefined;
  const { callee } = node;
  if (callee.type === "Identifier") return { call: node, name: callee.name };
  if (callee.type !== "MemberExpression" || callee.property.type !== "Identifier") return undefined;
  return callee.object.type === "Identifier"
    ? { call: node, name: `${callee.object.name}.${callee.property.name}` }
    : firstCall(callee.object);
}

/** Turns the statements that are to run first into functions, whose names begin with `stem`. Gives nothing if there are none. */
export function hoistMocks(program: Program, edits: Edits, stem: string): Hoisted | undefined {
  const hoisted: Hoisted = { calls: "", isAsync: false, namingImports: new Set() };
  // In CommonJS, `const { jest } = require("@jest/globals")` has not run yet.
  const ownJest = program.body.some((node) => boundNames(node).includes("jest"));
  // mockModule is hoisted only while no other statement stands before it, so its factory can use variables.
  let isAtTop = true;
  for (const [index, node] of program.body.entries()) {
    if (node.type === "ImportDeclaration") continue;
    const [declarator] =
      node.type === "VariableDeclaration" && node.declarations.length === 1 ? node.declarations : [];
    const expression = node.type === "ExpressionStatement" ? node.expression : declarator?.init;
    const { call, name = "" } = firstCall(expression) ?? {};
    const isHoisted: boolean = declarator
      ? /^(vi|vitest)\.hoisted$/.test(name)
      : HOISTED.test(name) || (isAtTop && name === "mockModule");
    isAtTop &&= isHoisted;
    if (!isHoisted || !call) continue;

    const awaits = expression?.type === "AwaitExpression";
    const head = `${awaits ? "async " : ""}function ${stem}hoisted${index}(){${ownJest ? 'const{jest}=require("@jest/globals");' : ""}`;
    if (declarator) {
      edits.replace(node.start, declarator.start, `;var ${boundNames(node)};${head}(`);
      edits.insert(declarator.end, ")");
    } else edits.insert(node.start, `;${head}`);
    edits.insert(node.end, "};");
    hoisted.calls += `${awaits ? "await " : ""}${stem}hoisted${index}();`;
    hoisted.isAsync ||= !name.startsWith("jest.");
    const [first] = call.arguments;
    if (first?.type === "ImportExpression") {
      edits.replace(first.start, first.start + "import".length, "");
      hoisted.namingImports.add(first);
    }
  }
  return hoisted.calls === "" ? undefined : hoisted;
}

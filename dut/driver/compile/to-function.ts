// Node cannot evaluate an ES module twice, or drop one. As a function, a module compiles once and
// gives every test file a fresh instance. An ES module becomes a generator: up to its `yield` it
// publishes its exports, so that cycles see hoisted functions; after it comes the module's own code.

import type { CallExpression } from "acorn";
import type { Compiled, Shift } from "../../protocol/code.ts";
import { Edits } from "./edits.ts";
import { hoistMocks, mayHoist } from "./hoist.ts";
import { Linkage } from "./linkage.ts";
import { parse } from "./parse.ts";
import { refuseReservedName, unusedStem } from "./reserved.ts";
import { type Reference, scan } from "./scan.ts";
import { markUnawaitedCalls } from "./unawaited.ts";

export type FunctionForm = Pick<
  Compiled,
  | "format"
  | "code"
  | "imports"
  | "exports"
  | "detected"
  | "assignsExports"
  | "isAsync"
  | "hidesImport"
  | "unawaitedCalls"
> & { shifts: Shift[] };

function referenceText(
  { node, parent, field }: Reference,
  [index, name]: [number, string],
  startsStatement: boolean,
  stem: string,
): string {
  const access = `${stem}${index}${/^[A-Za-z_$][\w$]*$/.test(name) ? `.${name}` : `[${JSON.stringify(name)}]`}`;
  if (parent.type === "Property" && parent.shorthand) return `${node.name}: ${access}`;
  // Called as a plain function, it must not get the bindings for `this`.
  const isCalled = field === "tag" || (field === "callee" && parent.type === "CallExpression");
  return isCalled ? `${startsStatement ? ";" : ""}(0,${access})` : access;
}

function detectExports(code: string): Compiled["detected"] {
  try {
    const { exports, reexports } = (require("cjs-module-lexer") as typeof import("cjs-module-lexer")).parse(
      code,
    );
    return { exports, reexports };
  } catch {
    // Node, too, then sees none.
    return undefined;
  }
}

const asBody = (code: string): string => `\n${code.replace(/^#!/, "//")}`;

/** CommonJS that needs no change, as the body of a function. */
export function plainScript(code: string): FunctionForm {
  const unlinked = { imports: [], exports: [], isAsync: false, hidesImport: false, shifts: [] };
  return { format: "cjs", code: asBody(code), detected: detectExports(code), ...unlinked };
}

/** Rewrites JavaScript as the body of a function. `declaredEsm` holds even without module syntax. */
export function toFunction(code: string, declaredEsm: boolean, isOwn: boolean): FunctionForm {
  const program = parse(code, declaredEsm);
  refuseReservedName(program, code);
  const stem = unusedStem(code);
  const edits = new Edits(code);
  const linkage = new Linkage(code, program, edits, stem);
  const { imports, bindings, namespaces } = linkage;
  const found = scan(program, new Set([...bindings.keys(), ...namespaces.keys()]));
  const escaping = new Set<string>();
  for (const reference of found.references) {
    const { node, parent, field } = reference;
    const binding = bindings.get(node.name);
    if (binding) {
      const used = imports[binding[0]]?.used ?? [];
      if (!used.includes(binding[1])) used.push(binding[1]);
      edits.replace(
        node.start,
        node.end,
        referenceText(reference, binding, found.statementStarts.has(node.start), stem),
      );
    } else if (field !== "object" || found.changedMembers.has(parent)) escaping.add(node.name);
  }
  for (const { start, end } of found.importMetas) edits.replace(start, end, "__dut.meta");
  const hoisted = isOwn && mayHoist(code) ? hoistMocks(program, edits, stem) : undefined;
  for (const node of found.dynamicImports)
    if (!hoisted?.namingImports.has(node))
      edits.replace(node.start, node.start + "import".length, "__dut.import");
  // A call that starts with an import, or is hoisted, has been edited at that very place.
  const isForeign = ({ start, callee }: CallExpression): boolean =>
    found.references.some(({ node }) => node.start === start) || mayHoist(code.slice(start, callee.end));
  const unawaitedCalls = isOwn ? markUnawaitedCalls(program, code, edits, isForeign) : [];

  const { hasTopLevelAwait, hidesImport } = found;
  const isModule = declaredEsm || linkage.isModule || hasTopLevelAwait || found.importMetas.length > 0;
  const firstStatement = program.body.find((node) => !("directive" in node && node.directive));
  if (hoisted && firstStatement && !isModule) edits.insertFirst(firstStatement.start, `;${hoisted.calls}`);
  const { code: edited, shifts } = edits.apply();
  if (!isModule) return { ...plainScript(edited), shifts, hidesImport, unawaitedCalls };
  const isAsync = hasTopLevelAwait || hoisted?.isAsync === true;
  const loads = hoisted ? hoisted.calls + linkage.defer(isAsync) : "";
  const { exports, prologue } = linkage.finish(escaping);
  // The parentheses have V8 compile the function at once, rather than parse it twice.
  const head = `return (${isAsync ? "async " : ""}function*(){"use strict";${prologue}yield;${loads}`;
  const hasExports = exports.length > 0 || imports.some(({ star }) => star);
  const assignsExports =
    isOwn && !declaredEsm && !hasExports && !isAsync && /\bmodule\.exports\b|\bexports\./.test(code);
  return {
    format: "esm",
    code: `${head}${asBody(edited)}\n})`,
    imports,
    exports,
    assignsExports,
    isAsync,
    hidesImport,
    unawaitedCalls,
    shifts,
  };
}

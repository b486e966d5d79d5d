// The rewritten code has variables of its own. A source's variable of the same name would hide one, or clash with it.
import type { AnyNode, Program } from "acorn";
import { acorn } from "./parse.ts";
import { isReference } from "./scan.ts";
import { eachChild } from "./walk.ts";

/** How the names of the variables that dut adds to this code begin. None of the code's own begins so. */
export function unusedStem(code: string): string {
  let stem = "__dut$";
  while (code.includes(stem)) stem += "$";
  return stem;
}

/** Throws, as the parser would, at a variable named `__dut`. dut's earlier passes only write `__dut.x`. */
export function refuseReservedName(program: Program, code: string): void {
  if (!/__dut(?![.\w$])/.test(code)) return;
  function visit(parent: AnyNode): void {
    eachChild(parent, (node, field) => {
      if (node.type !== "Identifier") return visit(node);
      if (node.name !== "__dut" || field === "object" || !isReference(parent, field)) return;
      const message = "dut's loader reserves the name __dut. Rename it, or set DUT_LOADER=node";
      throw Object.assign(new SyntaxError(message), { loc: acorn().getLineInfo(code, node.start) });
    });
  }
  visit(program);
}

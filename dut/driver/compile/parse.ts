import type { Options, Parser, Program } from "acorn";
import { NODE_MAJOR } from "../../shared/node-version.ts";

/** acorn, which a run that finds everything in the cache never loads. */
export function acorn(): typeof import("acorn") {
  return require("acorn");
}

interface Tokens {
  type: unknown;
  isContextual(word: string): boolean;
  canInsertSemicolon(): boolean;
  parseWithClause(): unknown;
}

let parser: typeof Parser | undefined;

// Node 20 also takes `assert { type: "json" }`, the older form of `with`.
function newParser(): typeof Parser {
  const { Parser: Base, tokTypes } = acorn();
  if (NODE_MAJOR >= 22) return Base;
  const Own = Base.extend((Inherited) => class extends Inherited {});
  const { parseWithClause } = Base.prototype as unknown as Tokens;
  (Own.prototype as unknown as Tokens).parseWithClause = function () {
    if (this.isContextual("assert") && !this.canInsertSemicolon()) this.type = tokTypes._with;
    return parseWithClause.call(this);
  };
  return Own;
}

/** Parses JavaScript as a module or, where that fails and is allowed, as a sloppy script. */
export function parse(code: string, mustBeModule: boolean): Program {
  parser ??= newParser();
  const options: Options = { ecmaVersion: "latest", allowReturnOutsideFunction: !mustBeModule };
  try {
    return parser.parse(code, { ...options, sourceType: "module" });
  } catch (error) {
    if (mustBeModule) throw error;
    try {
      return parser.parse(code, { ...options, sourceType: "script" });
    } catch (other) {
      throw (other as { pos: number }).pos > (error as { pos: number }).pos ? other : error;
    }
  }
}

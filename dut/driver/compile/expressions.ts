// Has the argument of each CHECK and dbg record its parts as it is evaluated. Every part stays where it is and
// keeps its value, so order and short-circuiting hold, and a function that only shares the name is
// none the worse.
import type { AnyNode, CallExpression, Comment, Program } from "acorn";
import { sourceLines } from "../../shared/text/lines.ts";
import { Edits, type Pass } from "./edits.ts";
import { eachChild, isFunction } from "./walk.ts";

const NAME = /^(CHECK|CHECK_WARN|dbg)$/;

/** Whether code may call one of the functions that want their argument's text. */
export function mayRecord(code: string): boolean {
  return /\b(CHECK|CHECK_WARN|dbg)\b/.test(code);
}

/** The nodes whose value is worth showing. */
const SHOWN =
  /^(Identifier|TemplateLiteral|(Member|Call|New|Chain|Await|Yield|Binary|Logical|Conditional|Unary|Update|Assignment|TaggedTemplate|Import)Expression)$/;

function isConstant(node: AnyNode): boolean {
  if (node.type === "UnaryExpression") return isConstant(node.argument);
  if (node.type === "TemplateLiteral") return node.expressions.length === 0;
  return (
    node.type === "Literal" ||
    (node.type === "Identifier" && /^(undefined|NaN|Infinity|Math|JSON|Reflect)$/.test(node.name))
  );
}

function withoutComments(expression: string): string {
  if (!/\/[/*]/.test(expression)) return expression;
  const comments: Comment[] = [];
  const { tokenizer } = require("acorn") as typeof import("acorn");
  try {
    Array.from(tokenizer(expression, { ecmaVersion: "latest", sourceType: "module", onComment: comments }));
  } catch {
    // Out of its context, a slash can be misread.
    return expression;
  }
  return comments.reduceRight(
    (text, { start, end }) => text.slice(0, start) + text.slice(end).replace(/^ +/, ""),
    expression,
  );
}

class Recorder {
  readonly edits: Edits;
  readonly #code: string;
  readonly #aliases = new Set<string>();

  constructor(code: string, program: Program) {
    this.edits = new Edits(code);
    this.#code = code;
    for (const item of program.body.flatMap((node) =>
      node.type === "ImportDeclaration" ? node.specifiers : [],
    )) {
      if (
        item.type === "ImportSpecifier" &&
        item.imported.type === "Identifier" &&
        NAME.test(item.imported.name)
      )
        this.#aliases.add(item.local.name);
    }
  }

  /** Looks for calls in and below a node. */
  search(node: AnyNode): void {
    if (!this.#isRecorded(node)) {
      eachChild(node, (child) => this.search(child));
      return;
    }
    const [expression, ...others] = node.arguments as [AnyNode, ...AnyNode[]];
    this.search(node.callee);
    this.#wrap(expression, `new __dut.Recording(${this.#text(expression)}).end(`, () =>
      this.#part(expression),
    );
    for (const other of others)
      this.#wrap(other, '__dut.Recording.current.part("",', () => this.search(other));
  }

  #isRecorded(node: AnyNode): node is CallExpression {
    if (node.type !== "CallExpression" || node.arguments.length === 0) return false;
    const { callee } = node;
    const name = callee.type === "MemberExpression" && !callee.computed ? callee.property : callee;
    const isNamed =
      name.type === "Identifier" &&
      (NAME.test(name.name) || (name === callee && this.#aliases.has(name.name)));
    return isNamed && node.arguments.every(({ type }) => type !== "SpreadElement");
  }

  #wrap(node: AnyNode, opening: string, inside: () => void): void {
    this.edits.insert(node.start, ` ${opening}(`);
    inside();
    this.edits.insert(node.end, "))");
  }

  /** A node's text as a string literal, with esbuild's short forms written out again. */
  #text(node: AnyNode): string {
    let text = "";
    let done = node.start;
    const restore = (inner: AnyNode): void => {
      const own = this.#code.slice(inner.start, inner.end);
      const isNumber = inner.type === "Literal" && typeof inner.value === "number";
      if (!isNumber && own !== "void 0") eachChild(inner, restore);
      else if (inner.start >= done) {
        text += this.#code.slice(done, inner.start) + (isNumber ? String(inner.value) : "undefined");
        done = inner.end;
      }
    };
    restore(node);
    const whole = withoutComments(text + this.#code.slice(done, node.end));
    return JSON.stringify(
      sourceLines(whole)
        .flatMap((line) => line.trim() || [])
        .join(" "),
    );
  }

  #part(node: AnyNode): void {
    if (!SHOWN.test(node.type) || isConstant(node)) this.#inside(node);
    else this.#wrap(node, `__dut.Recording.current.part(${this.#text(node)},`, () => this.#inside(node));
  }

  /** Records the parts of a node, but not the node: as a callee or a link in a chain it must stay as it is. */
  #inside(node: AnyNode, isInChain = false): void {
    const isReference =
      node.type === "UnaryExpression" &&
      (node.operator === "delete" || (node.operator === "typeof" && node.argument.type === "Identifier"));
    if (
      isReference ||
      isFunction(node) ||
      /^(Class|Update|Meta|Tagged)/.test(node.type) ||
      this.#isRecorded(node)
    ) {
      this.search(node);
      return;
    }
    eachChild(node, (child, field) => {
      const isLink =
        isInChain && /^(Member|Call)/.test(child.type) && (field === "object" || field === "callee");
      const isName = (field === "key" || field === "property") && !("computed" in node && node.computed);
      if (isName || (node.type === "Property" && node.shorthand)) return;
      if (
        (node.type === "AssignmentExpression" && field === "left") ||
        (node.type === "NewExpression" && field === "callee")
      )
        this.search(child);
      else if (node.type === "ChainExpression" || isLink) this.#inside(child, true);
      else if (field === "callee") this.#inside(child);
      else this.#part(child);
    });
  }
}

/** Rewrites the calls in compiled code. */
export function recordExpressions(program: Program, code: string): Pass {
  const recorder = new Recorder(code, program);
  recorder.search(program);
  return recorder.edits.apply();
}

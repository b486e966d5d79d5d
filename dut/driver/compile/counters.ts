// For coverage: a counter at every statement, function and branch. V8's own block coverage would
// call the lines after a throwing call covered, and cannot see default values.

import type { AnyNode, Program } from "acorn";
import type { Sites, Span } from "../../protocol/code.ts";
import type { Tracer } from "../../protocol/positions.ts";
import { sourceLines } from "../../shared/text/lines.ts";
import { Edits, type Pass } from "./edits.ts";
import { IgnoreHints } from "./ignore-hints.ts";
import { eachChild, isFunction } from "./walk.ts";

const NOT_COUNTED = /^(Import|Export|Empty|Block|Function|Labeled)/;
const HOLDS_STATEMENT = /^(body|consequent|alternate)$/;

const hit = (counter: number): string => `__dut.hits[${counter}]++`;
const isStatement = (node: AnyNode): boolean => /(Statement|Declaration)$/.test(node.type);

// esbuild adds these to keep the names of functions and classes.
function isNaming(node: AnyNode): boolean {
  const call = node.type === "ExpressionStatement" ? node.expression : undefined;
  return (
    call?.type === "CallExpression" && call.callee.type === "Identifier" && call.callee.name === "__name"
  );
}

class Counters {
  readonly sites: Sites = { counters: 0, statements: [], functions: [], branches: [] };
  readonly edits: Edits;
  readonly #trace: Tracer;
  readonly #lines: string[];
  /** The counters of the branches that lead to a node, which its parent has made. */
  readonly #arms = new Map<AnyNode, number[]>();
  readonly #hints: IgnoreHints;
  /** The counter of the branch that each arm is. */
  readonly #ownArm = new Map<AnyNode, number>();
  readonly #elseIfs = new Set<AnyNode | null | undefined>();
  readonly #ignoredNodes = new Set<AnyNode>();
  readonly #ignoredCounters = new Set<number | undefined>();

  constructor(code: string, { path, text }: { path: string; text: string }, trace: Tracer) {
    this.edits = new Edits(code);
    this.#trace = trace;
    this.#hints = new IgnoreHints(path, text);
    this.#lines = sourceLines(text);
  }

  /** The sites that no comment leaves out. The counters of the others stay in the code. */
  countedSites(): Sites {
    const { counters, statements, functions, branches } = this.sites;
    const counts = ({ counter, span }: { counter: number; span: Span }): boolean =>
      !this.#ignoredCounters.has(counter) && !this.#hints.hasLine(span.start.line);
    return {
      counters,
      statements: statements.filter(counts),
      functions: functions.filter(counts),
      branches: branches
        .map((branch) => ({ ...branch, arms: branch.arms.filter(counts) }))
        .filter(({ arms }) => arms.length > 0),
    };
  }

  visit(node: AnyNode, parent: AnyNode, field: string): void {
    const isIgnored = this.#isHinted("next", node) || this.#ignoredNodes.has(node);
    const first = this.sites.counters;
    if (isIgnored) this.#ignoredCounters.add(this.#ownArm.get(node));
    this.#instrument(node, parent, field);
    if (isIgnored)
      for (let counter = first; counter < this.sites.counters; counter++) this.#ignoredCounters.add(counter);
  }

  #isHinted(kind: "next" | "if" | "else", node: AnyNode): boolean {
    return this.#hints.take(kind, () => this.#trace(node.start));
  }

  #instrument(node: AnyNode, parent: AnyNode, field: string): void {
    if (isNaming(node) || (node.type === "ExpressionStatement" && node.directive)) return;
    const counters = this.#arms.get(node) ?? [];
    const isOwnStatement =
      isStatement(node) && HOLDS_STATEMENT.test(field) && parent.type !== "LabeledStatement";
    const isArrowBody = field === "body" && isFunction(parent) && !isStatement(node);
    if (isArrowBody || (isOwnStatement && this.#runs(node))) this.#statement(node, counters);
    const hits = counters.map(hit);
    const needsBraces = isStatement(node) && !Array.isArray(Reflect.get(parent, field));
    const [open, close] = !isStatement(node)
      ? [`(${hits.join()},`, ")"]
      : needsBraces
        ? [`{${hits.join()};`, "}"]
        : [`;${hits.join()};`, ""];
    if (hits.length > 0) this.edits.insert(node.start, open);
    const finish = this.#branch(node, parent);
    if (isFunction(node)) this.#function(node, parent);
    eachChild(node, (child, childField) => this.visit(child, node, childField));
    finish?.();
    if (hits.length > 0 && close !== "") this.edits.insert(node.end, close);
  }

  #runs(node: AnyNode): boolean {
    if (node.type === "LabeledStatement") return true;
    const exported =
      node.type === "ExportNamedDeclaration" || node.type === "ExportDefaultDeclaration"
        ? node.declaration
        : undefined;
    return !NOT_COUNTED.test(node.type) || Boolean(exported && exported.type !== "FunctionDeclaration");
  }

  #span(node: AnyNode): Span | undefined {
    // esbuild maps the `if` of an `else if` to the end of the block before it.
    const from = this.#trace(
      (node.type === "IfStatement" && this.#elseIfs.has(node) ? node.test : node).start,
    );
    const to = this.#trace(node.end - 1);
    if (!from) return undefined;
    const line = Math.max(from.line, to?.line ?? 0);
    return { start: from, end: { line, column: this.#lines[line - 1]?.length ?? 0 } };
  }

  #count(): number {
    return this.sites.counters++;
  }

  #statement(node: AnyNode, counters: number[]): void {
    const span = this.#span(node);
    if (!span) return;
    const counter = this.#count();
    this.sites.statements.push({ counter, span });
    counters.push(counter);
  }

  #function(node: Extract<AnyNode, { params: unknown }>, parent: AnyNode): void {
    const span = this.#span(node);
    if (!span) return;
    const named = node.id ?? ("key" in parent ? parent.key : undefined);
    const counter = this.#count();
    this.sites.functions.push({
      counter,
      span: { ...span, end: this.#lineEnd(span) },
      name: named?.type === "Identifier" ? named.name : `(anonymous_${counter})`,
      body: this.#trace(node.body.start),
    });
    if (node.body.type !== "BlockStatement") this.#arms.set(node.body, [counter]);
    else {
      const lastDirective = node.body.body.findLast(
        (item) => item.type === "ExpressionStatement" && item.directive,
      );
      this.edits.insert(lastDirective?.end ?? node.body.start + 1, `;${hit(counter)};`);
    }
  }

  #lineEnd({ start }: Span): Span["end"] {
    return { line: start.line, column: this.#lines[start.line - 1]?.length ?? 0 };
  }

  /** Whether the source has this text between two nodes. Enums and namespaces compile to branches too. */
  #isWritten(text: string, from: AnyNode, to: AnyNode): boolean {
    const [start, end] = [this.#trace(from.start), this.#trace(to.start)];
    if (!start || !end) return false;
    const lines = this.#lines.slice(start.line - 1, end.line);
    lines[lines.length - 1] = lines.at(-1)?.slice(0, end.column) ?? "";
    return lines.join("\n").slice(start.column).includes(text);
  }

  #addBranch(type: string, node: AnyNode, arms: AnyNode[]): number[] {
    const span = this.#span(node);
    if (!span) return [];
    const sites = arms.map((arm) => ({ counter: this.#count(), span: this.#span(arm) ?? span }));
    for (const [index, { counter, span: own }] of sites.entries()) {
      this.#ownArm.set(arms[index] as AnyNode, counter);
      const next = sites[index + 1]?.span.start;
      if (type !== "if" && next?.line === own.end.line && next.column > own.start.column)
        own.end = { ...next, column: next.column - 2 };
    }
    this.sites.branches.push({ type, span, arms: sites });
    return sites.map(({ counter }) => counter);
  }

  /** Makes the counters of a node's branches. Returns what is left to do after its children. */
  #branch(node: AnyNode, parent: AnyNode): (() => void) | undefined {
    const lead = (type: string, arms: AnyNode[]): void => {
      for (const [index, counter] of this.#addBranch(type, node, arms).entries())
        this.#arms.set(arms[index] as AnyNode, [counter]);
    };
    if (node.type === "IfStatement" && this.#isWritten("if", node, node.consequent)) {
      this.#elseIfs.add(node.alternate);
      const [yes, no] = this.#addBranch("if", node, [node.consequent, node.alternate ?? node]) as [
        number,
        number,
      ];
      this.#arms.set(node.consequent, [yes]);
      if (this.#isHinted("if", node)) this.#ignoredNodes.add(node.consequent);
      if (this.#isHinted("else", node)) {
        this.#ignoredCounters.add(no);
        if (node.alternate) this.#ignoredNodes.add(node.alternate);
      }
      if (!node.alternate) return () => this.edits.insert(node.end, `else ${hit(no)};`);
      this.#arms.set(node.alternate, [no]);
    } else if (node.type === "ConditionalExpression" && this.#isWritten("?", node, node.consequent)) {
      lead("cond-expr", [node.consequent, node.alternate]);
    } else if (node.type === "LogicalExpression" && parent.type !== "LogicalExpression") {
      if (this.#isWritten(node.operator, node.left, node.right)) lead("binary-expr", operands(node));
      // In brackets, a function would no longer be named after its parameter.
    } else if (
      node.type === "AssignmentPattern" &&
      !/^(Arrow)?(Function|Class)Expression$/.test(node.right.type)
    ) {
      lead("default-arg", [node.right]);
    } else if (node.type === "SwitchStatement") {
      const counters = this.#addBranch("switch", node, node.cases);
      for (const [index, item] of node.cases.entries()) {
        const counter = counters[index];
        if (counter !== undefined)
          this.edits.insert(item.consequent[0]?.start ?? item.end, `${hit(counter)};`);
      }
    }
    return undefined;
  }
}

function operands(node: AnyNode): AnyNode[] {
  return node.type === "LogicalExpression" ? [...operands(node.left), ...operands(node.right)] : [node];
}

/** Puts counters into compiled code. `source` is what `trace` leads to. */
export function addCounters(
  program: Program,
  code: string,
  source: { path: string; text: string },
  trace: Tracer,
): Pass & { sites: Sites } {
  const counters = new Counters(code, source, trace);
  for (const statement of program.body) counters.visit(statement, program, "body");
  return { ...counters.edits.apply(), sites: counters.countedSites() };
}

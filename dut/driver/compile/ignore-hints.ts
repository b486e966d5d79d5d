// The `ignore` comments of istanbul, c8 and v8. esbuild drops comments, so they are read from the source.
import type { Span } from "../../protocol/code.ts";
import { positionAt } from "../../shared/text/lines.ts";
import { isTrivia, tokensOf } from "../../shared/text/tokens.ts";

type Position = Span["start"];
type NodeHint = "next" | "if" | "else";

const HINT = /^\/[/*][\s*]*(istanbul|c8|v8)\s+ignore\s+(next|if|else|file|start|stop)\b(?:[ \t]+(\d+))?/;

/** What the comments of one source leave out of coverage. */
export class IgnoreHints {
  readonly #lines: [first: number, last: number][] = [];
  /** Each with the place of the code that follows it. */
  readonly #nodes: { kind: NodeHint; at: Position }[] = [];
  /** The range of an `ignore start` that has had no `stop`. */
  #open: [first: number, last: number] | undefined;

  constructor(path: string, source: string) {
    if (!/(istanbul|c8|v8)\s+ignore/.test(source)) return;
    let waiting: NodeHint[] = [];
    let offset = 0;
    for (const token of tokensOf(path, source)) {
      if (token.type.endsWith("Comment")) waiting.push(...this.#readComment(token.value, source, offset));
      else if (!isTrivia(token) && waiting.length > 0) {
        const [line, column] = positionAt(source, offset);
        this.#nodes.push(...waiting.map((kind) => ({ kind, at: { line: line + 1, column } })));
        waiting = [];
      }
      offset += token.value.length;
    }
  }

  /** Records a hint that goes by lines. Returns one that is for the node after it. */
  #readComment(comment: string, source: string, offset: number): NodeHint[] {
    const [, tool, kind, count] = HINT.exec(comment) ?? [];
    if (!kind) return [];
    const [linesBefore, column] = positionAt(source, offset);
    const line = linesBefore + 1;
    if (kind === "file") this.#lines.push([1, Number.POSITIVE_INFINITY]);
    else if (kind === "start") {
      this.#open ??= [line, Number.POSITIVE_INFINITY];
      this.#lines.push(this.#open);
    } else if (kind === "stop") {
      if (this.#open) this.#open[1] = line;
      this.#open = undefined;
    } else if (kind !== "next" || tool === "istanbul") return [kind as NodeHint];
    else {
      const followsCode = /\w/.test(source.slice(offset - column, offset));
      this.#lines.push([line, line + Number(count ?? (followsCode ? 0 : 1))]);
      // Vitest reads a plain "v8 ignore next" as istanbul does, and c8 reads it by lines.
      if (tool === "v8" && !count && !followsCode) return ["next"];
    }
    return [];
  }

  /** Whether what starts on a line is left out. */
  hasLine(line: number): boolean {
    return this.#lines.some(([first, last]) => line >= first && line <= last);
  }

  /** Whether a comment of this kind stands before a node. Each comment serves the first node that asks. */
  take(kind: NodeHint, startOf: () => Position | undefined): boolean {
    const start = this.#nodes.length > 0 ? startOf() : undefined;
    const index = this.#nodes.findIndex(
      ({ kind: own, at }) => own === kind && at.line === start?.line && at.column <= start.column,
    );
    return index >= 0 && this.#nodes.splice(index, 1).length > 0;
  }
}

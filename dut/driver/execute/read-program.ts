import { Parser, type Result } from "tap-parser";
import { type CheckResult, type Details, withinLimits } from "../../protocol/events.ts";
import { statOf } from "../../shared/disk/files.ts";
import { LIMITS } from "../../shared/limits.ts";
import { plural } from "../../shared/text/escape.ts";
import { excerpt, splitPlace } from "../../shared/text/excerpt.ts";
import { isCSource } from "../plan/c-sources.ts";
import { linesIn, plainTap, YamlKeys } from "./tap-dialects.ts";

export interface ProgramListener {
  /** `ms` is how long it took, where the program says so. */
  check(check: CheckResult, ms?: number): void;
  output(text: string): void;
}

/** What a program's TAP came to, besides its checks. */
export interface StreamEnd {
  hasPlan: boolean;
  /** What is wrong with the stream. */
  problem?: string;
  /** Whether the plan is 1..0. */
  isSkipped: boolean;
  bailedOut: boolean;
}

type Timed = CheckResult & { ms?: number };

/** What a reader of TAP would act on. The two ways to fail count in any case. */
const looksLikeTap = (line: string): boolean =>
  /^(ok(\s|$)|1\.\.\d+\s*(#|$))/.test(line) || /^(not ok\b|bail out!)/i.test(line);

function asText(value: unknown): string | undefined {
  try {
    return value === undefined || typeof value === "string" ? value : JSON.stringify(value);
  } catch {
    return "[Circular]";
  }
}

// The C preprocessor knows no column, so dut.h says 1. The line's first word is a better guess.
function withColumn(place: string): string {
  const [line] = isCSource(place.replace(/:\d+:1$/, "")) ? excerpt(".", place, 0) : [];
  return line ? place.replace(/1$/, String(line.text.search(/\S|$/) + 1)) : place;
}

function placeIn(text = ""): string | undefined {
  if (statOf(splitPlace(text)?.file ?? "")) return withColumn(text);
  return /(\/[^()]+|[^\s()]+):\d+:\d+/.exec(text.replace("file://", ""))?.[0];
}

/** The line at which a test of node:test failed. Its `location` is where it was declared: under DUT_CASE, in dut. */
function failedAt(location: string, stack = ""): string | undefined {
  const isDut = (text: string): boolean => /\bdist\/host\.js:/.test(text);
  const frames = stack
    .split("\n")
    .flatMap((line) => (/\bnode:/.test(line) || isDut(line) ? [] : (placeIn(line) ?? [])));
  if (isDut(location)) return frames[0];
  return frames.find((frame) => frame.startsWith(location.replace(/\d+:\d+$/, ""))) ?? placeIn(location);
}

// Each framework has names of its own in a YAML block.
function toDetails(diag: unknown): Details {
  if (typeof diag !== "object" || diag === null) return { message: asText(diag ?? undefined) };
  const { message, error, operator, at, location, actual, got, found, expected, wanted, stack } =
    diag as Record<string, unknown>;
  const place =
    at === undefined && typeof location === "string"
      ? failedAt(location, asText(stack))
      : placeIn(asText(at ?? location));
  const { "actual error": thrown, "expected error": awaited } = diag as Record<string, unknown>;
  const value = (...values: unknown[]): string | undefined =>
    asText(values.find((item) => item !== undefined));
  return {
    message: value(message, error, operator),
    at: place?.replace(/^\/+/, "/").replace(`${process.cwd()}/`, ""),
    actual: value(thrown, actual, got, found),
    expected: value(awaited, expected, wanted),
    stack: place ? undefined : asText(stack),
  };
}

function toCheck({ ok, name, id, skip, todo, diag }: Result, version: number): CheckResult {
  const named = { name: name.replace(/^-$/, "") || (id ? `test ${id}` : "a test without a name") };
  if (skip && ok) return { status: "skip", ...named, reason: skip === true ? "" : skip };
  if (ok) return { status: "pass", ...named };
  const details = toDetails(diag);
  // dut.h marks its warnings so.
  if (todo && todo !== "warning")
    details.message = [`TODO${todo === true ? "" : ` ${todo}`}`, details.message ?? []].flat().join("\n");
  // Only TAP 14 excuses a failure that is marked SKIP.
  return { status: todo || (skip && version >= 14) ? "warn" : "fail", ...named, details };
}

/** A point with its subtests, as a flat list. The point itself stays only where it adds something. */
function flatten(result: Result, subtests: Timed[], version: number): Timed[] {
  const { time: ms } = result;
  const own: Timed = { ...toCheck(result, version), ...(ms !== null && ms >= 0 && { ms }) };
  // An empty describe() of node:test has checked nothing.
  if (subtests.length === 0) return own.status === "pass" && result.diag?.type === "suite" ? [] : [own];
  const isExcused = result.todo || (result.skip && version >= 14);
  const inner = subtests.map(
    (check): Timed => ({
      ...check,
      name: `${own.name} > ${check.name}`,
      status: isExcused && check.status === "fail" ? "warn" : check.status,
    }),
  );
  const hasOwnCause = result.diag?.failureType !== undefined && result.diag.failureType !== "subtestsFailed";
  const isTold = !hasOwnCause && inner.some(({ status }) => status === own.status);
  return own.status === "pass" || isTold ? inner : [...inner, own];
}

function planProblem({ planStart, planEnd, count, failures }: Parser): string | undefined {
  const planned = planEnd - planStart + 1;
  if (planStart !== -1 && planned !== count)
    return `the plan is ${plural(planned, "check")}, and it made ${count}`;
  const error = failures.find(({ tapError }) => tapError && tapError !== "no plan")?.tapError;
  return error ? `its TAP is wrong: ${error}` : undefined;
}

/** Reads TAP 12 to 14 from any program. */
export class ProgramReader {
  readonly #parser = new Parser();
  readonly #file: string;
  readonly #listener: ProgramListener;
  /** Hands over subtests whose closing point never came. */
  readonly #flush: () => void;
  #problem: string | undefined;
  #bailOut: string | undefined;
  /** The size of the YAML block that is being read. */
  #yaml: { end: string; size: number; keys: YamlKeys } | undefined;
  #followsPoint = false;
  #version = 12;

  constructor(file: string, listener: ProgramListener) {
    this.#file = file;
    this.#listener = listener;
    this.#flush = this.#follow(this.#parser, ({ ms, ...check }) => listener.check(withinLimits(check), ms));
    this.#parser.on("version", (version: number) => {
      this.#version = version;
    });
    this.#parser.on("bailout", (reason: string) => {
      this.#bailOut = reason.trim();
    });
    this.#parser.on("extra", (text: string) => {
      if (looksLikeTap(text.trimEnd())) this.#problem ??= `its TAP has a line out of place: ${text.trim()}`;
      listener.output(text);
    });
  }

  /** Takes one line, without its line break. */
  line(raw: string): void {
    for (const line of linesIn(raw)) this.#take(line);
  }

  /** Takes text that is known not to be TAP. The check before it is whole, so it is handed over first. */
  output(text: string): void {
    if (!this.#yaml) this.#parser.emitResult();
    this.#listener.output(text);
  }

  #take(line: string): void {
    const indent = line.search(/[^ ]|$/);
    if (this.#yaml && (line === this.#yaml.end || (indent < this.#yaml.end.length - 3 && line !== "")))
      this.#yaml = undefined;
    if (this.#yaml) {
      this.#yaml.size += line.length + 1;
      if (this.#yaml.size > LIMITS.line) return;
    } else if (this.#followsPoint && line.slice(indent) === "---") {
      this.#yaml = { end: line.replace("---", "..."), size: 0, keys: new YamlKeys(indent) };
    } else if (indent > 4 * LIMITS.nesting) {
      if (looksLikeTap(line.trim()))
        this.#problem ??= `its subtests nest deeper than ${LIMITS.nesting} levels`;
      this.#listener.output(`${line}\n`);
      return;
    }
    this.#followsPoint = /^ *(not )?ok\b/.test(line);
    this.#parser.parse(`${this.#yaml ? this.#yaml.keys.unique(line) : plainTap(line, this.#version)}\n`);
  }

  /** Hands over what is left, and sums the stream up. */
  end(): StreamEnd {
    const parser = this.#parser;
    const hasPlan = parser.planStart !== -1;
    // What the parser says from here on is its own, not the program's.
    parser.emitResult();
    parser.removeAllListeners("comment").end();
    this.#flush();
    const isSkipped = hasPlan && parser.planEnd === 0 && parser.count === 0;
    const reason = parser.planComment.replace(/^skip\S*\s*/i, "");
    if (isSkipped) this.#listener.check(withinLimits({ status: "skip", name: this.#file, reason }));
    const bailedOut = this.#bailOut !== undefined;
    if (bailedOut)
      this.#listener.check(
        withinLimits({ status: "fail", name: `the program bailed out: ${this.#bailOut}` }),
      );
    return {
      hasPlan,
      isSkipped,
      bailedOut,
      problem: this.#problem ?? (hasPlan ? planProblem(parser) : undefined),
    };
  }

  // Subtests are held until their closing point, which names them and may excuse them with a TODO.
  #follow(parser: Parser, take: (check: Timed) => void): () => void {
    const subtests: Timed[] = [];
    let flushChild = (): void => {};
    const flush = (): void => {
      flushChild();
      for (const check of subtests.splice(0)) take(check);
    };
    parser.on("child", (child: Parser) => {
      flush();
      flushChild = this.#follow(child, (check) => subtests.push(check));
      child.on("complete", () => {
        const hasPlan = child.planStart !== -1;
        const message = child.bailedOut ? undefined : hasPlan ? planProblem(child) : "it has no plan";
        if (message)
          subtests.push({ status: "fail", name: "the plan of the subtests", details: { message } });
      });
    });
    parser.on("assert", (result: Result) => {
      flushChild();
      for (const check of flatten(result, subtests.splice(0), this.#version)) take(check);
      // The parser keeps all that it has read, of which only the ids and the errors are needed.
      if (result.id) parser.pointsSeen.set(result.id, {} as Result);
      parser.todos.length = 0;
      parser.skips.length = 0;
    });
    parser.on("comment", (line: string) => {
      parser.comments.length = 0;
      if (!/^\s*# Subtest\b/.test(line)) this.#listener.output(line.replace(/^\s*# ?/, ""));
    });
    return flush;
  }
}

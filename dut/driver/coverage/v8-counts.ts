// From V8's counts for ranges of a script to dut's counters for the sites of a source.
// This file is built with its reader of source maps into a bundle of its own.

import { readFileSync } from "node:fs";
import type { Profiler } from "node:inspector";
import { isAbsolute } from "node:path";
import { fileURLToPath } from "node:url";
import { isDeepStrictEqual } from "node:util";
import { decodedMappings, type EncodedSourceMap, TraceMap } from "@jridgewell/trace-mapping";
import type { Sites, Span } from "../../protocol/code.ts";
import { realPath, statOf, unlessUnreadable } from "../../shared/disk/files.ts";
import { isInPackage } from "../../shared/source-paths.ts";
import { textOf } from "../../shared/text/decode.ts";
import { LINE_BREAK, sourceLines } from "../../shared/text/lines.ts";

/** The file that a process writes under NODE_V8_COVERAGE. */
export interface ProcessCoverage {
  result: Profiler.ScriptCoverage[];
  "source-map-cache"?: Record<string, { lineLengths: number[]; data: EncodedSourceMap | null }>;
}

/** What one process has run of one source. */
export interface ChildCounts {
  path: string;
  /** V8 counts the top level of an ES module as reached once it is linked. Set if the process may have ended before it ran. */
  isInDoubt: boolean;
  hitsOf(sites: Sites): number[];
}

/** The offset in a script whose count holds for a place of a source: a statement's start, or else that of a function's body. */
type Locator = (place: Span["start"], isBody: boolean) => number | undefined;

function pathOf(url: string): string | undefined {
  if (isInPackage(url)) return undefined;
  const path = url.startsWith("file:") ? unlessUnreadable(() => fileURLToPath(url)) : url;
  return path && isAbsolute(path) ? realPath(path) : undefined;
}

/** How often each character of a script was reached. A function's first character counts for the code around it. */
function countsByOffset({ functions }: Profiler.ScriptCoverage, length: number): Float64Array {
  const ranges = functions.flatMap(({ ranges }, number) =>
    ranges.map((range, index) => ({
      ...range,
      startOffset: range.startOffset + (number > 0 && index === 0 ? 1 : 0),
    })),
  );
  const counts = new Float64Array(length);
  for (const { count, startOffset, endOffset } of ranges.sort(
    (a, b) => a.startOffset - b.startOffset || b.endOffset - a.endOffset,
  ))
    counts.fill(count, startOffset, endOffset);
  return counts;
}

/** For a script that is the source as it is written, or with its types blanked. Any other has another length. */
function locatorOfPlain(path: string, url: string, length: number): Locator | undefined {
  const written = unlessUnreadable(() => readFileSync(path, "utf8")) ?? "";
  const lengths = [length, length - `\n\n//# sourceURL=${url}`.length];
  const text = [written, written.replace(/^\ufeff/, "")].find((other) => lengths.includes(other.length));
  if (text === undefined) return undefined;
  const breaks = [...text.matchAll(LINE_BREAK)].map((match) => match.index + match[0].length);
  const starts = [text.startsWith("\ufeff") ? 1 : 0, ...breaks];
  return ({ line, column }) => (starts[line - 1] ?? length) + column;
}

/** Whether a source is as it was when a script was built from it. Not every source map has its `content`. */
function isAsBuilt(source: string, content: string | null | undefined, script: string): boolean {
  if (!content) return (statOf(source)?.mtimeMs ?? 0) <= (statOf(script)?.mtimeMs ?? 0);
  return String(sourceLines(content.replace(/^\ufeff/, ""))) === String(sourceLines(textOf(source)));
}

/** For each source of a script that has a source map. One that has changed since the build is left out. */
function locatorsOfMapped(
  script: { path: string; length: number; lineLengths: number[] },
  data: EncodedSourceMap,
  counts: (path: string) => boolean,
): [string, Locator][] {
  const map = new TraceMap(data);
  const sources = map.sources.map((url, index) => {
    const path = pathOf(url ?? "");
    if (!path || !counts(path) || !isAsBuilt(path, map.sourcesContent?.[index], script.path))
      return undefined;
    return { path, lines: new Map<number, { column: number; offset: number }[]>() };
  });
  // The file is not the script if a loader has compiled it.
  const text = textOf(script.path);
  const code = text.length === script.length ? text : "";
  let lineStart = 0;
  for (const [number, segments] of sources.some(Boolean) ? decodedMappings(map).entries() : []) {
    for (const [at, source = -1, line = 0, column = 0] of segments) {
      const { lines } = sources[source] ?? {};
      // esbuild puts the point of a statement before the space that leads it.
      const point = { column, offset: lineStart + at + (code[lineStart + at] === " " ? 1 : 0) };
      lines?.get(line + 1)?.push(point) ?? lines?.set(line + 1, [point]);
    }
    lineStart += (script.lineLengths[number] ?? 0) + 1;
  }
  return sources.flatMap((source): [string, Locator][] => {
    if (!source) return [];
    // A map need not have a point for each place. The next one is inside a statement, and the last one inside a function.
    const locate: Locator = ({ line, column }, isBody) => {
      const points = (source.lines.get(line) ?? []).toSorted((a, b) => a.column - b.column);
      const [last, next] = [
        points.findLast((point) => point.column < column),
        points.find((point) => point.column >= column),
      ];
      return isBody && last && next?.column !== column ? last.offset + 1 : (next ?? last)?.offset;
    };
    return [[source.path, locate]];
  });
}

function hitsOf(
  { counters, statements, functions, branches }: Sites,
  locate: Locator,
  counts: Float64Array,
): number[] {
  const hits: number[] = Array(counters).fill(0);
  const countAt = (place: Span["start"] | undefined, isBody = false): number =>
    counts[(place && locate(place, isBody)) ?? -1] ?? 0;
  for (const { counter, span } of statements) hits[counter] = countAt(span.start);
  for (const { counter, body } of functions) hits[counter] = countAt(body, true);
  // V8 does not count default values.
  for (const { type, span, arms } of branches.filter(({ type }) => type !== "default-arg")) {
    const [first, second] = arms;
    for (const arm of arms) hits[arm.counter] = countAt(arm.span.start);
    // An `else` that is not written has the place of its `if`. A comment may have left out the arm before it.
    const last = second ?? first;
    if (type === "if" && last && isDeepStrictEqual(last.span.start, span.start))
      hits[last.counter] = second ? Math.max(0, countAt(span.start) - countAt(first?.span.start)) : 0;
  }
  return hits;
}

/** How a process was cut short, by the functions of Node's own that it has called. The handler of a crash has no name. */
function earlyEndOf({ result = [] }: ProcessCoverage): "crash" | "exit" | undefined {
  const hasCalled = (module: string, name: string): boolean =>
    result.some(
      ({ url, functions }) =>
        url === `node:internal/process/${module}` &&
        functions.some(({ functionName, ranges }) => functionName === name && ranges[0]?.count),
    );
  return hasCalled("execution", "") ? "crash" : hasCalled("per_thread", "exit") ? "exit" : undefined;
}

/** Whether a function or a block of a script has run. */
function showsLife({ functions }: Profiler.ScriptCoverage): boolean {
  return functions.flatMap(({ ranges }) => ranges).some(({ count }, index) => index > 0 && count > 0);
}

/** What a process has run of each source that `counts` accepts. Built code with a source map counts for its sources. */
export function countsIn(written: ProcessCoverage, counts: (path: string) => boolean): ChildCounts[] {
  const earlyEnd = earlyEndOf(written);
  return (written.result ?? []).flatMap((script) => {
    const path = pathOf(script.url);
    const length = script.functions[0]?.ranges[0]?.endOffset;
    if (!path || !length) return [];
    const { data, lineLengths = [] } = written["source-map-cache"]?.[script.url] ?? {};
    const plain = !data && counts(path) ? locatorOfPlain(path, script.url, length) : undefined;
    const mapped = data ? locatorsOfMapped({ path, length, lineLengths }, data, counts) : [];
    const locators: [string, Locator][] = plain ? [[path, plain]] : mapped;
    const byOffset = locators.length > 0 ? countsByOffset(script, length) : new Float64Array();
    const mayHaveExited = (): boolean => earlyEnd === "exit" && textOf(path).includes("process.exit(");
    const isInDoubt = locators.length > 0 && earlyEnd !== undefined && !showsLife(script) && !mayHaveExited();
    return locators.map(([source, locate]) => ({
      path: source,
      isInDoubt,
      hitsOf: (sites: Sites) => hitsOf(sites, locate, byOffset),
    }));
  });
}

// What one run has measured, and the sum of several. A shard's result holds it, so docs/formats.md states its form.
import type { FileCoverageData } from "istanbul-lib-coverage";
import type { Sites } from "../../protocol/code.ts";

export interface Measured {
  /** Every source that counts, in Istanbul's format. */
  files: FileCoverageData[];
  /** The sources in DUT_COVERAGE_SRC, also those without code. */
  named: string[];
  /** Says which machine code was built without counters, if some was. */
  uncounted?: string;
  /** Set if that is all of it. */
  lacksAllC?: boolean;
  /** The sources in C and C++ that should count, and are in nothing that was built. */
  unbuilt: string[];
  /** Whether the suite has tests that dut builds. */
  hasCTests: boolean;
}

const keyed = <T, U>(items: T[], convert: (item: T) => U): Record<string, U> =>
  Object.fromEntries(items.map(convert).entries());

/** One source, with how often each of its counters was reached. */
export function toIstanbul(path: string, sites: Sites, hits: number[]): FileCoverageData {
  const count = ({ counter }: { counter: number }): number => hits[counter] ?? 0;
  return {
    path,
    statementMap: keyed(sites.statements, ({ span }) => span),
    fnMap: keyed(sites.functions, ({ name, span }) => ({
      name,
      decl: span,
      loc: span,
      line: span.start.line,
    })),
    branchMap: keyed(sites.branches, ({ type, span, arms }) => ({
      type,
      loc: span,
      line: span.start.line,
      locations: arms.map((arm) => arm.span),
    })),
    s: keyed(sites.statements, count),
    f: keyed(sites.functions, count),
    b: keyed(sites.branches, ({ arms }) => arms.map(count)),
  };
}

/** Adds the counts of `more` to those at the same place in `sum`. In C, one shard may have places that another lacks. */
function addByPlace<Place, Count>(
  [places, counts]: [Record<string, Place>, Record<string, Count>],
  [morePlaces, moreCounts]: [Record<string, Place>, Record<string, Count>],
  add: (a: Count, b: Count) => Count,
): void {
  // A compiler may put several statements at one place.
  const unmatched = new Map<string, string[]>();
  for (const [id, place] of Object.entries(places)) {
    const key = JSON.stringify(place);
    unmatched.set(key, [...(unmatched.get(key) ?? []), id]);
  }
  let size = Object.keys(places).length;
  for (const [id, place] of Object.entries(morePlaces)) {
    const [own, count] = [unmatched.get(JSON.stringify(place))?.shift(), moreCounts[id] as Count];
    places[own ?? size] = place;
    counts[own ?? size++] = own === undefined ? count : add(counts[own] as Count, count);
  }
}

/** The sum of what the shards of one run have measured. */
export function sumOf(parts: Measured[]): Measured {
  const files = new Map<string, FileCoverageData>();
  for (const more of parts.flatMap((part) => part.files)) {
    const sum = files.get(more.path);
    if (!sum) {
      files.set(more.path, structuredClone(more));
      continue;
    }
    addByPlace([sum.statementMap, sum.s], [more.statementMap, more.s], (a, b) => a + b);
    addByPlace([sum.fnMap, sum.f], [more.fnMap, more.f], (a, b) => a + b);
    addByPlace([sum.branchMap, sum.b], [more.branchMap, more.b], (a, b) =>
      a.map((count, arm) => count + (b[arm] ?? 0)),
    );
  }
  return {
    files: [...files.values()],
    named: [...new Set(parts.flatMap(({ named }) => named))],
    uncounted: parts.find(({ uncounted }) => uncounted)?.uncounted,
    lacksAllC: parts.some(({ lacksAllC }) => lacksAllC),
    unbuilt: [...new Set(parts.flatMap(({ unbuilt }) => unbuilt))].filter((path) => !files.has(path)),
    hasCTests: parts.some(({ hasCTests }) => hasCTests),
  };
}

/** The same with other paths. */
export function withPaths(measured: Measured, convert: (path: string) => string): Measured {
  return {
    ...measured,
    files: measured.files.map((file) => ({ ...file, path: convert(file.path) })),
    named: measured.named.map(convert),
    unbuilt: measured.unbuilt.map(convert),
  };
}

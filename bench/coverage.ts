// Which lines of dut/ no test reaches. `make coverage` runs the tests with NODE_V8_COVERAGE set, and then this.
// Arguments: the folder that Node wrote to, the lcov.info of the sources that tests import, and a folder for the report.
// V8 counts by blocks, so the lines after a call that always throws count as reached. A killed process counts nothing.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { createRequire, SourceMap, type SourceMapping } from "node:module";
import { dirname, join, relative, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { type AnyNode, parse } from "acorn";
import { eachChild } from "../dut/driver/compile/walk.ts";
import type { Covered } from "../dut/driver/coverage/collect.ts";
import { DIST, PACKAGE_ROOT } from "../dut/shared/paths.ts";

interface Range {
  startOffset: number;
  endOffset: number;
  count: number;
}

interface Bundle {
  length: number;
  /** The statements that come from dut/, in order. */
  statements: { offset: number; path: string; line: number; isReached?: boolean }[];
}

const [v8Folder = "", lcovPath = "", reportFolder = ""] = process.argv.slice(2);
const SOURCES = join(PACKAGE_ROOT, "dut");
const RUNS = /^(?!Block|Empty|Function|Import|Export)\w+(Statement|Declaration)$/;
/** dut's loader runs a bundle as the body of a function, which ends so. */
const WRAPPER_END = "\n})";

function readBundle(path: string): Bundle {
  const code = readFileSync(path, "utf8");
  const map = new SourceMap(JSON.parse(readFileSync(`${path}.map`, "utf8")));
  const statements: Bundle["statements"] = [];
  const visit = (node: AnyNode): void => {
    const { line = 0, column = 0 } = node.loc?.start ?? {};
    const entry = (RUNS.test(node.type) ? map.findEntry(line - 1, column) : {}) as Partial<SourceMapping>;
    const source = resolve(dirname(path), entry.originalSource ?? "");
    // esbuild's own statements have no entry on their line.
    if (entry.generatedLine === line - 1 && source.startsWith(`${SOURCES}/`) && existsSync(source))
      statements.push({ offset: node.start, path: source, line: (entry.originalLine ?? 0) + 1 });
    eachChild(node, visit);
  };
  visit(parse(code, { ecmaVersion: "latest", sourceType: "module", locations: true }));
  return { length: code.length, statements };
}

// V8 lists a range before those inside it, so the last to hold an offset has its count.
function addScript({ length, statements }: Bundle, ranges: Range[]): void {
  const end = ranges[0]?.endOffset ?? 0;
  const shift = end === length ? 0 : end - WRAPPER_END.length - length;
  const isReached = new Uint8Array(end);
  for (const { startOffset, endOffset, count } of ranges)
    isReached.fill(count > 0 ? 1 : 0, startOffset, endOffset);
  for (const statement of statements) statement.isReached ||= isReached[statement.offset + shift] === 1;
}

const bundles = new Map(
  readdirSync(DIST, { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".map"))
    .map((name) => join(DIST, name.slice(0, -".map".length)))
    .map((path) => [path, readBundle(path)]),
);
for (const name of readdirSync(v8Folder)) {
  const text = readFileSync(join(v8Folder, name), "utf8");
  // A process may have been killed as it wrote.
  for (const { url, functions } of text.endsWith("}") ? JSON.parse(text).result : []) {
    const bundle = bundles.get(url.startsWith("file:") ? fileURLToPath(url) : url);
    if (bundle)
      addScript(
        bundle,
        functions.flatMap(({ ranges }: { ranges: Range[] }) => ranges),
      );
  }
}

/** For each source, whether each line with a statement is reached. Of `if (a) return b;`, the last statement counts. */
const lines = new Map<string, Map<number, boolean>>();
for (const { statements } of bundles.values()) {
  for (const { path, line, isReached = false } of new Map(
    statements.map((s) => [`${s.path}:${s.line}`, s]),
  ).values()) {
    const own = lines.get(path) ?? new Map<number, boolean>();
    lines.set(path, own.set(line, own.get(line) || isReached));
  }
}
for (const record of readFileSync(lcovPath, "utf8").split("end_of_record")) {
  const own = lines.get(resolve(/^SF:(.*)/m.exec(record)?.[1] ?? ""));
  const withMissedBranch = [...record.matchAll(/^BRDA:(\d+),\d+,0,0$/gm)].map(([, line]) => line);
  for (const [, line] of record.matchAll(/^DA:(\d+),[1-9]/gm))
    if (own?.has(Number(line)) && !withMissedBranch.includes(line)) own.set(Number(line), true);
}

const files = [...lines].map(([path, own]): Covered => {
  const statements = [...own.keys()].map((line, counter) => ({
    counter,
    span: { start: { line, column: 0 }, end: { line, column: Number.MAX_SAFE_INTEGER } },
  }));
  return {
    path,
    sites: { counters: own.size, statements, functions: [], branches: [] },
    hits: [...own.values()].map(Number),
  };
});
createRequire(import.meta.url)(join(DIST, "istanbul/index.js")).writeReports(files, reportFolder);

const folderOf = (path: string): string => relative(SOURCES, dirname(path)).split("/").slice(0, 2).join("/");
console.log("| Folder | Lines | Reached |\n|---|---|---|");
for (const folder of [...[...new Set(files.map(({ path }) => folderOf(path)))].sort(), "all"]) {
  const hits = files.flatMap((file) => (folder === "all" || folderOf(file.path) === folder ? file.hits : []));
  console.log(
    `| ${folder} | ${hits.length} | ${((100 * hits.filter(Boolean).length) / hits.length).toFixed(1)}% |`,
  );
}
console.log(`\nThe lines that no test reaches: ${join(reportFolder, "index.html")}`);

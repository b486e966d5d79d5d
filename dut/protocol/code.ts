// What the driver tells a host about code.
import type { PathStamp } from "../shared/disk/stamps.ts";

/** An edit that moved the rest of a line. Lines count from 0; `column` is in the edited text. */
export type Shift = [line: number, column: number, newLength: number, oldLength: number];

/** A line and a column, both from 0, in a module's code before the last pass of edits. */
export type Position = [line: number, column: number];

/** One `import` or `export … from` of a module. */
export interface StaticImport {
  specifier: string;
  /** The names that it imports or re-exports. */
  names: string[];
  /** Those of them that the module's code uses. In TypeScript, the others may be types. */
  used: string[];
  /** Whether it is loaded only after the module's hoisted mocks are in place. */
  isDeferred?: boolean;
  /** Whether it is `export * from`. */
  star: boolean;
  /** Where its specifier stands. */
  position: Position;
}

/** A call such as `main();` at a top level, which nothing awaits. A function that is called where it stands has no name. */
export interface UnawaitedCall {
  /** Where it must end even if it has made no check. A source under test may start work that lasts. */
  mustEnd?: "always" | "in a test file";
  name?: string;
  start: Position;
  end: Position;
}

/** Where an export's value is: behind one of the module's own getters, or in one of its imports. */
export type ExportSource = number | [importIndex: number, name: string];

/** A source as the body of a function, which a host can run once for each test file. */
export interface Compiled {
  /** Changes whenever anything that went into this changes. */
  key: string;
  format: "esm" | "cjs" | "json";
  /** One line of dut's making, then the module's own lines. */
  code: string;
  imports: StaticImport[];
  /** The exports of an ES module, besides those of `export *`. */
  exports: [name: string, source: ExportSource][];
  /** What Node sees CommonJS export without running it: names, and the modules whose names it passes on. */
  detected?: { exports: string[]; reexports: string[] };
  /** Whether it has `import` statements, and yet exports through `module.exports`, as `export =` does. */
  assignsExports?: boolean;
  /** Of TypeScript: the names that it may export as types. "*" stands for any. */
  typeNames?: string[];
  /** Whether it has a top-level await. */
  isAsync: boolean;
  /** Whether its suffix or package.json declares an ES module; if not, `__esModule` is honoured. */
  declaredEsm: boolean;
  /** Whether it is the project's own, and not a package's. */
  isOwn: boolean;
  /** Whether it has `import(` in a string, which eval would hand to Node's own loader. */
  hidesImport: boolean;
  unawaitedCalls?: UnawaitedCall[];
  /** esbuild's mappings, for sources that went through it. */
  mappings?: string;
  /** dut's own edits after esbuild: one list for each pass. */
  shifts: Shift[][];
  /** What its counters count, under dut_coverage and dut_fuzz. */
  sites?: Sites;
}

/** A range of the source. Lines count from 1, columns from 0. */
export type Span = Record<"start" | "end", { line: number; column: number }>;

/** The statements, functions and branches of a module, each with the index of its counter. */
export interface Sites {
  counters: number;
  statements: { counter: number; span: Span }[];
  /** `body` is where the body starts. C has none. */
  functions: { counter: number; span: Span; name: string; body?: Span["start"] }[];
  branches: { type: string; span: Span; arms: { counter: number; span: Span }[] }[];
}

export interface Problem {
  message: string;
  code: string;
  at?: string;
  /** The absolute path of the missing file that an `exports` or `imports` map names. */
  path?: string;
}

/** Where a specifier leads: an absolute path, or a URL such as `node:fs`. */
export type Target =
  | {
      id: string;
      query?: string;
      /** Set if the condition "development" would lead elsewhere. */
      hasModes?: boolean;
      /** Set if the `paths` of tsconfig.json have led here. */
      isByPaths?: boolean;
      /** Set if the specifier lacks a suffix or an index that an import under Node must have. */
      isGuessed?: boolean;
    }
  | { problem: Problem };

/** Rules of resolving other than dut's own: Vite's, with or without the `paths` of tsconfig.json. */
export type ForeignRules = "vite" | "vite with paths";

/** A compiled module, with the target of each of its static imports. */
export type Linked = { compiled: Compiled; targets: Target[] } | { problem: Problem };

export type Question =
  | { ask: "module"; path: string; source?: string }
  | { ask: "target"; specifier: string; from: string; kind: "import" | "require"; rules?: ForeignRules };

/** An answer holds for as long as its stamps are unchanged. */
export interface Answer<T> {
  id: number;
  value: T;
  stamps: PathStamp[];
}

/** An answer that is sent before a host asks for it, with the key of its question. */
export type KnownAnswer = [key: string, answer: Answer<Linked | Target>];

/** What both sides file a question under. That of a module on disk is its path. */
export function keyOf(question: Question): string {
  if (question.ask === "target")
    return `${question.rules ?? question.kind} ${question.from}\0${question.specifier}`;
  return question.source === undefined ? question.path : `${question.path}\0${question.source}`;
}

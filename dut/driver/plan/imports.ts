// What a source imports. The plan needs that before anything is compiled, so it reads tokens.
import { isBuiltin } from "node:module";
import { realPath } from "../../shared/disk/files.ts";
import { isSourcePath } from "../../shared/source-paths.ts";
import { textOf } from "../../shared/text/decode.ts";
import { isTrivia, tokensOf } from "../../shared/text/tokens.ts";

/** A module that a source names: to load it, only for its types, or in `new URL()` or `new Worker()`. */
export interface ModuleReference {
  specifier: string;
  kind: "import" | "type" | "url";
}

/** The kind of reference that a string makes, given the three tokens before it, nearest first. */
function kindAfter(
  [first, second, third]: string[],
  isInTypeImport: boolean,
): ModuleReference["kind"] | undefined {
  if (first === "from") return isInTypeImport ? "type" : "import";
  if (first === "import") return "import";
  if (first !== "(") return undefined;
  if (second === "URL" || second === "Worker") return "url";
  if (second !== "import" && second !== "require") return undefined;
  if (third === "typeof") return "type";
  return third === "." || third === "?." ? undefined : "import";
}

/** How every reference starts. A slash may begin a comment before its string. */
const MAY_START_REFERENCE = /(?:from|import|require|URL|Worker)\s*(?:\(\s*)?["'`/]/g;

/** The modules that a source names with a plain string, in order. It reads only as far as the caller asks. */
export function* referencesIn(path: string, text: string = textOf(path)): Generator<ModuleReference> {
  let before: string[] = [];
  let isInTypeImport = false;
  // Most of a source lies behind its last reference, which has at most three tokens: `require`, `(` and the string.
  const lastStart = [...text.matchAll(MAY_START_REFERENCE)].at(-1)?.index ?? -1;
  let [offset, tokensLeft] = [0, 3];
  for (const token of tokensOf(path, text)) {
    const { type, value } = token;
    offset += value.length;
    if (isTrivia(token)) continue;
    if (offset > lastStart && tokensLeft-- === 0) return;
    const [first = "", second = ""] = before;
    if (value === "import" || value === "export") isInTypeImport = false;
    // In `import type from "a"` and `import type, { b } from "a"`, it is only a name.
    else if (first === "type" && (second === "import" || second === "export"))
      isInTypeImport = value !== "from" && value !== ",";
    if (type === "StringLiteral" || type === "NoSubstitutionTemplate") {
      const kind = kindAfter(before, isInTypeImport);
      if (kind) yield { specifier: value.slice(1, -1), kind };
    }
    // `module.require` is `require`.
    before = value === "." && first === "module" ? [] : [value, first, second];
  }
}

const specifiersOf = (references: ModuleReference[], kinds: ModuleReference["kind"][]): string[] =>
  references.flatMap(({ specifier, kind }) => (kinds.includes(kind) ? specifier : []));

/** The specifiers of the modules that a source loads. */
export function importsIn(path: string, text?: string): string[] {
  return specifiersOf([...referencesIn(path, text)], ["import"]);
}

/** The file of the project's own that an import means, if it means one. */
export type ResolveOwn = (specifier: string, from: string) => Promise<string | undefined>;

/** One of the project's sources, with the specifiers of the modules that it loads. */
export interface Source {
  path: string;
  text: string;
  specifiers: string[];
}

/** Has a question answered once for each source of a graph. Most sources are reached from many test files. */
export function oncePerSource<T>(ask: (source: Source) => T): (source: Source) => T {
  const answers = new WeakMap<Source, T>();
  return (source) => (answers.has(source) ? answers : answers.set(source, ask(source))).get(source) as T;
}

/** A source with all the modules that it names. */
interface ReadSource {
  source: Source;
  all: ModuleReference[];
}

/** Follows imports through the project's own sources. Each source is read, and each import resolved, once. */
export class ImportGraph {
  readonly #resolveOwn: ResolveOwn;
  #references = new Map<string, ReadSource>();
  readonly #targets = new Map<ModuleReference, string | undefined>();

  constructor(resolveOwn: ResolveOwn) {
    this.#resolveOwn = resolveOwn;
  }

  /** The graph of the same sources under other rules of resolving. */
  resolvingBy(resolveOwn: ResolveOwn): ImportGraph {
    const other = new ImportGraph(resolveOwn);
    other.#references = this.#references;
    return other;
  }

  /** The specifiers that a source names, and those of the project's sources that these lead to, nearest first. */
  async *specifiersFrom(root: string, kinds: ModuleReference["kind"][]): AsyncGenerator<string[]> {
    for await (const { all } of this.#walk(root, kinds)) yield specifiersOf(all, kinds);
  }

  /** A source and the project's sources that it loads, nearest first. */
  async sourcesFrom(root: string): Promise<Source[]> {
    const sources: Source[] = [];
    for await (const { source } of this.#walk(root, ["import"])) sources.push(source);
    return sources;
  }

  async *#walk(root: string, kinds: ModuleReference["kind"][]): AsyncGenerator<ReadSource> {
    // A set visits what is added to it during the loop.
    const paths = new Set([realPath(root)]);
    for (const path of paths) {
      const read = this.#references.get(path) ?? this.#read(path);
      yield read;
      for (const reference of read.all) {
        if (!kinds.includes(reference.kind)) continue;
        if (!this.#targets.has(reference))
          this.#targets.set(reference, await this.#sourceOf(reference, path));
        const target = this.#targets.get(reference);
        if (target) paths.add(target);
      }
    }
  }

  async #sourceOf({ specifier }: ModuleReference, from: string): Promise<string | undefined> {
    const target = isBuiltin(specifier) ? undefined : await this.#resolveOwn(specifier, from);
    return target && isSourcePath(target) ? target : undefined;
  }

  #read(path: string): ReadSource {
    const text = textOf(path);
    const all = [...referencesIn(path, text)];
    const read = { source: { path, text, specifiers: specifiersOf(all, ["import"]) }, all };
    this.#references.set(path, read);
    return read;
  }
}

import type { AnyNode, ExportDefaultDeclaration, Identifier, Literal, Program } from "acorn";
import type { Compiled, ExportSource, StaticImport } from "../../protocol/code.ts";
import { positionAt } from "../../shared/text/lines.ts";
import type { Edits } from "./edits.ts";
import { acorn } from "./parse.ts";
import { boundNames } from "./walk.ts";

const MOCK_MAKERS = /^(dut(\/.*)?|vitest|@jest\/globals)$/;

function nameOf(node: Identifier | Literal): string {
  return node.type === "Identifier" ? node.name : String(node.value);
}

/** The import and export statements of one module, taken out of its code. */
export class Linkage {
  readonly imports: StaticImport[] = [];
  /** What each local name of a named import stands for. */
  readonly bindings = new Map<string, [importIndex: number, name: string]>();
  /** The local names of `import * as`, each with the index of its import. */
  readonly namespaces = new Map<string, number>();
  isModule = false;
  /** For each export, a local name or a name in one of the imports. */
  readonly #exports = new Map<string, string | [importIndex: number, name: string]>();
  /** The indexes of its `import` statements. */
  readonly #declared: number[] = [];
  readonly #setUp: string[] = [];
  readonly #code: string;
  readonly #edits: Edits;
  readonly #stem: string;
  #line = { number: 0, start: 0 };

  /** `stem` begins the name of each variable that it adds. */
  constructor(code: string, program: Program, edits: Edits, stem: string) {
    this.#stem = stem;
    this.#code = code;
    this.#edits = edits;
    for (const node of program.body) {
      if (!/^(Import|Export)/.test(node.type)) continue;
      this.isModule = true;
      this.#take(node);
    }
  }

  /** Takes the imports out of linking, except those that mocks are made with. Gives the statements that load them. */
  defer(isAsync: boolean): string {
    const exported = [...this.#exports.values()].map((source) =>
      typeof source === "string"
        ? (this.bindings.get(source)?.[0] ?? this.namespaces.get(source))
        : source[0],
    );
    const loads = this.#declared.flatMap((index) => {
      const item = this.imports[index] as StaticImport;
      if (MOCK_MAKERS.test(item.specifier) || exported.includes(index)) return [];
      item.isDeferred = true;
      const namespaces = [...this.namespaces].filter(([, own]) => own === index);
      const load = isAsync ? `(await __dut.load(${index})).bindings` : `__dut.loadNow(${index}).bindings`;
      return [
        `${this.#stem}${index}=${load};`,
        ...namespaces.map(([name]) => `${name}=__dut.namespace(${index});`),
      ];
    });
    return loads.join("");
  }

  /**
   * The module's exports, and the statements that tie it to its imports and publish its getters. A
   * namespace that is not among the `escaping` is only read from, so the plain bindings serve for it.
   */
  finish(escaping: ReadonlySet<string>): { exports: Compiled["exports"]; prologue: string } {
    const getters = new Map<string, number>();
    const exports = [...this.#exports].map(([name, source]): [string, ExportSource] => {
      if (typeof source !== "string") return [name, source];
      if (!getters.has(source) && !this.bindings.has(source)) getters.set(source, getters.size);
      return [name, this.bindings.get(source) ?? (getters.get(source) as number)];
    });
    const named = new Set([...this.bindings.values()].map(([index]) => index));
    const isDeferred = (index: number): boolean => this.imports[index]?.isDeferred === true;
    const statements = [
      ...this.#declared.flatMap((index) => {
        if (isDeferred(index)) return `let ${this.#stem}${index};`;
        return named.has(index) ? `const ${this.#stem}${index}=__dut.imports[${index}];` : [];
      }),
      ...[...this.namespaces].map(([name, index]) => {
        if (isDeferred(index)) return `let ${name};`;
        return `const ${name}=__dut.${escaping.has(name) || getters.has(name) ? "namespace" : "members"}(${index});`;
      }),
      ...this.#setUp,
      `__dut.publish([${[...getters.keys()].map((local) => `()=>${local}`)}]);`,
    ];
    return { exports, prologue: statements.join("") };
  }

  #addImport(source: Literal, star = false): number {
    // Counting on from the last import keeps this linear in a file of many.
    const { number, start } = this.#line;
    const [lines, column] = positionAt(this.#code.slice(start), source.start - start);
    this.#line = { number: number + lines, start: source.start - column };
    const position: [number, number] = [this.#line.number, column];
    return this.imports.push({ specifier: String(source.value), names: [], used: [], star, position }) - 1;
  }

  #named(importIndex: number, name: string): [number, string] {
    this.imports[importIndex]?.names.push(name);
    return [importIndex, name];
  }

  #take(node: AnyNode): void {
    if (node.type === "ExportDefaultDeclaration") {
      this.#takeDefault(node);
      return;
    }
    const declaration = node.type === "ExportNamedDeclaration" ? node.declaration : undefined;
    this.#edits.replace(node.start, declaration?.start ?? node.end, ";");
    if (node.type === "ImportDeclaration") {
      const index = this.#addImport(node.source);
      this.#declared.push(index);
      for (const item of node.specifiers) {
        const name = item.type === "ImportSpecifier" ? nameOf(item.imported) : "default";
        if (item.type === "ImportNamespaceSpecifier") this.namespaces.set(item.local.name, index);
        else this.bindings.set(item.local.name, this.#named(index, name));
      }
    } else if (node.type === "ExportAllDeclaration") {
      const index = this.#addImport(node.source, !node.exported);
      if (node.exported) this.#exports.set(nameOf(node.exported), `__dut.namespace(${index})`);
    } else if (node.type === "ExportNamedDeclaration") {
      const index = node.source ? this.#addImport(node.source) : undefined;
      for (const name of boundNames(declaration)) this.#exports.set(name, name);
      for (const { exported, local } of node.specifiers)
        this.#exports.set(
          nameOf(exported),
          index === undefined ? nameOf(local) : this.#named(index, nameOf(local)),
        );
    }
  }

  #takeDefault({ start, end, declaration }: ExportDefaultDeclaration): void {
    const [name] = declaration.type.endsWith("Declaration") ? boundNames(declaration) : [];
    const unnamed = `${this.#stem}default`;
    this.#exports.set("default", name ?? unnamed);
    if (name !== undefined || declaration.type === "FunctionDeclaration") {
      this.#edits.replace(start, declaration.start, ";");
      if (name !== undefined) return;
      // It stays a declaration, to be hoisted, and so needs a name that it must not show.
      this.#edits.insert(
        this.#tokenStart(declaration.start, (text) => text === "("),
        ` ${unnamed}`,
      );
      this.#setUp.push(`({}).constructor.defineProperty(${unnamed},"name",{value:"default"});`);
      return;
    }
    // As a property named "default", an anonymous class or function gets that name.
    const keyword = this.#tokenStart(start, (text) => text === "default");
    this.#edits.replace(start, keyword + "default".length, `;const ${unnamed}={default:`);
    this.#edits.replace(this.#code[end - 1] === ";" ? end - 1 : end, end, "}.default;");
  }

  #tokenStart(from: number, isWanted: (text: string) => boolean): number {
    const rest = this.#code.slice(from);
    for (const token of acorn().tokenizer(rest, { ecmaVersion: "latest" })) {
      if (isWanted(rest.slice(token.start, token.end))) return from + token.start;
    }
    return from;
  }
}

// util.inspect has no bound on its work, and its output changes between Node versions.

import { inspect, types } from "node:util";
import { LIMITS } from "../../../shared/limits.ts";
import { cut, oneLine, quote } from "../../../shared/text/escape.ts";
import { fileIfAny } from "../state/current.ts";
import { ACCOUNT } from "../state/marks.ts";
import { isCommandResult, resultFields } from "./command-result.ts";
import {
  className,
  errorParts,
  forClassOf,
  hiddenContent,
  isError,
  type Key,
  namedKeys,
  ownKeys,
  privateGetters,
  showsNothing,
  sourceOf,
} from "./contents.ts";
import { Matcher } from "./matcher.ts";

const WIDTH = 72;
const MAX_DEPTH = 40;

/** A key as it stands in an object literal. */
export function printKey(key: string | symbol): string {
  if (typeof key === "symbol") return `[${oneLine(key.toString())}]`;
  return /^[A-Za-z_$][\w$]*$/.test(key) ? key : quote(key);
}

function layOut(open: string, parts: string[], close: string): string {
  if (parts.length === 0) return open + close;
  const pad = close === "}" ? " " : "";
  const line = `${open}${pad}${parts.join(", ")}${pad}${close}`;
  if (line.length <= WIDTH && !line.includes("\n")) return line;
  return `${open}\n${parts.map((part) => `  ${part.replaceAll("\n", "\n  ")},\n`).join("")}${close}`;
}

/** Whether an error has a name that its class does not tell. */
function hasOwnName(error: Error): boolean {
  let owner: object | null = error;
  while (owner && !Object.hasOwn(owner, "name")) owner = Object.getPrototypeOf(owner);
  const isOwn = owner === error || (owner && Reflect.getOwnPropertyDescriptor(owner, "name")?.get);
  return Boolean(isOwn) && error.name !== className(error);
}

/** The fields of a date, a URL or the like, beside its content. */
function keysBeside(value: object): Key[] {
  if (types.isStringObject(value)) return namedKeys(value);
  if (types.isRegExp(value) && value.lastIndex !== 0) return ["lastIndex", ...ownKeys(value)];
  // Some versions of Node keep the workings of these under symbols.
  return Symbol.iterator in value || "href" in value ? Object.keys(value) : ownKeys(value);
}

/** What the toString of its class says of an instance that shows no field. */
function ownText(value: object): string | undefined {
  if (types.isProxy(value)) return undefined;
  const method: unknown = Reflect.get(value, "toString");
  if (typeof method !== "function" || sourceOf(method).includes("[native code]")) return undefined;
  try {
    return showsNothing(value) ? String(method.call(value)) : undefined;
  } catch {
    return undefined;
  }
}

/** The version of the golden format. Version 1 leaves out some parts of a value. */
export type Version = 1 | 2;

class Printer {
  #budget: number;
  readonly #limit: number;
  readonly #ancestors: object[] = [];
  /** Called for a part that the text will not tell from others. */
  readonly #onLoss: ((what: string) => void) | undefined;
  readonly #version: Version;
  /** The classes whose getters are being printed. A getter may make a new instance each time. */
  readonly #inGetters = new Set<unknown>();

  constructor(limit: number, onLoss?: (what: string) => void, version: Version = 2, budget = limit) {
    this.#version = version;
    this.#limit = limit;
    this.#budget = budget;
    this.#onLoss = onLoss;
  }

  value(value: unknown): string {
    const isObject = typeof value === "object" && value !== null;
    const text = isObject ? this.#guarded(value) : this.#primitive(value);
    this.#budget -= (isObject ? 2 : text.length) + 2 * this.#ancestors.length + 2;
    return text;
  }

  #primitive(value: unknown): string {
    if (typeof value === "string") return quote(cut(value, this.#limit));
    if (typeof value === "bigint") return `${value}n`;
    if (typeof value === "function") return `[Function ${oneLine(String(value.name)) || "(anonymous)"}]`;
    return Object.is(value, -0) ? "-0" : oneLine(String(value));
  }

  #guarded(value: object): string {
    const level = this.#ancestors.indexOf(value);
    if (level > 0 && this.#onLoss && this.#version > 1) return `[Circular, to level ${level}]`;
    if (level >= 0) return "[Circular]";
    if (this.#ancestors.length >= MAX_DEPTH) {
      this.#onLoss?.(`more than ${MAX_DEPTH} levels`);
      return "[... deeper levels cut ...]";
    }
    this.#ancestors.push(value);
    try {
      return this.#object(value);
    } catch (error) {
      this.#onLoss?.("a getter or a printer that throws");
      return `[cannot be printed: ${isError(error) ? oneLine(error.message) : typeof error}]`;
    } finally {
      this.#ancestors.pop();
    }
  }

  #each<T>(items: Iterable<T>, size: number, printItem: (item: T) => string): string[] {
    const parts: string[] = [];
    for (const item of items) {
      if (this.#budget < 0) return [...parts, `[... ${size - parts.length} more cut ...]`];
      parts.push(printItem(item));
    }
    return parts;
  }

  #fields(value: object, keys: (string | symbol)[]): string[] {
    return this.#each(keys, keys.length, (key) => {
      const label = printKey(key);
      this.#budget -= label.length;
      return `${label}: ${this.value(Reflect.get(value, key))}`;
    });
  }

  /** What the getters of an instance show of its #private fields. Only a golden file needs that. */
  #getters(value: object): string[] {
    const type = Object.getPrototypeOf(value);
    if (!this.#onLoss || this.#version === 1 || this.#inGetters.has(type)) return [];
    this.#inGetters.add(type);
    const parts = privateGetters(value).map((key) => {
      let shown: unknown;
      try {
        shown = Reflect.get(value, key);
      } catch {
        return `get ${printKey(key)}: [throws]`;
      }
      return `get ${printKey(key)}: ${this.value(shown)}`;
    });
    this.#inGetters.delete(type);
    return parts;
  }

  #list(list: unknown[], name: string): string {
    const parts = this.#each(list.keys(), list.length, (index) =>
      index in list ? this.value(list[index]) : `<empty ${this.value(index)}>`,
    );
    let named: Key[] = [];
    if (this.#version > 1) named = this.#budget >= 0 ? namedKeys(list) : [];
    else if (Array.isArray(list)) named = ownKeys(list).filter((key) => !/^\d+$/.test(String(key)));
    const fields = [...this.#fields(list, named), ...this.#getters(list)];
    return layOut(name === "Array" ? "[" : `${name} [`, [...parts, ...fields], "]");
  }

  #error(error: Error, name: string): string {
    if (this.#version > 1 && isCommandResult(error)) {
      const fields = resultFields(error);
      return this.#withFields("ProcessOutput", this.#fields(fields, Object.keys(fields)));
    }
    const extra =
      this.#version === 1
        ? ["cause", "errors"].filter((key) => Object.hasOwn(error, key))
        : [...(hasOwnName(error) ? ["name"] : []), ...errorParts(error)];
    const fields = this.#fields(error, [...new Set([...ownKeys(error), ...extra])]);
    return this.#withFields(`${name}(${this.value(error.message)})`, [...fields, ...this.#getters(error)]);
  }

  #withFields(head: string, fields: string[]): string {
    return fields.length === 0 ? head : layOut(`${head} {`, fields, "}");
  }

  #object(value: object): string {
    if (value instanceof Matcher) return `<${value.description}>`;
    const own = forClassOf(fileIfAny()?.printers, value);
    if (own) return cut(String(own(value as never)), this.#limit);
    const isFull = this.#version > 1;
    const name = oneLine(className(value)) || (isFull && Object.getPrototypeOf(value) ? "(anonymous)" : "");
    const hidden = hiddenContent(value);
    if (hidden) {
      const head = `${name}(${this.value(hidden.content)})`;
      return this.#withFields(head, isFull ? this.#fields(value, keysBeside(value)) : []);
    }
    if (Array.isArray(value) || types.isTypedArray(value)) return this.#list(value as unknown[], name);
    if (isError(value)) return this.#error(value, name);
    const hasInspect = typeof Reflect.get(value, inspect.custom) === "function";
    const isCollection = types.isSet(value) || types.isMap(value);
    if (this.#onLoss && !isCollection && (hasInspect || showsNothing(value)))
      this.#onLoss(`an instance of ${name}`);
    if (types.isPromise(value)) return "Promise {...}";
    if (hasInspect && !(isCollection && isFull && this.#onLoss)) return inspect(value, { depth: 4 });
    const told = this.#onLoss || isCollection ? undefined : ownText(value);
    if (told !== undefined) return `${name}(${this.value(told)})`;
    let parts: string[] = [];
    if (types.isSet(value)) parts = this.#each(value, value.size, (item) => this.value(item));
    if (types.isMap(value)) {
      parts = this.#each(value, value.size, ([key, item]) => `${this.value(key)} => ${this.value(item)}`);
    }
    const open = name === "Object" ? "{" : `${name || "[null prototype]"} {`;
    return layOut(open, [...parts, ...this.#fields(value, ownKeys(value)), ...this.#getters(value)], "}");
  }
}

/** A value as text, for people. Never throws; a large value is cut and the cut is marked. */
export function print(value: unknown): string {
  return new Printer(LIMITS.value / 2).value(value);
}

/** A value in full, and the first part of it that cannot be shown so. Golden files hold this text: it must never change. */
export function printWhole(value: unknown, version: Version): { text: string; loss: string | undefined } {
  let loss: string | undefined;
  const text = new Printer(
    Number.POSITIVE_INFINITY,
    (what) => {
      loss ??= what;
    },
    version,
  ).value(value);
  return { text, loss };
}

/** A value on one short line, for a name or a list. */
export function printBriefly(value: unknown): string {
  return printWithin(value, 100);
}

/** A value on one line of at most this width. */
export function printWithin(value: unknown, width: number): string {
  const text = new Printer(LIMITS.value / 2, undefined, 2, 20 * width)
    .value(value)
    .replace(/,\n\s*(?=\})/g, " ")
    .replace(/,\n\s*(?=\])|(?<=\[)\n\s*/g, "")
    .replace(/\n\s*/g, " ");
  return text.length > width ? `${text.slice(0, width - 3)}...` : text;
}

/** The class and the message of an error. */
export function headline(error: Error): string {
  // Where Node lacks SuppressedError, the compiler's stand-in is a plain Error with that name.
  const name = Object.hasOwn(error, "suppressed") ? String(error.name) : className(error);
  return `${name}: ${String(error.message)}`;
}

/** Something thrown, as text: an error's class, message and causes, or any other value. */
export function describeThrown(thrown: unknown): string {
  if (!isError(thrown)) return `${print(thrown)} was thrown`;
  if (ACCOUNT in thrown) return String(thrown[ACCOUNT]);
  const lines: string[] = [];
  for (let error: unknown = thrown; error !== undefined && error !== null && lines.length < 5; ) {
    lines.push(isError(error) ? headline(error) : print(error));
    error = isError(error) ? error.cause : undefined;
  }
  return lines.join("\ncaused by ");
}

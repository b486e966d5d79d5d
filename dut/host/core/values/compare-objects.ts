// What counts in two objects, by their kind.
import { types } from "node:util";
import { isCommandResult, resultFields } from "./command-result.ts";
import { compareEntries, compareFields, compareLists } from "./compare-parts.ts";
import { className, errorParts, hiddenContent, type Key, ownKeys, showsNothing, tagOf } from "./contents.ts";
import { atTop, differ, inTurn, type Steps, undecidable } from "./difference.ts";
import { compareByOwn, definedEquality, equalsMethod } from "./own-equality.ts";

export const NOTHING_TO_COMPARE =
  "show nothing to compare. Compare what they hold, or give the class an equals method";

/** What an object really is, whatever its prototype and its tag claim. */
const KINDS: [name: string, test: (value: object) => boolean][] = [
  ["array", Array.isArray],
  ["typed array", types.isTypedArray],
  ["map", types.isMap],
  ["set", types.isSet],
  ["date", types.isDate],
  ["regular expression", types.isRegExp],
  ["boxed primitive", types.isBoxedPrimitive],
  ["ArrayBuffer", types.isArrayBuffer],
  ["SharedArrayBuffer", types.isSharedArrayBuffer],
  ["DataView", types.isDataView],
  ["error", (value) => types.isNativeError(value) || value instanceof Error],
];

const kindOf = (value: object): string => KINDS.find(([, test]) => test(value))?.[0] ?? "object";

const TYPED_ARRAY = Object.getPrototypeOf(Uint8Array.prototype);

function unboxed(value: object): unknown {
  if (types.isNumberObject(value)) return Number.prototype.valueOf.call(value);
  if (types.isStringObject(value)) return String.prototype.valueOf.call(value);
  if (types.isBooleanObject(value)) return Boolean.prototype.valueOf.call(value);
  if (types.isBigIntObject(value)) return BigInt.prototype.valueOf.call(value);
  return Symbol.prototype.valueOf.call(value);
}

/** The state of a built-in object, read so that no method of a subclass can hide it. */
function stateOf(value: object): unknown {
  if (types.isDate(value)) return Date.prototype.getTime.call(value);
  if (types.isRegExp(value)) return [Reflect.get(RegExp.prototype, "source", value), value.flags];
  if (types.isBoxedPrimitive(value)) return unboxed(value);
  if (types.isTypedArray(value)) return Reflect.get(TYPED_ARRAY, Symbol.toStringTag, value);
  return hiddenContent(value)?.content;
}

function* compareStates(actual: object, expected: object): Steps {
  const difference = yield [stateOf(actual), stateOf(expected)];
  return difference && (difference.undecidable ? atTop(difference) : differ(actual, expected));
}

function* compareContents(actual: object, expected: object): Steps {
  const [tag, wantedTag] = [tagOf(actual), tagOf(expected)];
  const fields = (keysOf: (value: object) => Key[] = ownKeys): Steps =>
    compareFields(actual, expected, keysOf);
  if (tag === "Object" && wantedTag === tag && Object.getPrototypeOf(actual) === Object.prototype)
    return yield* fields();
  const [kind, wantedKind] = [kindOf(actual), kindOf(expected)];
  const isProxied = types.isProxy(actual) || types.isProxy(expected);
  if (kind !== wantedKind && isProxied)
    return undecidable(actual, expected, `a proxy of a ${className(actual)} shows nothing to compare`);
  if (kind !== wantedKind) return differ(actual, expected, `the types differ: ${kind} and ${wantedKind}`);
  if (tag !== wantedTag && !(isProxied && kind === "error"))
    return differ(actual, expected, `the types differ: ${tag} and ${wantedTag}`);
  const lists = (): Steps => compareLists(actual as unknown[], expected as unknown[]);
  if (kind === "array") return yield* lists();
  if (kind === "typed array") return yield* inTurn(compareStates(actual, expected), lists());
  if (kind === "map" || kind === "set") return yield* inTurn(compareEntries(actual, expected), fields());
  if (isCommandResult(actual) && isCommandResult(expected))
    return yield* compareFields(resultFields(actual), resultFields(expected), ownKeys);
  if (kind === "error") {
    const parts = (error: object): Key[] => ["name", "message", ...errorParts(error)];
    return yield* inTurn(fields(parts), fields());
  }
  if (kind === "regular expression") {
    const position = fields(() => ["lastIndex"]);
    return yield* inTurn(compareStates(actual, expected), position, fields());
  }
  if (kind !== "object" || hiddenContent(actual)) {
    // Some versions of Node keep the workings of these under symbols.
    const keysOf = kind === "object" && tag !== "URL" ? Object.keys : ownKeys;
    return yield* inTurn(compareStates(actual, expected), fields(keysOf));
  }
  if (showsNothing(actual) && showsNothing(expected))
    return undecidable(actual, expected, `two distinct ${className(actual)} objects ${NOTHING_TO_COMPARE}`);
  return yield* fields();
}

/** Compares two objects. `plain` holds those that are known to have no matcher in them. */
export function* compareObjects(actual: object, expected: object, plain: Set<unknown>): Steps {
  const defined = definedEquality(actual, expected);
  if (!defined && Object.getPrototypeOf(actual) !== Object.getPrototypeOf(expected)) {
    const [got, wanted] = [actual, expected].map((value) => className(value) || "no prototype");
    const why = got === wanted ? `two classes named ${got}` : `${got} and ${wanted}`;
    return differ(actual, expected, `the classes differ: ${why}`);
  }
  const own = defined ?? equalsMethod(actual, expected);
  const byContent = compareContents(actual, expected);
  return yield* own ? compareByOwn(own, [actual, expected], byContent, plain) : byContent;
}

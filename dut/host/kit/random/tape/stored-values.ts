// Values as the JSON of a saved input. Users keep these files, so no form may ever change: see docs/formats.md.

const hex = (bytes: Uint8Array): string => Buffer.from(bytes).toString("hex");
const storedPairs = (pairs: Iterable<unknown[]>): unknown[] => [...pairs].map((pair) => pair.map(toStored));

function storedObject(value: object): unknown {
  const prototype = Object.getPrototypeOf(value);
  if (prototype === Uint8Array.prototype) return { $bytes: hex(value as Uint8Array) };
  if (prototype === Buffer.prototype) return { $buffer: hex(value as Buffer) };
  if (prototype === Set.prototype) return { $set: [...(value as Set<unknown>)].map(toStored) };
  if (prototype === Map.prototype) return { $map: storedPairs(value as Map<unknown, unknown>) };
  if (prototype === Date.prototype) return { $date: toStored((value as Date).getTime()) };
  if (prototype === Array.prototype) {
    if (Object.keys(value).length !== (value as unknown[]).length)
      throw new Error("an array with holes or named properties");
    return (value as unknown[]).map(toStored);
  }
  if (prototype !== null && prototype !== Object.prototype)
    throw new Error(`an instance of ${prototype.constructor?.name || "a class"}`);
  const entries = Object.entries(value);
  if (Reflect.ownKeys(value).length > entries.length) throw new Error("an object with hidden properties");
  if (prototype === null) return { $bare: storedPairs(entries) };
  if (entries.some(([key]) => key.startsWith("$"))) return { $object: storedPairs(entries) };
  return Object.fromEntries(entries.map(([key, own]) => [key, toStored(own)]));
}

/** A value as data that JSON keeps whole. Throws an error that names the part for which there is no form. */
export function toStored(value: unknown): unknown {
  switch (typeof value) {
    case "string":
    case "boolean":
      return value;
    case "number":
      if (Object.is(value, -0)) return { $number: "-0" };
      return Number.isFinite(value) ? value : { $number: String(value) };
    case "bigint":
      return { $bigint: String(value) };
    case "undefined":
      return { $undefined: true };
    case "object":
      return value === null ? null : storedObject(value);
    default:
      throw new Error(`a ${typeof value}`);
  }
}

function tagged(tag: string, content: unknown): unknown {
  const refuse = (): never => {
    throw new Error(`${JSON.stringify({ [tag]: content })} is no value`);
  };
  const text = (form: RegExp): string =>
    typeof content === "string" && form.test(content) ? content : refuse();
  const list = (): unknown[] => (Array.isArray(content) ? content.map(fromStored) : refuse());
  const pairs = (): [string, unknown][] =>
    list().map((pair) => (Array.isArray(pair) && pair.length === 2 ? (pair as [string, unknown]) : refuse()));
  const bytes = (): Buffer => Buffer.from(text(/^([\da-f]{2})*$/i), "hex");
  switch (tag) {
    case "$number":
      return Number(text(/^(NaN|-?Infinity|-0)$/));
    case "$bigint":
      return BigInt(text(/^-?\d+$/));
    case "$undefined":
      return content === true ? undefined : refuse();
    case "$bytes":
      return new Uint8Array(bytes());
    case "$buffer":
      return bytes();
    case "$set":
      return new Set(list());
    case "$map":
      return new Map(pairs());
    case "$date": {
      const time = fromStored(content);
      return typeof time === "number" ? new Date(time) : refuse();
    }
    case "$object":
      return Object.fromEntries(pairs());
    case "$bare":
      return Object.setPrototypeOf(Object.fromEntries(pairs()), null);
    default:
      return refuse();
  }
}

/** The value that stored data stands for. Throws at a form that it does not know. */
export function fromStored(data: unknown): unknown {
  if (typeof data !== "object" || data === null) return data;
  if (Array.isArray(data)) return data.map(fromStored);
  const entries = Object.entries(data);
  const tag = entries.find(([key]) => key.startsWith("$"));
  if (tag && entries.length > 1) throw new Error(`"${tag[0]}" must be the only key of its object`);
  return tag ? tagged(...tag) : Object.fromEntries(entries.map(([key, own]) => [key, fromStored(own)]));
}

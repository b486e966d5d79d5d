// fast-check shrinks the very values that a property has had, so what the property changed in them is put back.
import { types } from "node:util";

/** An instance of a class may lead to anything, and a domain makes it anew from plain data. */
function isPlainData(value: object): boolean {
  const isCollection =
    Array.isArray(value) || ArrayBuffer.isView(value) || types.isMap(value) || types.isSet(value);
  return (
    isCollection || types.isDate(value) || [null, Object.prototype].includes(Object.getPrototypeOf(value))
  );
}

/** What puts back the contents of one object. It adds the values inside to `pending`. */
function record(object: object, pending: unknown[]): () => void {
  if (ArrayBuffer.isView(object)) {
    const bytes = new Uint8Array(object.buffer, object.byteOffset, object.byteLength);
    const copy = bytes.slice();
    return () => bytes.length > 0 && bytes.set(copy);
  }
  if (types.isDate(object)) return object.setTime.bind(object, object.getTime());
  if (types.isMap(object) || types.isSet(object)) {
    const entries = [...object.entries()];
    for (const [key, value] of entries) pending.push(key, value);
    return () => {
      object.clear();
      for (const [key, value] of entries) types.isMap(object) ? object.set(key, value) : object.add(key);
    };
  }
  const fields = Reflect.ownKeys(object).map(
    (key) => [key, Reflect.getOwnPropertyDescriptor(object, key) ?? {}] as const,
  );
  for (const [, { value }] of fields) pending.push(value);
  return () => {
    for (const key of Reflect.ownKeys(object)) Reflect.deleteProperty(object, key);
    for (const [key, descriptor] of fields) Reflect.defineProperty(object, key, descriptor);
  };
}

/** Records some values, and gives what makes them so again. */
export function remember(values: unknown[]): () => void {
  const undos = new Map<object, () => void>();
  const pending = [...values];
  while (pending.length > 0) {
    const value = pending.pop();
    const isData = typeof value === "object" && value !== null && !types.isProxy(value) && isPlainData(value);
    if (isData && !undos.has(value)) undos.set(value, record(value, pending));
  }
  return () => {
    for (const undo of undos.values()) undo();
  };
}

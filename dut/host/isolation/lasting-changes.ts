// Changes whose effect outlasts the property, so that putting it back would not undo them.
import type { Change } from "./snapshot/changes.ts";

// These are native, or decide whether a warning that Node gives only once is shown.
const OF_PROCESS = /^(title|debugPort|emit|emitWarning|\w+Deprecation|\w+ProcessWarnings)$/;

// Node, libuv, OpenSSL and ICU read these when they first need them, and keep the answer.
const VARIABLES = /^(NODE_(?!ENV$)|UV_|OPENSSL_|SSL_|ICU_|LC_|LANG|TZDIR$|RES_OPTIONS$|LOCALDOMAIN$)/;

const { cache } = require;

// Node keeps state under symbols of its own.
function isPrivate(key: symbol): boolean {
  return Symbol.keyFor(key) === undefined && !key.description?.startsWith("Symbol.");
}

/** Whether a change retires the host, although it could be undone. */
export function isLasting({ entry: { object, label, isInstance }, key, was, now }: Change): boolean {
  if (label === "process.env") return typeof key !== "string" || VARIABLES.test(key);
  if (isInstance || object === cache) return true;
  // From Node 24 on, styleText remembers them.
  if (label.endsWith(".inspect.colors")) return true;
  // The guards have just run their loops with these.
  if (key === Symbol.iterator || key === "next") return true;
  if (typeof key === "symbol") return was !== undefined && isPrivate(key);
  // To put a key of process back in its place, its native properties would have to be moved.
  return object === process && key !== undefined && (!now || OF_PROCESS.test(key));
}

// The one built-in module that depends on who asks for it: node:assert.
import { countingAssert, countsAssertions } from "../core/cases/assertions.ts";
import { builtin } from "../node/builtins.ts";

const COUNTING = "?counting";

/** The name under which the file `from` gets a built-in module. */
export function builtinNameFor(id: string, from: string): string {
  return countsAssertions(id, from) ? id + COUNTING : id;
}

/** The built-in module of such a name. */
export function builtinNamed(name: string): unknown {
  if (!name.endsWith(COUNTING)) return builtin(name);
  const assert = builtin("node:assert") as typeof import("node:assert");
  return countingAssert(assert, builtin(name.slice(0, -COUNTING.length)));
}

// Lets an assertion of node:assert stand for a check in a case. Test code that imports node:assert gets a
// proxy of it, which notes a pass. The code under test gets Node's own, and pays nothing.
import { relative } from "node:path";
import { isInPackage } from "../../../shared/source-paths.ts";
import { fileIfAny } from "../state/current.ts";
import { directCaller } from "../state/place.ts";

type Assertion = (...args: unknown[]) => unknown;
type Assert = typeof import("node:assert");

const TEST_FOLDER = /(^|\/)(tests?|__tests__|specs?)\//;
const ASSERTION_NAME = /^(ok|strict|ifError|.*(equal|match|throws?|rejects?))$/i;
/** A look at the stack is slow, and the code under test may assert in a loop. */
const MOST_LOOKS = 5000;

/** Whether a path is of the tests' own code. The assertions inside the code under test judge no result. */
function isTestCode(path: string): boolean {
  const options = fileIfAny()?.options;
  if (!options) return false;
  const name = relative(options.root, path);
  return path === options.path || (TEST_FOLDER.test(name) && !isInPackage(name));
}

/** Gives a function that makes the stand-in for an assertion, which notes a pass if `counts` allows. */
function standIns(
  assert: Assert,
  counts: (tally: { looks: number }) => boolean,
): (real: Assertion) => Assertion {
  const made = new WeakMap<Assertion, Assertion>();
  const { AssertionError, strict } = assert;

  function call(tally: { hasPassed: boolean }, target: Assertion, self: unknown, args: unknown[]): unknown {
    // Node would quote the line that called it, which is this function's.
    if ((target === assert || target === strict) && args.length > 0 && !args[0] && (args[1] ?? null) === null)
      throw new AssertionError({ actual: args[0], expected: true, operator: "==", stackStartFn: call });
    const note = (): void => {
      tally.hasPassed = true;
    };
    const result = Reflect.apply(target, self, args);
    return result instanceof Promise ? result.then(note) : note();
  }

  const handler = {
    // With no trap, a call has no frame of dut's, and so gives Node's own message and stack.
    get apply() {
      const tally = fileIfAny()?.cases.assertions;
      return tally && !tally.hasPassed && counts(tally) ? call.bind(undefined, tally) : undefined;
    },
    get(target, name) {
      const value = Reflect.get(target, name);
      const isAssertion = typeof value === "function" && ASSERTION_NAME.test(String(name));
      return isAssertion && Reflect.getOwnPropertyDescriptor(target, name)?.writable ? standIn(value) : value;
    },
  } as ProxyHandler<Assertion>;

  function standIn(real: Assertion): Assertion {
    const proxy = made.get(real) ?? new Proxy(real, handler);
    made.set(real, proxy).set(proxy, proxy);
    return proxy;
  }
  return standIn;
}

let forTests: ((real: Assertion) => Assertion) | undefined;

/** Whether the file `from` gets a counting proxy for a built-in module, named with `node:`. */
export function countsAssertions(id: string, from: string): boolean {
  return (id === "node:assert" || id === "node:assert/strict") && isTestCode(from);
}

/** The counting proxy of `module`, which is node:assert or node:assert/strict. */
export function countingAssert(assert: Assert, module: unknown): unknown {
  forTests ??= standIns(assert, () => true);
  return forTests(module as Assertion);
}

/** A file that runs alone has its imports before dut loads. So there the proxies go into `assert` itself, and the stack says who calls. */
export function countAssertionsEverywhere(assert: Assert): void {
  const standIn = standIns(
    assert,
    (tally) => tally.looks++ < MOST_LOOKS && isTestCode(directCaller() ?? "/"),
  );
  for (const owner of [assert, assert.strict] as unknown as Record<string, Assertion>[]) {
    for (const name of Object.keys(owner).filter((key) => ASSERTION_NAME.test(key)))
      owner[name] = standIn(owner[name] as Assertion);
  }
}

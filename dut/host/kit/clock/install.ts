// Puts a clock of @sinonjs/fake-timers in place. Its own `install` would miss named imports, could not share a
// property with a mock, and makes dates of another class, which equal no real one.
import { promisify } from "node:util";
import { withGlobal } from "@sinonjs/fake-timers";
import { replace } from "../../core/lifecycle/replace.ts";
import { currentFile } from "../../core/state/current.ts";
import { Misuse } from "../../core/state/errors.ts";
import { promiseTimers } from "./promises.ts";

type Fake = ReturnType<ReturnType<typeof withGlobal>["createClock"]>;
type Callable = (...args: unknown[]) => unknown;

const { now: realNow } = Date;
const MOST_TIMERS = 10_000;

/** The file whose running case has a fake clock. */
let holder: object | undefined;

// The real Date is left as it is, since dut reads it.
function dateOf(now: () => number): DateConstructor {
  const unmocked = Date.now;
  return new Proxy(Date, {
    apply: () => new Date(now()).toString(),
    construct: (real, args, target) => Reflect.construct(real, args.length > 0 ? args : [now()], target),
    get: (real, key) => (key === "now" && real.now === unmocked ? now : Reflect.get(real, key)),
  });
}

/** Clears a timer for good: under Node, `refresh` does not bring it back. */
function clear(fake: Fake, timer: unknown): void {
  fake.clearTimeout(timer as never);
  if (typeof timer === "object" && timer && Object.hasOwn(timer, "refresh"))
    Object.assign(timer, { refresh: () => timer });
}

/** A clock's `setTimeout` or `setInterval`, with what Node's own has beside it. */
function asNodes(
  fake: Fake,
  kind: "setTimeout" | "setInterval",
  { AsyncResource }: typeof import("node:async_hooks"),
): Callable {
  const real = globalThis[kind] as Callable;
  return (work, ms, ...args) => {
    // Node has the error for that.
    if (typeof work !== "function") return real(work);
    const inContext = AsyncResource.bind(() => work.apply(timer, args));
    const timer = fake[kind](inContext, ms as number) as unknown as NodeJS.Timeout;
    const close = (): NodeJS.Timeout => {
      clear(fake, timer);
      return timer;
    };
    return Object.assign(timer, { close, [Symbol.dispose]: () => void close() });
  };
}

// They go on from the real ones, so that no span that began earlier is negative.
function stopwatchesOf(fake: Fake): { now: () => number; hrtime: object } {
  const [startMs, startNs] = [Math.ceil(performance.now()), process.hrtime.bigint()];
  const elapsed = (): bigint => {
    const [seconds = 0, nanoseconds = 0] = fake.hrtime();
    return BigInt(seconds) * 1_000_000_000n + BigInt(nanoseconds);
  };
  const bigint = (): bigint => startNs + elapsed();
  const hrtime = ([seconds, nanoseconds]: [number, number] = [0, 0]): number[] => {
    const span = bigint() - BigInt(seconds) * 1_000_000_000n - BigInt(nanoseconds);
    return [Number(span / 1_000_000_000n), Number(span % 1_000_000_000n)];
  };
  return { now: () => startMs + Number(elapsed()) / 1e6, hrtime: Object.assign(hrtime, { bigint }) };
}

/** Replaces the clocks and timers that a test sees, until `uninstall`. */
export function installClock(): { fake: Fake; uninstall(): void } {
  const file = currentFile();
  if (holder === file) throw new Misuse("a case can have only one fake clock");
  // As the test would load them, so that the host has seen them before they change.
  const load = (require("node:module") as typeof import("node:module")).createRequire(file.options.path);
  const [timers, promises] = [load("node:timers"), load("node:timers/promises")];
  const real = { Date, Promise, process, setTimeout, clearTimeout, setImmediate };
  const fake = withGlobal(real).createClock(Date.now(), MOST_TIMERS);
  // A timer from before the case can still be cleared.
  Object.assign(fake, {
    shouldClearNativeTimers: true,
    _clearTimeout: clearTimeout,
    _clearInterval: clearTimeout,
  });

  let isOver = false;
  const undos: (() => void)[] = [];
  // Code may keep a stand-in, as a module does that loads meanwhile. Afterwards it leads to the original.
  const put = (owner: object, key: string, standIn: object): void => {
    const original = Reflect.get(owner, key) as Callable;
    const current = (): Callable => (isOver ? original : standIn) as Callable;
    const value = new Proxy(standIn, {
      apply: (_, _self, args) => Reflect.apply(current(), owner, args),
      get: (_, name) => Reflect.get(current(), name),
    });
    undos.push(replace(owner, key, value).undo);
  };
  const { sleep, every } = promiseTimers(fake);
  const standIns = {
    setTimeout: Object.assign(asNodes(fake, "setTimeout", load("node:async_hooks")), {
      [promisify.custom]: sleep,
    }),
    setInterval: asNodes(fake, "setInterval", load("node:async_hooks")),
    clearTimeout: (timer: unknown) => clear(fake, timer),
    clearInterval: (timer: unknown) => clear(fake, timer),
  };
  for (const owner of [globalThis, timers])
    for (const [key, standIn] of Object.entries(standIns)) put(owner, key, standIn);
  put(promises, "setTimeout", sleep);
  put(promises, "setInterval", every);
  put(promises.scheduler, "wait", (ms: number, options?: object) => sleep(ms, undefined, options));
  const { now, hrtime } = stopwatchesOf(fake);
  put(performance, "now", now);
  put(process, "hrtime", hrtime);
  const FakeDate = dateOf(() => (isOver ? realNow() : fake.now));
  undos.push(
    replace(Date.prototype, "constructor", FakeDate).undo,
    replace(globalThis, "Date", FakeDate).undo,
  );
  holder = file;
  return {
    fake,
    uninstall() {
      isOver = true;
      holder = undefined;
      for (const undo of undos.reverse()) undo();
    },
  };
}

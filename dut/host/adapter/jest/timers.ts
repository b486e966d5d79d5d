// Jest's fake timers, from @jest/fake-timers.
import { notInHost } from "../common/failure.ts";
import { config } from "./config.ts";
import { runtimePackage } from "./packages.ts";
import { mocker } from "./spies.ts";

type Timers = Record<string, ((...args: unknown[]) => unknown) | undefined>;
type Kind = "ModernFakeTimers" | "LegacyFakeTimers";

const FORWARDED = [
  ...["advanceTimersByTime", "advanceTimersToNextTimer", "runAllTimers", "runOnlyPendingTimers"].flatMap(
    (name) => [name, `${name}Async`],
  ),
  ...[
    "advanceTimersToNextFrame",
    "clearAllTimers",
    "getTimerCount",
    "now",
    "runAllImmediates",
    "runAllTicks",
  ],
  ...["setSystemTime", "setTimerTickMode"],
];

const { now: realNow } = Date;

// Node's own streams and sockets call `process.nextTick`, and would stand still if that were fake.
// So, as under Jest, the fakes go on a `process` that only the test sees.
const fakes: Record<string | symbol, unknown> = Object.create(null);
const testProcess = new Proxy(process, {
  get: (_, key) => fakes[key] ?? Reflect.get(process, key),
  set: (_, key, value) => Reflect.set(key === "nextTick" || key === "hrtime" ? fakes : process, key, value),
});
const testGlobal = new Proxy(globalThis, {
  get: (_, key) => (key === "process" ? testProcess : Reflect.get(globalThis, key)),
  set: (_, key, value) => Reflect.set(globalThis, key, value),
});

const made: Partial<Record<Kind, Timers>> = {};
let kind: Kind = "ModernFakeTimers";

function timers(): Timers {
  made[kind] ??= new (runtimePackage<Record<Kind, new (options: object) => Timers>>("@jest/fake-timers")[
    kind
  ])({
    global: testGlobal,
    config,
    moduleMocker: kind === "LegacyFakeTimers" ? mocker() : undefined,
    timerConfig: {
      idToRef: (id: number) => {
        const timer = { id, ref: () => timer, unref: () => timer };
        return timer;
      },
      refToId: (timer?: { id: number }) => timer?.id,
    },
  });
  return made[kind] as Timers;
}

/** Puts the real timers back. */
export function useRealTimers(): void {
  made[kind]?.useRealTimers?.();
  if (globalThis.process === testProcess) globalThis.process = process;
}

/** Fakes the timers. Before Jest 28, the argument is the name of a kind. */
export function useFakeTimers(given?: string | object): void {
  const options = { ...config.fakeTimers, ...(typeof given === "object" && given) };
  const isLegacy = options.legacyFakeTimers || given === "legacy";
  useRealTimers();
  kind = isLegacy ? "LegacyFakeTimers" : "ModernFakeTimers";
  timers().useFakeTimers?.(options);
  globalThis.process = testProcess;
}

function forward(name: string): (...args: unknown[]) => unknown {
  return (...args) => {
    const method = timers()[name] ?? notInHost(`jest.${name} with these fake timers`);
    return method.apply(timers(), args);
  };
}

/** The part of `jest` that drives the fake timers. */
export const clock: Record<string, (...args: unknown[]) => unknown> = {
  ...Object.fromEntries(FORWARDED.map((name) => [name, forward(name)])),
  getRealSystemTime: () => realNow(),
};

// The object `jest`. Jest's runtime makes it, and a host has dut's loader in that runtime's place.
import type { Foreign } from "../../../protocol/runners.ts";
import { currentFile } from "../../core/state/current.ts";
import { notInHost } from "../common/failure.ts";
import { moduleCommands, moduleQueries } from "./modules.ts";
import { spies, sweep } from "./spies.ts";
import { clock, useFakeTimers, useRealTimers } from "./timers.ts";

/** jest-circus reads these from the global object. */
function tellCircus(name: string, value: unknown): void {
  Reflect.set(globalThis, Symbol.for(name), value);
}

/** Makes the object. `onRetries` is called when a file asks for retries. */
export function jestObject(onRetries: () => void): Record<string, unknown> {
  /** The functions that return `jest`, so that calls can be chained. */
  const commands: Record<string, (...args: never[]) => unknown> = {
    ...moduleCommands,
    useFakeTimers,
    useRealTimers,
    clearAllMocks: () => sweep("clearAllMocks"),
    resetAllMocks: () => sweep("resetAllMocks"),
    restoreAllMocks: () => sweep("restoreAllMocks"),
    setTimeout: (ms: number) => tellCircus("TEST_TIMEOUT_SYMBOL", ms),
    retryTimes(count: number, options: Foreign = {}) {
      const { retryImmediately, waitBeforeRetry, logErrorsBeforeRetry, ...others } = options;
      for (const key of Object.keys(others)) notInHost(`the option ${key} of jest.retryTimes`);
      onRetries();
      tellCircus("RETRY_TIMES", count);
      tellCircus("RETRY_IMMEDIATELY", retryImmediately);
      tellCircus("WAIT_BEFORE_RETRY", waitBeforeRetry);
    },
    // It is never on.
    disableAutomock: () => {},
    autoMockOff: () => {},
    enableAutomock: () => notInHost("jest.enableAutomock"),
    autoMockOn: () => notInHost("jest.autoMockOn"),
    onGenerateMock: () => notInHost("jest.onGenerateMock"),
  };
  const jest: Record<string, unknown> = {
    ...spies,
    ...clock,
    ...moduleQueries,
    getSeed: () => currentFile().takeSeed() | 0,
    isEnvironmentTornDown: () => false,
  };
  for (const [name, command] of Object.entries(commands)) {
    jest[name] = (...args: never[]) => {
      command(...args);
      return jest;
    };
  }
  return jest;
}

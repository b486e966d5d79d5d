// The guards of what every file can reach from `globalThis`.
import { getEventListeners } from "node:events";
import type { MessagePort } from "node:worker_threads";
import { intercept } from "../node/intercept.ts";
import type { GuardContext } from "./guard.ts";
import { onReceiver, onResult } from "./wrap.ts";

function guardPerformance(context: GuardContext): void {
  const { clearMarks, clearMeasures, clearResourceTimings } = performance;
  const clears = [clearMarks, clearMeasures, clearResourceTimings].map((clear) => clear.bind(performance));
  const { prototype } = PerformanceObserver;
  const { disconnect } = prototype;
  const observers = new Set<object>();
  onReceiver(prototype, "observe", (observer) => {
    context.widen();
    observers.add(observer);
  });
  for (const maker of ["mark", "measure", "markResourceTiming"])
    onReceiver(Object.getPrototypeOf(performance), maker, () => context.widen());
  context.afterFile(() => {
    for (const observer of observers) disconnect.call(observer);
    observers.clear();
    for (const clear of clears) clear();
    return undefined;
  });
}

function guardChannels(context: GuardContext): void {
  const threads = require("node:worker_threads") as typeof import("node:worker_threads");
  const { close } = threads.MessagePort.prototype;
  const open = new Set<MessagePort>();
  onResult(threads, "MessageChannel", ({ port1, port2 }: Record<"port1" | "port2", MessagePort>) => {
    context.widen();
    open.add(port1).add(port2);
  });
  Reflect.set(globalThis, "MessageChannel", threads.MessageChannel);
  context.afterFile(() => {
    for (const port of open) {
      // Only an open port can be referenced.
      port.ref();
      const isOpen = (port as unknown as { hasRef(): boolean }).hasRef();
      port.unref();
      if (isOpen && getEventListeners(port, "close").length > 0)
        return "it waits for a message port to close";
    }
    for (const port of open) close.call(port);
    open.clear();
    return undefined;
  });
}

/** Sets the guards. They change globals, so they come before the snapshot. */
export function guardGlobals(context: GuardContext): void {
  guardPerformance(context);
  guardChannels(context);
  for (const stream of ["_stdout", "_stderr"]) intercept(console, stream, () => context.widen());
}

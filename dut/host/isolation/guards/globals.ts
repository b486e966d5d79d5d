// The guards of what every file can reach from `globalThis`.

import { getEventListeners } from "node:events";
import type { MessagePort } from "node:worker_threads";
import { NODE_MAJOR } from "../../../shared/node-version.ts";
import { intercept } from "../../node/intercept.ts";
import { hasLoaded } from "../../node/sources.ts";
import { onReceiver, onResult } from "../../node/wrap.ts";
import { define } from "../snapshot/changes.ts";
import { type GuardContext, resetAfterFile } from "./guard.ts";

function guardPerformance(context: GuardContext): void {
  const { clearMarks, clearMeasures, clearResourceTimings } = performance;
  const clears = [clearMarks, clearMeasures, clearResourceTimings].map((clear) => clear.bind(performance));
  const { prototype } = PerformanceObserver;
  const { disconnect } = prototype;
  const observers = new Set<object>();
  onReceiver(prototype, "observe", (observer) => observers.add(observer));
  resetAfterFile(context, () => {
    for (const observer of observers) disconnect.call(observer);
    observers.clear();
    for (const clear of clears) clear();
  });
}

function guardMessageChannels(context: GuardContext): void {
  const threads = require("node:worker_threads") as typeof import("node:worker_threads");
  const { close } = threads.MessagePort.prototype;
  const open = new Set<MessagePort>();
  onResult(threads, "MessageChannel", ({ port1, port2 }: Record<"port1" | "port2", MessagePort>) => {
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

// Node 20 turns on the colours of assert for good, once standard error has looked like a terminal.
function guardColors(context: GuardContext): void {
  if (NODE_MAJOR !== 20) return;
  context.afterFile(() => {
    if (!hasLoaded("internal/util/colors")) return undefined;
    const { AssertionError } = require("node:assert") as typeof import("node:assert");
    const { message } = new AssertionError({ actual: [1], expected: [2], operator: "deepStrictEqual" });
    return message.includes("\x1b") ? "it had standard error look like a terminal" : undefined;
  });
}

/** In Node 20 a global's getter replaces itself when a guard reads it. This runs the guard, and puts a like getter back. */
function keepingLazy(key: string, guard: () => void): void {
  const { get: wasLazy } = Reflect.getOwnPropertyDescriptor(globalThis, key) ?? {};
  guard();
  if (!wasLazy) return;
  const guarded: unknown = Reflect.get(globalThis, key);
  const set = (value: unknown): void => void define(globalThis, key, { value, writable: true });
  const get = (): unknown => {
    set(guarded);
    return guarded;
  };
  define(globalThis, key, { get, set });
}

/** Sets the guards. They change globals, so they come before the snapshot. */
export function guardGlobals(context: GuardContext): void {
  keepingLazy("PerformanceObserver", () => guardPerformance(context));
  keepingLazy("MessageChannel", () => guardMessageChannels(context));
  guardColors(context);
  // A lock is the process's, and `navigator.locks` is this same object.
  intercept(require("node:worker_threads"), "locks.__proto__.request", () =>
    context.markDirty("it used navigator.locks"),
  );
  // Only an instance leads to these two prototypes, and to make one costs too much for every host.
  onResult(Intl.Segmenter?.prototype ?? {}, "segment", (segments: Iterable<unknown>) => {
    for (const part of [segments, segments[Symbol.iterator]()])
      context.snapshot.add(Object.getPrototypeOf(part), "segments.__proto__");
  });
  // Node works this list out once, from a language that a test may have replaced.
  if ("navigator" in globalThis)
    intercept(globalThis, "navigator.__proto__.languages", () =>
      context.markDirty("it used navigator.languages"),
    );
}

// pino's default logger flushes its stream in a listener for `exit`, through the package on-exit-leak-free.
// Any other such listener retires the host. This one is known to work at once, so it can run at the file's end.
import { callSites } from "../../core/state/place.ts";
import { intercept } from "../../node/intercept.ts";

const HELPER = /\/node_modules\/on-exit-leak-free\/index\.js$/;

/** Follows what a file has given to that package. */
export class LogFlush {
  #listener: (() => void) | undefined;
  /** Whether something other than pino's flush would run in the listener. */
  #isShared = false;

  constructor() {
    intercept(process, "emit", ({ 0: event, 1: listenedFor, 2: listener }) => {
      if (event !== "newListener" || listenedFor !== "exit") return;
      if (callSites(12).some((site) => HELPER.test(site.getFileName() ?? "")))
        this.#listener = listener as () => void;
    });
    // The package registers each callback for finalization too, as the field `fn`.
    intercept(FinalizationRegistry.prototype, "register", ({ 1: held }) => {
      if (this.#listener && held instanceof WeakRef)
        this.#isShared ||= Reflect.get(held, "fn")?.name !== "autoEnd";
    });
  }

  /** Runs the listener and removes it, if it is the only one. One that throws stays, and so fails the file at its exit. */
  endFile(): void {
    const [listener, isShared] = [this.#listener, this.#isShared];
    this.#listener = undefined;
    this.#isShared = false;
    if (!listener || isShared) return;
    try {
      const listeners = process.listeners("exit");
      if (listeners.length !== 1 || listeners[0] !== listener) return;
      listener();
      process.off("exit", listener);
    } catch {
      // The host retires for the listener.
    }
  }
}

const { captureStackTrace } = Error;

let clock: object | undefined;

/**
 * Whether a timer is the one that drives all the timeouts of Node's fetch. That one is refreshed for as long
 * as the process lives, so it must not be cleared. `unref` is the function that its maker has just called.
 */
export function isFetchClock(timer: { _onTimeout?: unknown }, unref: () => unknown): boolean {
  if (timer === clock) return true;
  if (!/^on(Tick|Timeout)$/.test((timer._onTimeout as { name?: string } | undefined)?.name ?? ""))
    return false;
  const site: { stack?: unknown } = {};
  captureStackTrace(site, unref);
  if (!/^.*\n.*refreshTimeout \(node:internal\/deps\/undici\//.test(String(site.stack))) return false;
  clock = timer;
  return true;
}

/** Whether fetch has made its clock, and of a real timer. */
export function knowsFetchClock(): boolean {
  return clock !== undefined;
}

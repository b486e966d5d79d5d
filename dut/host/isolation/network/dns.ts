import { builtin } from "../../node/builtins.ts";
import { type GuardContext, tripOn } from "../guards/guard.ts";

const SETTERS = ["setServers", "setDefaultResultOrder"];

/** `dns` keeps its servers and an order of results. A query keeps the event loop busy, so none outlives a file. */
export function guardDns(dns: object, context: GuardContext): void {
  builtin("node:dns/promises");
  tripOn(context, dns, "dns", SETTERS);
}

/** `dns/promises` has setters of its own for the same state. */
export function guardDnsPromises(promises: object, context: GuardContext): void {
  tripOn(context, promises, "dns/promises", SETTERS);
}

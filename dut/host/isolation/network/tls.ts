import { builtin } from "../../node/builtins.ts";
import { type GuardContext, tripOn } from "../guards/guard.ts";

/** The defaults of `tls` are plain properties, but for the trusted certificates. Sessions belong to agents and servers. */
export function guardTls(tls: object, context: GuardContext): void {
  builtin("node:net");
  tripOn(context, tls, "tls", ["setDefaultCACertificates"]);
  // It is frozen, and costly to read.
  context.snapshot.ignore(tls, ["rootCertificates"]);
}

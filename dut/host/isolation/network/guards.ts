import { builtin } from "../../node/builtins.ts";
import { type Guard, type GuardContext, tripOn } from "../guards/guard.ts";
import { guardChannels } from "./diagnostics-channel.ts";
import { guardDns, guardDnsPromises } from "./dns.ts";
import { guardFetch } from "./fetch.ts";
import { guardFinalizers } from "./finalizers.ts";
import { guardHttp, guardHttps } from "./http.ts";
import { guardNet } from "./net.ts";
import { guardTls } from "./tls.ts";

/** For a module that leads to the state of another, whose guard must be in place first. */
function partOf(whole: string): Guard {
  return () => void builtin(`node:${whole}`);
}

const HTTP_PARTS = ["agent", "client", "common", "incoming", "outgoing", "server"];

/** The guards of the modules that reach the network. */
export const NETWORK_GUARDS: Record<string, Guard> = {
  ...Object.fromEntries(HTTP_PARTS.map((part) => [`_http_${part}`, partOf("http")])),
  _tls_common: partOf("tls"),
  _tls_wrap: partOf("tls"),
  dgram: (dgram, context) =>
    tripOn(context, dgram, "dgram", ["Socket.prototype.bind", "_createSocketHandle"]),
  diagnostics_channel: guardChannels,
  dns: guardDns,
  "dns/promises": guardDnsPromises,
  http: guardHttp,
  http2: (http2, context) =>
    tripOn(context, http2, "http2", [
      "connect",
      "createServer",
      "createSecureServer",
      "performServerHandshake",
    ]),
  https: guardHttps,
  net: guardNet,
  tls: guardTls,
  tty: partOf("net"),
};

/** Accounts for what reaches the network without an import. It runs before the globals join the snapshot. */
export function guardNetworkGlobals(context: GuardContext): void {
  guardFinalizers(context);
  guardFetch(context);
}

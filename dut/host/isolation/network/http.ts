import type { Agent, OutgoingMessage } from "node:http";
import { builtin } from "../../node/builtins.ts";
import { intercept } from "../../node/intercept.ts";
import { around } from "../../node/wrap.ts";
import { type GuardContext, resetAfterFile, tripOn } from "../guards/guard.ts";
import { wakeFetch } from "./fetch.ts";

interface Timer extends NodeJS.Timeout {
  _destroyed: boolean;
  _onTimeout(): void;
}

type PoolingAgent = Agent & { totalSocketCount: number; _sessionCache?: { map: object; list: unknown[] } };

/** Empties a global agent. The guard of `net` closes its sockets. */
function watchAgent(agent: PoolingAgent, label: string, context: GuardContext): void {
  const { sockets, freeSockets, requests, _sessionCache: sessions } = agent;
  context.snapshot.add(agent, label);
  resetAfterFile(context, () => {
    for (const table of [sockets, freeSockets, requests, sessions?.map ?? {}])
      for (const key of Object.keys(table)) Reflect.deleteProperty(table, key);
    sessions?.list.splice(0);
    agent.totalSocketCount = 0;
  });
}

/** Node keeps the text of the Date header until a timer of its own drops it. No function gives that timer. */
function watchDateCache(prototype: object, context: GuardContext): void {
  const sample = setTimeout(() => {}, 0);
  clearTimeout(sample);
  const timers = Object.getPrototypeOf(sample);
  const made: Timer[] = [];
  let expiry: Timer | undefined;
  function set(this: Timer, value: () => void): void {
    Object.defineProperty(this, "_onTimeout", {
      value,
      writable: true,
      enumerable: true,
      configurable: true,
    });
    made.push(this);
  }
  around(prototype, "_storeHeader", (call, message: OutgoingMessage) => {
    if (!message.sendDate || expiry?._destroyed === false) return call();
    Reflect.defineProperty(timers, "_onTimeout", { set, configurable: true });
    try {
      return call();
    } finally {
      Reflect.deleteProperty(timers, "_onTimeout");
      expiry = made.splice(0).find((timer) => timer._onTimeout?.name === "resetCache");
    }
  });
  resetAfterFile(context, () => {
    if (expiry?._destroyed !== false) return;
    expiry._onTimeout();
    clearTimeout(expiry);
  });
}

/** Node 24 keeps each status line that it has written, so a changed phrase would outlast the change. */
function watchStatusLines(http: typeof import("node:http"), context: GuardContext): void {
  const { STATUS_CODES } = http;
  const phrases = { ...STATUS_CODES };
  around(http.ServerResponse.prototype, "writeHead", (call, _, [status]) => {
    const code = Number(status);
    if (STATUS_CODES[code] !== phrases[code]) context.markDirty(`it changed http.STATUS_CODES.${code}`);
    return call();
  });
}

/** `http` keeps a global agent, idle parsers, the date and status lines. */
export function guardHttp(http: typeof import("node:http"), context: GuardContext): void {
  builtin("node:net");
  tripOn(context, http, "http", ["setMaxIdleHTTPParsers", "setGlobalProxyFromEnv"]);
  // Reading one of these loads the code of fetch.
  for (const key of ["WebSocket", "CloseEvent", "MessageEvent"]) intercept(http, key, wakeFetch);
  watchDateCache(http.OutgoingMessage.prototype, context);
  watchStatusLines(http, context);
  watchAgent(http.globalAgent as PoolingAgent, "http.globalAgent", context);
  const { parsers, HTTPParser } = require("node:_http_common");
  const idle: { close(): void }[] = parsers.list;
  const closeIdle = (): void => {
    for (const parser of idle.splice(0)) parser.close();
  };
  closeIdle();
  resetAfterFile(context, closeIdle);
  context.snapshot.add(parsers, "_http_common.parsers");
  context.snapshot.add(HTTPParser, "_http_common.HTTPParser");
}

/** `https` adds a global agent of its own, which remembers TLS sessions. */
export function guardHttps(https: typeof import("node:https"), context: GuardContext): void {
  builtin("node:http");
  builtin("node:tls");
  watchAgent(https.globalAgent as unknown as PoolingAgent, "https.globalAgent", context);
}

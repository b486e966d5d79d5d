import type { Socket } from "node:net";
import { around } from "../../node/wrap.ts";
import { type GuardContext, resetAfterFile, tripOn } from "../guards/guard.ts";

interface Handle {
  /** The TCP handle or the pipe under a TLS handle. */
  _parent?: Handle;
  close(): void;
  unref?(): void;
}

type Wrapped = Socket & { _handle?: Handle | null };

const SETTINGS = ["DefaultAutoSelectFamily", "DefaultAutoSelectFamilyAttemptTimeout"];

let connections = 0;

/** How many connections this host has begun. */
export function connectionCount(): number {
  return connections;
}

/** Ends a socket as the end of the process would: no listener is called, now or later. */
function abandon(socket: Wrapped, ownsHandle: boolean): void {
  const timeout = Object.getOwnPropertySymbols(socket).find((key) => key.description === "timeout");
  if (timeout) clearTimeout(Reflect.get(socket, timeout));
  let handle = socket._handle;
  while (handle?._parent) handle = handle._parent;
  if (ownsHandle) {
    handle?.unref?.();
    handle?.close();
  }
  // A timeout that fetch still has for it then finds nothing to do.
  Reflect.set(socket, "destroyed", true);
  Object.defineProperty(socket, "emit", { value: () => false });
}

/** Closes the client sockets that a file leaves. Any other socket keeps a descriptor, which retires the host. */
function watchSockets(prototype: object, context: GuardContext): void {
  const live = new Set<Wrapped>();
  const clients = new WeakSet<Wrapped>();
  const note = (socket: Wrapped): void => {
    if (live.size % 1024 === 1023) for (const old of live) if (old.destroyed) live.delete(old);
    live.add(socket);
  };
  around(prototype, "connect", (call, socket: Wrapped) => {
    connections++;
    note(socket);
    clients.add(socket);
    const result = call();
    if (socket._handle) context.snapshot.add(Object.getPrototypeOf(socket._handle), "Handle.prototype");
    return result;
  });
  for (const key of ["setTimeout", "unref"]) {
    around(prototype, key, (call, socket: Wrapped) => {
      note(socket);
      return call();
    });
  }
  resetAfterFile(context, () => {
    for (const socket of live) if (!socket.destroyed) abandon(socket, clients.has(socket));
    live.clear();
  });
}

/** `net` keeps two settings, and its sockets and their timeouts outlive a file if they are unreferenced. */
export function guardNet(net: typeof import("node:net"), context: GuardContext): void {
  // libuv opens a spare descriptor with its first stream, and keeps it.
  context.keepDescriptors(() => {
    const handle = Reflect.get(net, "_createServerHandle")("127.0.0.1", 0, 4);
    handle.unref?.();
    handle.close?.();
  });
  watchSockets(net.Socket.prototype, context);
  tripOn(context, net, "net", ["_setSimultaneousAccepts"]);
  for (const name of SETTINGS) {
    const [get, set] = ["get", "set"].map((verb) => Reflect.get(net, verb + name));
    const value = get?.();
    if (get) resetAfterFile(context, () => set(value));
  }
}

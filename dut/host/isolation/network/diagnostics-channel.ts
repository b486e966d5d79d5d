import type { Channel } from "node:diagnostics_channel";
import { around } from "../../node/wrap.ts";
import { type GuardContext, tripOn } from "../guards/guard.ts";

type Methods = Record<string, (this: Channel, argument: unknown) => boolean>;

const UNDO = { subscribe: "unsubscribe", bindStore: "unbindStore" };
const TRACE_EVENTS = ["start", "end", "asyncStart", "asyncEnd", "error"];

function shapeOf(channel: Channel): unknown[] {
  const own = Reflect.ownKeys(channel).flatMap((key) => [key, Reflect.get(channel, key)]);
  return [Object.getPrototypeOf(channel), Object.isExtensible(channel), ...own];
}

/** A channel is shared by its name, so it loses a file's subscribers and stores, and must be otherwise unchanged. */
export function guardChannels(
  exports: typeof import("node:diagnostics_channel"),
  context: GuardContext,
): void {
  const sample = exports.channel(Symbol());
  const listener = (): void => {};
  sample.subscribe(listener);
  // A channel has this prototype while anything listens, and every subscription passes through it.
  const active: Methods = Object.getPrototypeOf(sample);
  sample.unsubscribe(listener);
  const tracing = exports.tracingChannel?.("dut");

  const shapes = new Map<Channel, unknown[]>();
  const undoings: (() => void)[] = [];
  const note = (channel: Channel): Channel => {
    if (!shapes.has(channel) && !channel.hasSubscribers) shapes.set(channel, shapeOf(channel));
    return channel;
  };
  for (const [key, opposite] of Object.entries(UNDO)) {
    const undo = active[opposite];
    around(active, key, (call, channel: Channel, [argument]) => {
      undoings.push(() => channel.hasSubscribers && undo?.call(channel, argument));
      return call();
    });
  }
  around(exports, "channel", (call: () => Channel) => note(call()));
  around(exports, "tracingChannel", (call: () => Record<string, Channel>) => {
    const channels = call();
    for (const event of TRACE_EVENTS) note(channels[event] as Channel);
    return channels;
  });
  // It is noted before it has the subscriber, as the file may ask for it afterwards.
  const { channel } = exports;
  around(exports, "subscribe", (call, _, [name]) => {
    channel(name as string);
    return call();
  });
  // A new Channel takes the name away from the one that Node publishes to.
  tripOn(context, exports, "diagnostics_channel", ["Channel"]);
  context.snapshot.add(active, "ActiveChannel.prototype");
  if (tracing) context.snapshot.add(Object.getPrototypeOf(tracing), "TracingChannel.prototype");

  context.afterFile(() => {
    for (const undo of undoings.splice(0)) undo();
    for (const [channel, then] of shapes) {
      const now = shapeOf(channel);
      if (now.length !== then.length || now.some((part, index) => part !== then[index]))
        return `it changed the channel ${String(channel.name)}`;
    }
    shapes.clear();
    return undefined;
  });
}

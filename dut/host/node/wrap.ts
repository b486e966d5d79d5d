// Ways for a guard to see more than a call's arguments. A proxy keeps the name, length and members.

type Callable = (...args: unknown[]) => unknown;

/** A proxy of a function. The instances of a class have the proxy for their constructor. */
export function standIn(original: Callable, handler: ProxyHandler<Callable>): Callable {
  const proxy = new Proxy(original, handler);
  if (original.prototype?.constructor === original) Reflect.set(original.prototype, "constructor", proxy);
  return proxy;
}

/** Puts a proxy in the place of a function, if this Node has it. */
export function wrap(owner: object, key: string, handler: ProxyHandler<Callable>): void {
  const original: unknown = Reflect.get(owner, key);
  if (typeof original === "function") Reflect.set(owner, key, standIn(original as Callable, handler));
}

/** Puts `wrapper` around a method. */
export function around<Self, Result>(
  owner: object,
  key: string,
  wrapper: (call: () => Result, self: Self, args: unknown[]) => Result,
): void {
  wrap(owner, key, {
    apply: (target, self, args) => wrapper(() => Reflect.apply(target, self, args) as Result, self, args),
  });
}

/** Calls `listener` with the object that a method is called on. */
export function onReceiver(owner: object, key: string, listener: (self: object) => void): void {
  wrap(owner, key, {
    apply(target, self, args) {
      listener(self);
      return Reflect.apply(target, self, args);
    },
  });
}

/** Calls `listener` with what a function returns or a class makes. */
export function onResult<Result>(
  owner: object,
  key: string,
  listener: (result: Result, args: unknown[]) => void,
): void {
  const told = (result: unknown, args: unknown[]): object => {
    listener(result as Result, args);
    return result as object;
  };
  wrap(owner, key, {
    apply: (target, self, args) => told(Reflect.apply(target, self, args), args),
    construct: (target, args, newTarget) => told(Reflect.construct(target, args, newTarget), args),
  });
}

/** Puts a function in the place of one of the language's that is too hot for a proxy. */
export function replaceNative(owner: object, key: string, replacement: (...args: never[]) => unknown): void {
  // A bound function prints as native code, which lodash and core-js look for.
  Reflect.set(owner, key, Object.defineProperty(replacement.bind(undefined), "name", { value: key }));
}

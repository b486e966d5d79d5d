import { standIn } from "./wrap.ts";

/** Calls `listener` first whenever the function at a path (dotted, or as names) is called, or the accessor there is read. */
export function intercept(root: object, path: string | string[], listener: (args: unknown[]) => void): void {
  const names = typeof path === "string" ? path.split(".") : [...path];
  const key = names.pop() as string;
  const owner = names.reduce<object | undefined>((object, name) => object && Reflect.get(object, name), root);
  if (!owner) return;
  const descriptor = Reflect.getOwnPropertyDescriptor(owner, key);
  const field = descriptor?.get ? "get" : "value";
  if (typeof descriptor?.[field] !== "function") return;
  const wired = standIn(descriptor[field], {
    apply(target, self, args) {
      listener(args);
      return Reflect.apply(target, self, args);
    },
    construct(target, args, newTarget) {
      listener(args);
      return Reflect.construct(target, args, newTarget);
    },
  });
  Object.defineProperty(owner, key, { ...descriptor, [field]: wired });
}

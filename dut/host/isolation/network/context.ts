import { intercept } from "../../node/intercept.ts";

/** The part of the reuse check that the network's guards use. */
export interface Context {
  readonly snapshot: {
    add(root: unknown, label: string): void;
    ignore(object: object, keys: (string | symbol)[]): void;
  };
  markDirty(reason: string): void;
  wouldKeepAChange(id: string): boolean;
  afterFile(check: () => string | undefined): void;
  keepDescriptors(open: () => void): void;
}

/** Has each of the functions at `paths` retire the host. */
export function tripOn(context: Context, exports: object, name: string, paths: string[]): void {
  for (const path of paths) intercept(exports, path, () => context.markDirty(`it used ${name}.${path}`));
}

/** Has `reset` run after each file. */
export function resetAfterFile(context: Context, reset: () => void): void {
  context.afterFile(() => void reset());
}

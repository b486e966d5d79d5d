// What Node tells of its own modules, such as "internal/fs/streams".

const internals = process as unknown as {
  binding(name: "natives"): Record<string, string | undefined>;
  moduleLoadList: string[];
};
const { binding } = internals;

/** Node appends to this list as it loads. */
export const moduleLoadList: string[] = internals.moduleLoadList;

let sources: Record<string, string | undefined> | undefined;

/** The source of a module. */
export function sourceOf(id: string): string | undefined {
  sources ??= binding("natives");
  return sources[id];
}

/** Whether Node has loaded a module. */
export function hasLoaded(id: string): boolean {
  return moduleLoadList.includes(`NativeModule ${id}`);
}

/** For this name, `process.binding` gives a new object with tests of types. Vitest 3 and chai 4 ask for it. */
export const HARMLESS_BINDING = "util";

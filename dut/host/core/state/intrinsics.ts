// Tests replace globals. The build injects these copies, taken before any test runs, into all of
// dut's code that shares a process with one: there, `JSON` or `setTimeout` means the copy.

function statics<T extends object>(owner: T): T {
  return globalThis.Object.create(null, globalThis.Object.getOwnPropertyDescriptors(owner));
}

const savedArray: ArrayConstructor = statics(globalThis.Array);
const savedAtomics: Atomics = statics(globalThis.Atomics);
const savedJson: JSON = statics(globalThis.JSON);
const savedMath: Math = statics(globalThis.Math);
const savedObject: ObjectConstructor = statics(globalThis.Object);
const savedReflect: typeof Reflect = statics(globalThis.Reflect);

export {
  savedArray as Array,
  savedAtomics as Atomics,
  savedJson as JSON,
  savedMath as Math,
  savedObject as Object,
  savedReflect as Reflect,
};

// biome-ignore-start lint/suspicious/noShadowRestrictedNames: shadowing them is this file's job
export const { Buffer, Date, Error, Int32Array, Map, Number, Promise, RegExp, Set, String, WeakMap } =
  globalThis;
// biome-ignore-end lint/suspicious/noShadowRestrictedNames: see above
export const { clearTimeout, process, setImmediate, setTimeout } = globalThis;

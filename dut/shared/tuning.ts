/**
 * Node 20 optimises code that is barely warm, and waits for that work whenever its event loop runs
 * dry: after every file. This makes it wait about as long as later versions do. Call it late: once a
 * flag has changed, Node's own modules load without their bytecode.
 */
export function optimiseLater(): void {
  if (!process.versions.v8.startsWith("11.")) return;
  (require("node:v8") as typeof import("node:v8")).setFlagsFromString("--interrupt-budget=600000");
}

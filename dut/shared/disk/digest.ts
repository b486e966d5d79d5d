let hash: typeof import("node:crypto").hash | undefined;

/** A hash of text or bytes, safe in a file name. */
export function digest(content: string | Uint8Array): string {
  // Loaded on use, so that the first host is started sooner.
  hash ??= (require("node:crypto") as typeof import("node:crypto")).hash;
  return hash("sha256", content, "base64url").slice(0, 27);
}

let hash: typeof import("node:crypto").hash | undefined;

/** Takes Node's hash function now, so that a test's later mock of it cannot reach dut. Else the first use does. */
export function loadHash(): typeof import("node:crypto").hash {
  hash ??= (require("node:crypto") as typeof import("node:crypto")).hash;
  return hash;
}

/** A hash of text or bytes, safe in a file name. */
export function digest(content: string | Uint8Array): string {
  return loadHash()("sha256", content, "base64url").slice(0, 27);
}

/** Ten hexadecimal digits of a text's SHA-256. Stored files are named by it, so it may never change. */
export function shortHash(text: string): string {
  return loadHash()("sha256", text, "hex").slice(0, 10);
}

/** The file name for a check that users store data for: its words, or else `fallback`, and a hash. It may never change. */
export function storedName(names: (string | number)[], fallback: string): string {
  const words =
    names
      .join(" ")
      .toLowerCase()
      .match(/[a-z0-9]+/g) ?? [];
  return `${words.join("-").slice(0, 60) || fallback}.${shortHash(JSON.stringify(names))}`;
}

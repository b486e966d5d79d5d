// What the path of a source tells: whose it is, and in which language.
import { extname } from "node:path";
import { DIST } from "./paths.ts";

const SOURCES_OF: Record<string, string[]> = {
  ".js": [".ts", ".tsx"],
  ".jsx": [".tsx"],
  ".mjs": [".mts"],
  ".cjs": [".cts"],
};

/** The sources from which tsc would write a file. TypeScript code names the output, not the source. */
export function sourcesOf(path: string): string[] {
  const suffix = extname(path);
  return (SOURCES_OF[suffix] ?? []).map((source) => path.slice(0, -suffix.length) + source);
}

/** Whether a path, absolute or relative, is inside an installed package. */
export function isInPackage(path: string): boolean {
  return path.includes("/node_modules/") || path.startsWith("node_modules/");
}

/** Whether an absolute path is one of dut's own built files. */
export function isDutFile(path: string): boolean {
  return path.startsWith(`${DIST}/`);
}

/** Whether a file is the project's own, and not a package's or dut's. */
export function isOwn(path: string): boolean {
  return !isInPackage(path) && !isDutFile(path);
}

/** Whether a path names JavaScript or TypeScript. */
export function isSourcePath(path: string): boolean {
  return /\.[cm]?[jt]sx?$/.test(path);
}

/** Whether a path names TypeScript. */
export function isTypeScript(path: string): boolean {
  return /\.[cm]?tsx?$/.test(path);
}

/** Whether a path names a file that only declares types. */
export function isDeclarationFile(path: string): boolean {
  return /\.d\.[cm]?ts$/.test(path);
}

/** The name of a built-in module with `node:` before it, whether or not it had that. */
export function withNodePrefix(name: string): string {
  return name.startsWith("node:") ? name : `node:${name}`;
}

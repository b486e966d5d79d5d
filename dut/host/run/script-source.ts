import { existsSync } from "node:fs";
import { isInPackage, sourcesOf } from "../../shared/source-paths.ts";

/** The file to run for a worker's or a child's script. As for an import, a source wins over tsc's output. */
export function scriptSource(path: string): string {
  const sources = sourcesOf(path);
  const candidates = isInPackage(path) ? [path, ...sources] : sources;
  return candidates.find((candidate) => existsSync(candidate)) ?? path;
}

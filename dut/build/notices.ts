// The licence notices of other people's code in dist/. They follow from what esbuild has really bundled.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

/** Code that is copied, not bundled, by the package that it comes with. Its package has no licence file for it. */
const COPIED: Record<string, string> = { "istanbul-reports": "code-prettify.txt" };

function noticeOf(folder: string): string[] {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const files = readdirSync(folder).filter((file) => /^(licen[cs]e|copying|notice)/i.test(file));
  if (files.length === 0) throw new Error(`${name} is bundled, and has no licence file in ${folder}`);
  const texts = files.map((file) => readFileSync(join(folder, file), "utf8").trim());
  const copied = COPIED[name]
    ? [readFileSync(join(import.meta.dirname, "notices", COPIED[name]), "utf8").trim()]
    : [];
  return [[`${name} ${version} (${license})`, ...texts].join("\n\n"), ...copied];
}

/** The text of the notices for the packages that hold any of these files. */
export function noticesFor(bundledPaths: string[]): string {
  const folders = bundledPaths.flatMap((path) => /^.*\/node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []);
  const notices = [...new Set(folders)].sort().flatMap(noticeOf);
  return `${["The files in this folder hold code from these projects.", ...notices].join(`\n\n${"-".repeat(78)}\n`)}\n`;
}

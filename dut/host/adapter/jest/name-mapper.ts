// `moduleNameMapper`, as a hook on `require`. Jest's imports are calls of `require`, and with a hook so are dut's.
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { statOf } from "../../../shared/disk/files.ts";
import { currentFile } from "../../core/state/current.ts";
import { notInHost } from "../common/failure.ts";
import { config } from "./config.ts";

type Load = (request: string, parent?: { filename?: string }, isMain?: boolean) => unknown;

const { modules, options } = currentFile();

// To take ".js" off a relative path leads to the TypeScript source, which dut finds anyway.
const RULES = (config.moduleNameMapper as [string, string | string[]][])
  .filter(([pattern, target]) => !(target === "$1" && /\)\\?\.(\(?[cm[\]?]*js\)?)\$?$/.test(pattern)))
  .map(([pattern, targets]) => ({ pattern: new RegExp(pattern), targets: [targets].flat() }));

/** What a specifier stands for in the file at `from`. */
export function mapName(specifier: string, from: string): string {
  for (const { pattern, targets } of RULES) {
    const match = pattern.exec(specifier);
    if (!match) continue;
    const names = targets.map((target) =>
      target.replace(/\$(\d+)/g, (_, group) => match[Number(group)] ?? ""),
    );
    return names.find((name) => modules?.resolve(name, from)) ?? names[0] ?? specifier;
  }
  return specifier;
}

function isModulePackage(folder: string): boolean {
  const manifest = join(folder, "package.json");
  if (statOf(manifest)) return JSON.parse(readFileSync(manifest, "utf8")).type === "module";
  return folder !== dirname(folder) && isModulePackage(dirname(folder));
}

/** Applies the mapping to every later import and `require`. */
export function hookNames(): void {
  if (RULES.length === 0) return;
  if (/\.m[jt]s$/.test(options.path) || isModulePackage(dirname(options.path)))
    notInHost("moduleNameMapper for native ES modules");
  const Module = require("node:module") as { _load: Load };
  const load = Module._load;
  Module._load = (request, parent, isMain) =>
    load(
      request.startsWith("/") ? request : mapName(request, parent?.filename ?? options.path),
      parent,
      isMain,
    );
}

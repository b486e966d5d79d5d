// Installs those of the runners' versions that are missing.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { homeOf, PACKAGES } from "./runner-versions.ts";

const FLAGS = ["--prefer-offline", "--ignore-scripts", "--no-audit", "--no-fund", "--no-package-lock"];

for (const [version, dependencies] of Object.entries(PACKAGES)) {
  const [cwd, manifest] = [homeOf(version), JSON.stringify({ dependencies })];
  const stamp = join(cwd, "installed.json");
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === manifest) continue;
  mkdirSync(cwd, { recursive: true });
  writeFileSync(join(cwd, "package.json"), manifest);
  console.error(`installing ${version}`);
  execFileSync("npm", ["install", "--loglevel=error", ...FLAGS], { cwd, stdio: ["ignore", 2, 2] });
  writeFileSync(stamp, manifest);
}

// Code that shares a process with tests stays clear of the driver's side.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { TESTEQ } from "dut";
import { ROOT } from "./support/project.ts";

const sources = readdirSync(`${ROOT}/dut`, { recursive: true }).filter((name) => name.endsWith(".ts"));
const reached = new Set(sources.filter((name) => /^(index\.ts|host\/main\.ts|kit\/)/.test(name)));
for (const name of reached) {
  const imports = readFileSync(`${ROOT}/dut/${name}`, "utf8").matchAll(/from "(\.[^"]+)"/g);
  for (const [, path] of imports) reached.add(join(dirname(name), path));
}
const folders = new Set([...reached].map(dirname).map((folder) => folder.split("/")[0]));
TESTEQ("the folders that run inside a test", [...folders].sort(), [
  ".",
  "cases",
  "checks",
  "code",
  "disk",
  "host",
  "kit",
  "runtime",
  "settings",
  "tap",
  "text",
]);

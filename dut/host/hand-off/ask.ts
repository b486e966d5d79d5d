// Asks a runner for its resolved configuration. That runs the project's code, so it has a process of its own.
// The argument is a file with the question.
import childProcess from "node:child_process";
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import type { ConfigQuestion } from "../../protocol/hand-off.ts";
import { isInPackage } from "../../shared/source-paths.ts";
import { askJest } from "./ask-jest.ts";
import { askMocha } from "./ask-mocha.ts";
import { askVitest } from "./ask-vitest.ts";
import { words } from "./words.ts";

const question: ConfigQuestion = JSON.parse(fs.readFileSync(String(process.argv[2]), "utf8"));
const read = new Set<string>();

let isVolatile = false;
let depth = 0;

/** Calls `listener` before each of some functions. */
function watch(owners: object[], names: string, listener: (first: unknown) => void): void {
  for (const owner of owners as Record<string, (...args: unknown[]) => unknown>[]) {
    for (const name of words(names)) {
      const original = owner[name];
      if (!original) continue;
      owner[name] = new Proxy(original, {
        apply(_, self, args) {
          // One of these functions may call another.
          if (depth++ === 0) listener(args[0]);
          try {
            return Reflect.apply(original, self, args);
          } finally {
            depth--;
          }
        },
      });
    }
  }
}

/** Whether the project's own code is among the callers. Vite runs a configuration from a copy in node_modules. */
function isCalledByProject(): boolean {
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = 100;
  const paths = String(new Error().stack).match(/(?<=[ (](file:\/\/)?)\/.*(?=:\d+:\d+\)?$)/gm) ?? [];
  Error.stackTraceLimit = limit;
  return paths.some(
    (path) => path.includes("/.vite-temp/") || !(isInPackage(path) || import.meta.url.endsWith(path)),
  );
}

// A configuration may read any file, and the driver keeps the answer only while those stay the same.
watch([fs, fs.promises], "readFileSync existsSync readFile", (path) => {
  if (typeof path === "string" || path instanceof URL)
    read.add(path instanceof URL ? fileURLToPath(path) : resolve(path));
});
// Of what else it may ask the world, the driver could not tell whether it has changed.
watch(
  [fs, fs.promises, childProcess],
  `readdir readdirSync opendir opendirSync glob globSync stat statSync lstat lstatSync access accessSync open openSync
  spawn spawnSync exec execSync execFile execFileSync`,
  () => {
    isVolatile ||= isCalledByProject();
  },
);
syncBuiltinESMExports();

const environment = { ...process.env };
const answer = await { vitest: askVitest, jest: askJest, mocha: askMocha }[question.runner](question);
const variables = Object.entries(process.env).filter(([name, value]) => environment[name] !== value);
for (const project of answer.projects) project.variables = Object.fromEntries(variables);
answer.read = [...new Set([...answer.read, ...read])].filter((path) => !isInPackage(path));
fs.writeFileSync(question.answerPath, JSON.stringify({ ...answer, isVolatile }));
process.exit(0);

// Asks a runner for its resolved configuration. That runs the project's code, so it has a process of its own.
// The argument is a file with the question.
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import type { ConfigQuestion } from "../../protocol/hand-off.ts";
import { isInPackage } from "../../shared/source-paths.ts";
import { askJest } from "./ask-jest.ts";
import { askMocha } from "./ask-mocha.ts";
import { askVitest } from "./ask-vitest.ts";

const question: ConfigQuestion = JSON.parse(fs.readFileSync(String(process.argv[2]), "utf8"));
const read = new Set<string>();

// A configuration may read any file, and the driver keeps the answer only while those stay the same.
for (const owner of [fs, fs.promises] as unknown as Record<string, (...args: unknown[]) => unknown>[]) {
  for (const name of ["readFileSync", "existsSync", "readFile"]) {
    const original = owner[name];
    if (!original) continue;
    owner[name] = Object.assign(function (this: unknown, ...args: unknown[]) {
      const [path] = args;
      if (typeof path === "string" || path instanceof URL)
        read.add(path instanceof URL ? fileURLToPath(path) : resolve(path));
      return original.apply(this, args);
    }, original);
  }
}
syncBuiltinESMExports();

const environment = { ...process.env };
const answer = await { vitest: askVitest, jest: askJest, mocha: askMocha }[question.runner](question);
const variables = Object.entries(process.env).filter(([name, value]) => environment[name] !== value);
for (const project of answer.projects) project.variables = Object.fromEntries(variables);
answer.read = [...new Set([...answer.read, ...read])].filter((path) => !isInPackage(path));
fs.writeFileSync(question.answerPath, JSON.stringify(answer));
process.exit(0);

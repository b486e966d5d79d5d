// Asks a runner what its configuration says of some files. The answer is kept until something that it rests on changes.

import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { ConfigAnswer, ConfigQuestion } from "../../protocol/hand-off.ts";
import { digest } from "../../shared/disk/digest.ts";
import { statOf, unlessUnreadable } from "../../shared/disk/files.ts";
import { holds, type Observation, observe } from "../../shared/disk/inputs.ts";
import { makeTemporaryFolder, removeTemporaryFolder } from "../../shared/disk/temporary.ts";
import { DIST } from "../../shared/paths.ts";
import { posixWord } from "../../shared/text/words.ts";
import type { BuildFolder } from "../base/build-folder.ts";
import { BUILD_ID } from "../base/versions.ts";
import type { RunScript } from "../c/builder.ts";
import { namesIn } from "../plan/patterns.ts";
import { configsIn, foldersAbove, type Runner } from "./project.ts";

/** What a shell or make changes from one call to the next. A configuration may read any other variable. */
const PASSING_VARIABLES = /^(_|OLDPWD|SHLVL|MAKE\w+)$/;
/** The names of files that a runner or its compiler finds by itself. */
const FOUND_BY_NAME = /config|^\.(babelrc|env|swcrc)|^package\.json$|^vitest\./;

/** What it takes to ask. */
export interface Asking {
  cache: BuildFolder;
  environment: NodeJS.ProcessEnv;
  run: RunScript;
  /** The project's sources that a file leads to, itself among them. */
  sourcesFrom(path: string): Promise<string[]>;
}

interface Stored {
  key: string;
  observations: Observation[];
  answer: ConfigAnswer;
}

/** The runner's answer; or, if it gives none, the last of what it has printed. */
export async function askRunner(
  runner: Runner,
  wanted: string[],
  ignored: string[],
  { cache, environment, run, sourcesFrom }: Asking,
): Promise<ConfigAnswer | string> {
  const name = `${runner.name}-${digest(runner.home)}.json`;
  const stored = unlessUnreadable((): Stored => JSON.parse(readFileSync(cache.path(name), "utf8")));
  // With the files of earlier runs among them, a run of a few files needs no new answer.
  const files = [...new Set([...Object.keys(stored?.answer?.files ?? {}).filter(statOf), ...wanted])].sort();
  const variables = Object.entries(environment).filter(([name]) => !PASSING_VARIABLES.test(name));
  const nearby = [...new Set([runner.home, ...files.flatMap(foldersAbove)])].flatMap((folder) =>
    namesIn(folder).flatMap((name) => (FOUND_BY_NAME.test(name) ? join(folder, name) : [])),
  );
  const key = digest(
    JSON.stringify([BUILD_ID, process.version, runner, ignored, files, nearby, variables.sort()]),
  );
  if (stored?.key === key && !stored.answer.isVolatile && stored.observations.every(holds))
    return stored.answer;

  // These are observed first, so that a save while the runner reads them counts as a change.
  const configs = (await Promise.all(configsIn(runner.home, runner.name).map(sourcesFrom))).flat();
  const known = new Set([...nearby, ...configs, join(runner.folder, "package.json")]);
  const observations = [...known].map((path) => observe("content", path));
  const scratch = makeTemporaryFolder();
  const [questionPath, answerPath] = [join(scratch, "question.json"), join(scratch, "answer.json")];
  const question: ConfigQuestion = {
    runner: runner.name,
    folder: runner.folder,
    major: runner.major,
    flags: runner.flags,
    configFile: configsIn(runner.home, runner.name)[0],
    ignored,
    files,
    answerPath,
  };
  writeFileSync(questionPath, JSON.stringify(question));
  const { status, stderr } = await run(
    `cd ${posixWord(runner.cwd)} && exec ${[process.execPath, join(DIST, "ask.mjs"), questionPath].map(posixWord).join(" ")}`,
  );
  const answer =
    status === 0
      ? unlessUnreadable((): ConfigAnswer => JSON.parse(readFileSync(answerPath, "utf8")))
      : undefined;
  removeTemporaryFolder(scratch);
  if (!answer) return stderr.trim().slice(-2000) || `it has ended with status ${status}`;
  observations.push(
    ...answer.read.filter((path) => !known.has(path)).map((path) => observe("content", path)),
  );
  answer.read = observations.map(([, path]) => path);
  cache.store(name, JSON.stringify({ key, observations, answer } satisfies Stored));
  return answer;
}

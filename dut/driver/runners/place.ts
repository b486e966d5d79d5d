// Decides who runs each file of Vitest, Jest or Mocha: the project's own runner, which is a hand-off, or a host.
// The runner is the reference. A host gets a file only if the verdict is sure to be the same, or if the file
// cannot do without dut. The parts are these:
//
//   detect.ts       tells which runner a file is written for
//   project.ts      finds that runner, and its configuration
//   ask.ts          asks it what that configuration says
//   reasons.ts      lists what speaks for a host, and against one
//   test-script.ts  compares the Makefile with the test script of package.json
//   command.ts      puts together the command of a hand-off

import { isBuiltin } from "node:module";
import { dirname } from "node:path";
import type { ForeignRules, Target } from "../../protocol/code.ts";
import type { ConfigAnswer } from "../../protocol/hand-off.ts";
import {
  aliased,
  type CoreSettings,
  RUNNER_TITLES,
  type RunnerName,
  type VitestSettings,
  viteRulesOf,
} from "../../protocol/runners.ts";
import { realPath } from "../../shared/disk/files.ts";
import { SettingError } from "../../shared/setting-error.ts";
import type { Settings } from "../../shared/settings/table.ts";
import { isOwn } from "../../shared/source-paths.ts";
import { printMessage, warn } from "../base/messages.ts";
import { type ImportGraph, oncePerSource, type Source } from "../plan/imports.ts";
import type { PlannedTest } from "../plan/needs.ts";
import { type Asking, askRunner } from "./ask.ts";
import { type Detected, Detector } from "./detect.ts";
import { configsIn, findRunner, type Runner } from "./project.ts";
import {
  ambiguousImport,
  barriers,
  configForHost,
  doubtOfHost,
  importsDut,
  settingForHost,
} from "./reasons.ts";
import { linesToAdd, scriptCallIn } from "./test-script.ts";

/** Who runs one file, and why. */
export interface Placement extends Detected {
  way: "host" | "own" | "skip" | "fail";
  reason: string;
  /** The file, and the project's sources that it leads to. */
  sources: Source[];
  /** None if it is not installed. */
  runner?: Runner;
  /** What a host needs, if one may get the file. */
  core?: CoreSettings;
  /** The files of the runner's configuration, where it was asked for that. */
  configFiles: string[];
}

/** What placing needs of a run. */
export interface Placing extends Omit<Asking, "sourcesFrom"> {
  settings: Settings;
  graph: ImportGraph;
  /** Set if the run needs what only dut's loader can do, such as counting coverage. It is the reason. */
  prefersHosts?: string;
  /** Where an import leads by Vite's rules. */
  resolve(specifier: string, from: string, rules: ForeignRules): Promise<Target>;
}

/** The files of one runner and configuration, and what the runner has said of them: its answer, or its complaint. */
interface Group extends Placing {
  runner: Runner;
  answer: ConfigAnswer | string | undefined;
  viewFor(project: VitestSettings | undefined): View;
}

/** The project's sources, as one configuration resolves their imports. */
interface View {
  graph: ImportGraph;
  /** Where the imports of a source lead. */
  targetsIn(source: Source): Promise<[string, Target][]>;
}

/** The view by Vite's rules, or else by dut's. */
function viewOf(project: VitestSettings | undefined, { graph, resolve }: Placing): View {
  const known = new Map<string, Promise<Target>>();
  const targetOf = (specifier: string, from: string): Promise<Target> => {
    const key = `${from}\0${specifier}`;
    const target =
      known.get(key) ??
      resolve(project ? aliased(specifier, project) : specifier, from, viteRulesOf(project));
    known.set(key, target);
    return target;
  };
  const resolveOwn = async (specifier: string, from: string): Promise<string | undefined> => {
    const target = await targetOf(specifier, from);
    return "id" in target && isOwn(target.id) ? target.id : undefined;
  };
  const targetsIn = oncePerSource(async ({ path, specifiers }) => {
    const targets: [string, Target][] = [];
    for (const name of specifiers) if (!isBuiltin(name)) targets.push([name, await targetOf(name, path)]);
    return targets;
  });
  return { graph: project ? graph.resolvingBy(resolveOwn) : graph, targetsIn };
}

async function placeOne(test: PlannedTest, detected: Detected, group: Group): Promise<Placement> {
  const { settings, prefersHosts, runner, answer } = group;
  const title = RUNNER_TITLES[runner.name];
  const known = typeof answer === "object" ? answer : undefined;
  const config = known?.files[realPath(test.path)];
  const core = known?.projects[config?.project ?? -1];
  const vite = core?.name === "vitest" ? core : undefined;
  const { graph, targetsIn } = group.viewFor(vite);
  const roots = [test.path, ...(vite?.setupFiles.filter(isOwn) ?? [])];
  const sources = (await Promise.all(roots.map((path) => graph.sourcesFrom(path)))).flat();
  const usesDut = importsDut(sources);
  const to = (way: Placement["way"], reason: string, isForced = true): Placement => ({
    ...detected,
    ...{ way, reason, sources, runner, configFiles: known?.read ?? [] },
    core: core && { ...core, isForced, importsDut: usesDut },
  });

  if (config?.excludedBy && !usesDut) return to("skip", `${title}'s ${config.excludedBy} leaves it out`);
  // The runner would not wait for dut's cases, nor see a failed check that is caught.
  if (settings.runner === "own" && usesDut)
    return to("fail", "DUT_RUNNER is own, but it imports dut, which only a host can run");
  if (settings.runner === "own") return to("own", "DUT_RUNNER is own");
  const barred = config ? barriers(config, settings) : [];
  const obstacle =
    (test.loader ?? settings.loader) === "node"
      ? "it is to have Node's own loader"
      : typeof answer === "string"
        ? `${title} does not tell its configuration:\n${answer}`
        : answer && !core
          ? `a host cannot run ${title} ${runner.version}`
          : barred.length > 0 && `a host does not honour ${barred.join(", ")}`;
  const demand = settings.runner === "dut" ? "DUT_RUNNER is dut" : usesDut && "it imports dut";
  const ignored = [...settings.ignoredConfig, ...barred].join(" ");
  const advice = barred.length > 0 ? `\nIf the tests can do without, set DUT_IGNORE_CONFIG = ${ignored}` : "";
  if (demand) return obstacle ? to("fail", `${demand}, but ${obstacle}${advice}`) : to("host", demand);
  if (obstacle) return to("own", obstacle);
  const need =
    settingForHost(settings) ?? (known?.needsDut && `${title} cannot read its configuration without dut`);
  if (need) return to("host", need);

  const ambiguity = runner.name === "jest" && ambiguousImport(sources);
  if (ambiguity) return to("own", ambiguity);
  const hasDom = vite?.environment !== "node" || /@(vitest|jest)-environment/.test(test.text);
  const targets = config ? (await Promise.all(sources.map(targetsIn))).flat() : [];
  const [missing] = targets.find(([, target]) => "problem" in target) ?? [];
  const doubt =
    doubtOfHost(runner, sources, config ?? { unread: [] }, hasDom) ??
    // Elsewhere a host finds that out as it runs, when TypeScript's imports of types are gone.
    (hasDom && missing ? `${missing} is not found` : undefined);
  const needsPaths = !vite?.usesPaths && targets.some(([, target]) => "id" in target && target.isByPaths);
  const lack = config && configForHost(runner, sources, config, settings, needsPaths);
  if (lack) return to("host", lack);
  if (!doubt) return to("host", "a host honours all its settings", false);
  // A suite that sets DUT_GLOBALS was made for hosts, and had its coverage from them.
  return prefersHosts && !vite && settings.globals !== "0" ? to("host", prefersHosts) : to("own", doubt);
}

async function withoutRunner(test: PlannedTest, detected: Detected, placing: Placing): Promise<Placement> {
  const { runner, runnerFlags } = placing.settings;
  const { name } = detected;
  const home = test.folder ?? process.cwd();
  const hasOptions =
    configsIn(home, name).length + runnerFlags.length > 0 || Boolean(process.env.MOCHA_OPTIONS);
  if (runner === "own" || name !== "mocha" || hasOptions)
    throw new SettingError(
      `${test.file} is written for ${RUNNER_TITLES[name]}, which is not installed. Run: npm install -D ${name}`,
    );
  warnOfScript({ name, home }, placing);
  const sources = await placing.graph.sourcesFrom(test.path);
  const core: CoreSettings = { name, options: {}, isForced: true, importsDut: importsDut(sources) };
  return { ...detected, way: "host", reason: "Mocha is not installed", sources, core, configFiles: [] };
}

function warnOfScript(
  { name, home }: Pick<Runner, "name" | "home">,
  { settings, environment }: Placing,
): void {
  const call = scriptCallIn(home);
  const lines = call?.name === name ? linesToAdd(call, settings.runnerFlags, environment) : [];
  if (lines.length > 0)
    warn(
      `npm test gives ${RUNNER_TITLES[name]} more than the Makefile does. Add to the Makefile:\n${lines.map((line) => `  ${line}`).join("\n")}`,
    );
}

/** Hands off a file that a host has declined. If that is the second for one reason, all the rest go with it. */
export function takeFromHosts(
  placements: Map<PlannedTest, Placement>,
  declined: Placement,
  reason: string,
): void {
  const others = [...placements.values()].filter(({ runner }) => runner === declined.runner);
  const isRepeated = others.some((other) => other.way === "own" && other.reason === reason);
  for (const placement of isRepeated ? others : [declined])
    if (placement.way === "host" && !placement.core?.isForced)
      Object.assign(placement, { way: "own", reason });
}

/** Says who runs a file, for DUT_EXPLAIN. */
export function explain(
  { file }: PlannedTest,
  { name, way, reason }: Pick<Placement, "name" | "way" | "reason">,
): void {
  const own = `is handed to ${RUNNER_TITLES[name]}`;
  printMessage(
    `${file} ${{ host: "runs in a host", own, skip: "is skipped", fail: "cannot run" }[way]}: ${reason}`,
  );
}

async function mayHostMocha(files: string[], { settings, graph }: Placing): Promise<boolean> {
  if (settings.runner === "own") return false;
  if (settings.runner === "dut" || settings.globals !== "0" || settingForHost(settings)) return true;
  for (const path of files) if (importsDut(await graph.sourcesFrom(path))) return true;
  return false;
}

/** The place of each file of a suite that is written for one of the three runners. */
export async function placeTests(
  suite: PlannedTest[],
  placing: Placing,
): Promise<Map<PlannedTest, Placement>> {
  const { settings, graph } = placing;
  const placements = new Map<PlannedTest, Placement>();
  const groups = new Map<string, { runner: Runner; tests: [PlannedTest, Detected][] }>();
  const found = new Map<string, Runner | undefined>();
  const runnerFor = (name: RunnerName, test: PlannedTest): Runner | undefined => {
    const key = `${name} ${dirname(test.path)}`;
    if (!found.has(key)) found.set(key, findRunner(name, test, settings.runnerFlags));
    return found.get(key);
  };
  for (const [test, detected] of await new Detector(settings, graph).detect(suite)) {
    const runner = runnerFor(detected.name, test);
    const key = `${runner?.folder} ${runner?.home} ${runner?.cwd}`;
    if (!runner) placements.set(test, await withoutRunner(test, detected, placing));
    else
      groups
        .set(key, groups.get(key) ?? { runner, tests: [] })
        .get(key)
        ?.tests.push([test, detected]);
  }
  const sourcesFrom = async (path: string): Promise<string[]> =>
    (await graph.sourcesFrom(path)).map((source) => source.path);
  const views = new Map<VitestSettings | undefined, View>();
  const viewFor = (project: VitestSettings | undefined): View =>
    views.set(project, views.get(project) ?? viewOf(project, placing)).get(project) as View;
  for (const { runner, tests } of groups.values()) {
    warnOfScript(runner, placing);
    const files = tests.map(([{ path }]) => realPath(path));
    // Mocha's options matter only to a host.
    const asks = runner.name !== "mocha" || (await mayHostMocha(files, placing));
    const ignored = settings.runner === "own" ? [] : settings.ignoredConfig;
    const answer = asks ? await askRunner(runner, files, ignored, { ...placing, sourcesFrom }) : undefined;
    if (
      typeof answer === "object" &&
      Object.values(answer.files).some(({ unread }) => unread.includes("includeSource"))
    )
      warn("Vitest has tests in the files of includeSource. dut runs only those that DUT_TESTS names");
    for (const [test, detected] of tests)
      placements.set(test, await placeOne(test, detected, { ...placing, runner, answer, viewFor }));
  }
  if (settings.explain) for (const [test, placement] of placements) explain(test, placement);
  return placements;
}

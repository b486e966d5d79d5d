import { join, relative } from "node:path";
import { PACKAGE_ROOT } from "../../shared/paths.ts";
import { SettingError } from "../../shared/setting-error.ts";
import { parseSetting, type RawSettings, readSettings, settingText } from "../../shared/settings/read.ts";
import { isRunnerVariable, RUNNERS } from "../../shared/settings/runners.ts";
import { SETTINGS, type Setting } from "../../shared/settings/table.ts";
import { columns } from "../../shared/text/columns.ts";
import type { Invocation } from "../base/invocation.ts";
import { versionOf } from "../base/versions.ts";
import { toolchainOf } from "../c/toolchain.ts";
import { chooseFiles } from "../plan/choose-files.ts";
import { discover } from "../plan/discover.ts";
import type { PlannedTest } from "../plan/needs.ts";
import { strayWarnings } from "../plan/strays.ts";
import { findRefusals } from "./refusals.ts";

function section(title: string, rows: string[][]): string {
  return `${title}\n${columns(rows.length === 0 ? [["(none)"]] : rows)}`;
}

/** Runs `work`, and returns the message of the `SettingError` that it throws. */
function refusal(work: () => unknown): string | undefined {
  try {
    work();
    return undefined;
  } catch (error) {
    if (!(error instanceof SettingError)) throw error;
    return error.message;
  }
}

function conditionsOf({ needs, locks, folder }: PlannedTest): string {
  return [
    ...(needs.length > 0 ? [`needs ${needs.map(({ file }) => file).join(", ")}`] : []),
    ...(locks.length > 0 ? [`locks ${locks.join(", ")}`] : []),
    ...(folder ? [`runs in ${relative(".", folder) || "."}`] : []),
  ].join("; ");
}

function fileSections(call: Invocation, rawSettings: RawSettings): string[] {
  const sections: string[] = [];
  const problem = refusal(() => {
    const settings = readSettings(rawSettings);
    const found = discover(settings);
    const chosen = chooseFiles(found.tests, settings);
    const paths = new Set(chosen.map(({ path }) => path));
    const choosers = [settings.only && "DUT_ONLY", settings.tags && "DUT_TAGS"].filter(Boolean);
    const leftOut = found.tests
      .filter((test) => !paths.has(test.path))
      .map(({ file }) => [file, `${choosers.join(" or ")} leaves it out`]);
    const warnings = [...found.warnings, ...strayWarnings(found, settings)];
    sections.push(
      section(
        "Test files, in order",
        chosen.map((test) => [test.file, conditionsOf(test)]),
      ),
      section("Passed over", [...leftOut, ...found.passedOver.map(({ file, why }) => [file, why])]),
    );
    if (chosen.some(({ isCompiled }) => isCompiled))
      sections.unshift(section("For C and C++ tests", Object.entries(toolchainOf(call))));
    if (warnings.length > 0)
      sections.push(
        section(
          "Warnings",
          warnings.map((warning) => [warning]),
        ),
      );
  });
  return problem === undefined ? sections : [section("Test files, in order", [[problem]])];
}

/** dut_info: the settings, the versions and the files. It marks each setting that dut_test would refuse. */
export async function info(call: Invocation): Promise<number> {
  const { rawSettings, origins } = call;
  const refusals = await findRefusals(rawSettings);
  const usable: RawSettings = {};
  const runners = Object.keys(rawSettings).filter(isRunnerVariable);
  const variables = Object.values<Setting<unknown>>(SETTINGS).map((setting) => {
    const { variable } = setting;
    const text = settingText(setting, rawSettings);
    const members = variable === RUNNERS ? runners : [variable];
    const problem = members.map((name) => refusals.get(name)).find(Boolean);
    if (refusal(() => parseSetting(setting, text)) === undefined)
      for (const name of members) usable[name] = variable === RUNNERS ? rawSettings[name] : text;
    const given = members.find((name) => rawSettings[name]?.trim());
    const origin = given ? origins[given] : "default";
    return [
      variable,
      `(${origin === "file" ? "makefile" : origin})`,
      problem === undefined ? text : `${text}  <- ${problem}`,
    ];
  });
  const versions = [
    ["node", `${process.versions.node} (${process.execPath})`],
    ...["dut", "esbuild", "tsx", "zx", "tap-parser"].map((name) => [name, versionOf(name)]),
  ];
  const sections = [
    section("Variables", [["DUT_DIR", "(found)", join(PACKAGE_ROOT, "dut")], ...variables]),
    section("Versions", versions),
    ...fileSections(call, usable),
  ];
  process.stdout.write(sections.join("\n"));
  return refusals.size > 0 ? 2 : 0;
}

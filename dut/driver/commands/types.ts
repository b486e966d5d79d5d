import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, resolve } from "node:path";
import { statOf } from "../../shared/disk/files.ts";
import { testsFolder } from "../../shared/disk/project.ts";
import { DIST } from "../../shared/paths.ts";
import { SettingError } from "../../shared/setting-error.ts";
import { readSettings } from "../../shared/settings/read.ts";
import { isTypeScript } from "../../shared/source-paths.ts";
import { plural } from "../../shared/text/escape.ts";
import { BuildFolder } from "../base/build-folder.ts";
import type { Invocation } from "../base/invocation.ts";
import { note, printMessage, warn } from "../base/messages.ts";
import { targetsEs5 } from "../compile/compiler-options.ts";
import { Configs, type Tsconfig } from "../compile/configs.ts";
import { DiskReader, SourceError } from "../compile/disk-reader.ts";
import { planSuite } from "../plan/plan.ts";

const WITHOUT_TSCONFIG = {
  strict: true,
  target: "es2022",
  module: "preserve",
  jsx: "preserve",
  skipLibCheck: true,
};

function installed(name: string): string | undefined {
  try {
    return dirname(createRequire(join(process.cwd(), "[dut_types]")).resolve(`${name}/package.json`));
  } catch {
    return undefined;
  }
}

const configs = new Configs();

/** The test files of each project. */
function byProject(files: string[]): Map<Tsconfig | undefined, string[]> {
  const groups = new Map<Tsconfig | undefined, string[]>();
  for (const file of files) {
    try {
      const project = configs.tsconfigOf(new DiskReader(), resolve(file));
      groups.set(project, [...(groups.get(project) ?? []), file]);
    } catch (error) {
      throw error instanceof SourceError ? new SettingError(`${error.problem.at}: ${error.message}`) : error;
    }
  }
  return groups;
}

/** dut's declarations need more than ES5. All else that follows from that target stays. */
function beyondEs5(project: Tsconfig): object {
  const { module = "commonjs", useDefineForClassFields = false } = project.compilerOptions;
  const isOld =
    targetsEs5(project.compilerOptions) && (configs.typescriptOf(new DiskReader(), project) ?? 6) < 6;
  return isOld ? { target: "es2022", module, useDefineForClassFields } : {};
}

/** The project's tsconfig.json, narrowed to the tests, with "dut" meaning what it does under the runner. */
function configFor(project: Tsconfig | undefined, files: string[], testsDir: string): object {
  const home = dirname(project?.path ?? resolve("tsconfig.json"));
  const { baseUrl = ".", paths = {} } = project?.compilerOptions ?? {};
  const own = Object.entries(paths).map(([name, targets]) => [
    name,
    targets.map((target) => resolve(home, baseUrl, target)),
  ]);
  const roots = project?.include?.map((pattern) => pattern.replace(/\/?[^/]*\*.*/, "")) ?? [testsDir];
  return {
    extends: project?.path,
    compilerOptions: {
      ...(!project && { ...WITHOUT_TSCONFIG, types: installed("@types/node") ? ["node"] : [] }),
      ...(project && beyondEs5(project)),
      ...{
        noEmit: true,
        emitDeclarationOnly: false,
        composite: false,
        incremental: false,
        tsBuildInfoFile: null,
      },
      allowImportingTsExtensions: true,
      rootDir: "/",
      paths: {
        ...Object.fromEntries(own),
        dut: [join(DIST, "types/index.d.ts")],
        "dut/*": [join(DIST, "types/kit/*.d.ts")],
      },
    },
    files,
    // Nothing imports a file of global declarations.
    include: roots
      .map((root) => resolve(home, root))
      .flatMap((root) =>
        statOf(root)?.isDirectory() ? `${root}/**/*.d.ts` : root.endsWith(".d.ts") ? root : [],
      ),
  };
}

/** dut_types: runs the project's own tsc on the tests and all that they import. */
export function checkTypes({ rawSettings }: Invocation): number {
  const settings = readSettings(rawSettings);
  const files = planSuite(settings, warn).flatMap(({ path }) => (isTypeScript(path) ? path : []));
  if (files.length === 0) throw new SettingError(`no TypeScript test files in ${testsFolder(settings)}`);
  const folder = new BuildFolder(settings.buildDir, "types", note);
  folder.create();
  const typescript = installed("typescript");
  const [tsc = "", ...args] = typescript ? [process.execPath, join(typescript, "bin", "tsc")] : ["tsc"];
  const statuses = [...byProject(files)].map(([project, own], index) => {
    const config = folder.path(index === 0 ? "tsconfig.json" : `tsconfig.${index}.json`);
    writeFileSync(config, JSON.stringify(configFor(project, own, testsFolder(settings)), null, 2));
    const { status, error } = spawnSync(tsc, [...args, "-p", config], { stdio: "inherit" });
    if (error) throw new SettingError("cannot find tsc. Install it: npm install --save-dev typescript");
    return status;
  });
  if (statuses.some((status) => status !== 0)) return 1;
  printMessage(`no type errors in ${plural(files.length, "test file")}`);
  return 0;
}

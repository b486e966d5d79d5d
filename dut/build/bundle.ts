// Builds dist/. All but the hooks for Node's loader is CommonJS, which starts faster and which `require` loads too.

import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { copyFileSync, cpSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { type BuildOptions, build } from "esbuild";
import { DIST, PACKAGE_ROOT } from "../shared/paths.ts";
import { bundleFakeTimers, bundleTapParser, savedBuiltins, shareCore, shareIntrinsics } from "./plugins.ts";
import { writePublicTypes } from "./public-types.ts";

const SOURCES = join(PACKAGE_ROOT, "dut");
const OUT = `${DIST}.new`;
const INDEX = "host/core/index.ts";
const INTRINSICS = "host/core/state/intrinsics.ts";

const sources = readdirSync(SOURCES, { recursive: true, encoding: "utf8" })
  .filter((name) => name.endsWith(".ts"))
  .sort();

/** The modules that hold a test file's state. They exist once, in core.js. */
const core = sources.filter((name) => name.startsWith("host/core/"));

function buildId(): string {
  const hash = createHash("sha256").update(readFileSync(join(PACKAGE_ROOT, "package.json")));
  for (const name of sources) hash.update(readFileSync(join(SOURCES, name)));
  return hash.digest("hex").slice(0, 16);
}

const common: BuildOptions = {
  absWorkingDir: SOURCES,
  bundle: true,
  platform: "node",
  format: "cjs",
  target: "node20",
  packages: "external",
  logLevel: "error",
  banner: { js: '"use strict";' },
  define: { "import.meta.dirname": "__dirname", __DUT_BUILD_ID__: JSON.stringify(buildId()) },
};

async function exportsOf(entry: string): Promise<string[]> {
  const { metafile } = await build({
    ...common,
    entryPoints: [entry],
    format: "esm",
    write: false,
    metafile: true,
  });
  return Object.values(metafile.outputs).flatMap((output) => output.exports);
}

// Plain assignments, so that Node finds the names when an ES module imports them.
async function writeIndex(): Promise<void> {
  const lines = (await exportsOf(INDEX)).map((name) => `exports.${name} = api.${name};\n`);
  writeFileSync(join(OUT, "index.js"), `const api = require("./core.js")["${INDEX}"];\n${lines.join("")}`);
}

// Bundled, it adds no package to an install. Its HTML report looks for its assets beside itself.
async function bundleIstanbul(): Promise<void> {
  const outdir = join(OUT, "istanbul");
  const entryPoints = { index: "driver/coverage/istanbul.ts" };
  const { metafile } = await build({ ...common, entryPoints, outdir, packages: "bundle", metafile: true });
  cpSync(join(PACKAGE_ROOT, "node_modules/istanbul-reports/lib/html/assets"), join(outdir, "assets"), {
    recursive: true,
  });
  const packages = new Set(
    Object.keys(metafile.inputs).flatMap((path) => /^.*node_modules\/[^/]+/.exec(path) ?? []),
  );
  for (const folder of [...packages].map((path) => join(SOURCES, path))) {
    const licence = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name)) as string;
    copyFileSync(join(folder, licence), join(outdir, `${basename(folder)}.LICENSE`));
  }
}

rmSync(OUT, { recursive: true, force: true });
const kit = sources
  .filter((name) => /^host\/kit\/[^/]+$/.test(name))
  .map((name) => [basename(name, ".ts"), name]);
const adapters = sources.flatMap((name) => {
  const [, entry] = /^host\/adapter\/(\w+)(\/index)?\.ts$/.exec(name) ?? [];
  return entry ? [[entry, name]] : [];
});
await Promise.all([
  build({ ...common, entryPoints: ["driver/cli.ts"], outdir: OUT, plugins: [bundleTapParser()] }),
  build({
    ...common,
    inject: [join(SOURCES, INTRINSICS)],
    stdin: {
      contents: core.map((name) => `export * as "${name}" from "./${name}";`).join("\n"),
      resolveDir: SOURCES,
    },
    outfile: join(OUT, "core.js"),
    plugins: [savedBuiltins(SOURCES)],
  }),
  build({
    ...common,
    entryPoints: { host: "host/main.ts", ...Object.fromEntries([...kit, ...adapters]) },
    outdir: OUT,
    plugins: [
      savedBuiltins(SOURCES),
      shareCore(SOURCES, core),
      shareIntrinsics(INTRINSICS, await exportsOf(INTRINSICS)),
      bundleFakeTimers(),
    ],
  }),
  build({ ...common, entryPoints: ["host/report-main.ts"], outdir: OUT }),
  build({ ...common, entryPoints: ["host/run/hooks/watch-preloads.ts"], outdir: OUT }),
  build({
    ...common,
    entryPoints: ["host/run/node-loader/import-hooks.ts"],
    outfile: join(OUT, "import-hooks.mjs"),
    format: "esm",
    define: {},
  }),
]);
await Promise.all([writeIndex(), bundleIstanbul()]);
execFileSync(process.execPath, [join(SOURCES, "build/precompile.cjs"), "cli.js", "host.js", "core.js"], {
  cwd: OUT,
});
writeFileSync(join(OUT, "import.js"), "module.exports = (url) => import(url);\n");
writeFileSync(join(OUT, "package.json"), '{ "type": "commonjs" }\n');
for (const name of ["tap-parser", "cjs-module-lexer", "@sinonjs/fake-timers"])
  copyFileSync(join(PACKAGE_ROOT, "node_modules", name, "LICENSE"), join(OUT, `${basename(name)}.LICENSE`));
const emitted = join(OUT, "emitted");
const tsc = join(PACKAGE_ROOT, "node_modules/typescript/bin/tsc");
execFileSync(process.execPath, [tsc, "--noCheck", "--outDir", emitted], { stdio: "inherit" });
writePublicTypes(emitted, join(OUT, "types"), {
  "index.d.ts": INDEX,
  ...Object.fromEntries(kit.map(([name, source]) => [`kit/${name}.d.ts`, source])),
});
rmSync(emitted, { recursive: true });
rmSync(DIST, { recursive: true, force: true });
renameSync(OUT, DIST);

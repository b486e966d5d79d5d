// Builds dist/. All but the hooks for Node's loader is CommonJS, which starts faster and which `require` loads too.

import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { cpSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { type BuildOptions, build } from "esbuild";
import { DIST, PACKAGE_ROOT } from "../shared/paths.ts";
import { noticesFor } from "./notices.ts";
import { bundleFakeTimers, bundleParsers, savedBuiltins, shareCore, shareIntrinsics } from "./plugins.ts";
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

/** The files that have gone into a bundle. */
const bundled: string[] = [];

// No bundle names its source map, so Node never spends time on one. Only `make coverage` reads them.
async function bundle(options: BuildOptions): Promise<void> {
  const { metafile } = await build({
    ...common,
    sourcemap: "external",
    sourcesContent: false,
    ...options,
    metafile: true,
  });
  bundled.push(...Object.keys(metafile.inputs).map((path) => resolve(SOURCES, path)));
}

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
  await bundle({ entryPoints: { index: "driver/coverage/istanbul.ts" }, outdir, packages: "bundle" });
  cpSync(join(PACKAGE_ROOT, "node_modules/istanbul-reports/lib/html/assets"), join(outdir, "assets"), {
    recursive: true,
  });
}

rmSync(OUT, { recursive: true, force: true });
const kit = sources
  .filter((name) => /^host\/kit\/[^/]+$/.test(name))
  .map((name) => [basename(name, ".ts"), name]);
const adapters = sources.flatMap((name) => {
  const [, entry] = /^host\/adapter\/(\w+)\/index\.ts$/.exec(name) ?? [];
  return entry ? [[entry, name]] : [];
});
await Promise.all([
  bundle({ entryPoints: ["driver/cli.ts"], outdir: OUT, plugins: [bundleParsers()] }),
  bundle({
    inject: [join(SOURCES, INTRINSICS)],
    stdin: {
      contents: core.map((name) => `export * as "${name}" from "./${name}";`).join("\n"),
      resolveDir: SOURCES,
    },
    outfile: join(OUT, "core.js"),
    plugins: [savedBuiltins(SOURCES)],
  }),
  bundle({
    entryPoints: { host: "host/main.ts", ...Object.fromEntries([...kit, ...adapters]) },
    outdir: OUT,
    plugins: [
      savedBuiltins(SOURCES),
      shareCore(SOURCES, core),
      shareIntrinsics(INTRINSICS, await exportsOf(INTRINSICS)),
      bundleFakeTimers(),
    ],
  }),
  bundle({
    entryPoints: {
      "start-host": "host/start.ts",
      bytecode: "shared/bytecode.ts",
      "report-main": "host/report-main.ts",
    },
    outdir: OUT,
  }),
  bundle({
    entryPoints: ["page/main.ts", "page/styles.css"].map((path) => ({ in: path, out: "page" })),
    outdir: OUT,
    platform: "browser",
    format: "iife",
    target: "es2022",
    sourcemap: false,
  }),
  // Jest and Mocha load a reporter with require, and want the class itself.
  bundle({
    entryPoints: ["jest", "mocha"].map((name) => `host/hand-off/${name}-reporter.ts`),
    outdir: OUT,
    footer: { js: "module.exports = module.exports.default;" },
  }),
  bundle({
    entryPoints: ["host/hand-off/vitest-reporter.ts", "host/hand-off/ask.ts"],
    outdir: OUT,
    outExtension: { ".js": ".mjs" },
    format: "esm",
    define: {},
  }),
  // For a suite of Mocha in a project that has not installed it. A host runs no worker of Mocha's.
  bundle({
    entryPoints: { "mocha-core": "mocha" },
    outdir: OUT,
    packages: "bundle",
    external: ["*/parallel-buffered-runner.cjs"],
    sourcemap: false,
    define: { "import.meta.url": "__filename" },
  }),
  // Few runs need these, so each is loaded on use, with its library.
  ...["host/run/simple-commands.ts", "driver/plan/junit-times.ts", "driver/coverage/v8-counts.ts"].map(
    (entry) => bundle({ entryPoints: [entry], outdir: OUT, packages: "bundle" }),
  ),
  bundle({ entryPoints: ["host/run/hooks/watch-preloads.ts"], outdir: OUT }),
  bundle({
    entryPoints: ["host/run/node-loader/import-hooks.ts"],
    outfile: join(OUT, "import-hooks.mjs"),
    format: "esm",
    define: {},
  }),
]);
await Promise.all([writeIndex(), bundleIstanbul()]);
writeFileSync(join(OUT, "package.json"), '{ "type": "commonjs" }\n');
writeFileSync(join(OUT, "THIRD-PARTY-NOTICES.txt"), noticesFor(bundled));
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

import { createRequire } from "node:module";
import { join, relative } from "node:path";
import type { Plugin } from "esbuild";

const load = createRequire(import.meta.url);

/** Bundles tap-parser, whose many files are slow to load, and the driver's small libraries. YAML is loaded on first use. */
export function bundleParsers(): Plugin {
  return {
    name: "bundle-parsers",
    setup(build) {
      build.onResolve(
        {
          filter:
            /^(tap-parser|events-to-array|cjs-module-lexer|js-tokens|string-width|strip-ansi|ansi-regex|get-east-asian-width)$/,
        },
        ({ path }) => ({
          path: load.resolve(path),
        }),
      );
      build.onResolve({ filter: /^tap-yaml$/ }, ({ path, namespace }) =>
        namespace === "lazy" ? { path, external: true } : { path, namespace: "lazy" },
      );
      build.onLoad({ filter: /./, namespace: "lazy" }, () => ({
        contents: 'exports.parse = (text) => require("tap-yaml").parse(text);',
      }));
    },
  };
}

/** Bundles the fake timers, so that they add no package to an install. Of their helpers they use one. */
export function bundleFakeTimers(): Plugin {
  return {
    name: "bundle-fake-timers",
    setup(build) {
      build.onResolve({ filter: /^@sinonjs\/fake-timers$/ }, ({ path }) => ({ path: load.resolve(path) }));
      build.onResolve({ filter: /^@sinonjs\/commons$/ }, ({ path }) => ({ path, namespace: "commons" }));
      // The library sets itself up for this object as it loads. dut gives it another for each clock.
      build.onLoad({ filter: /./, namespace: "commons" }, () => ({ contents: "exports.global = { Date };" }));
    },
  };
}

/** Makes named imports from Node's modules copies taken at load, out of reach of a test's mocks. */
export function savedBuiltins(sources: string): Plugin {
  return {
    name: "saved-builtins",
    setup(build) {
      build.onResolve({ filter: /^node:/ }, ({ path, kind }) =>
        kind === "import-statement" ? { path, namespace: "saved" } : { path, external: true },
      );
      build.onLoad({ filter: /./, namespace: "saved" }, ({ path }) => {
        const names = Object.keys(load(path)).filter((name) => /^[a-z]\w*$/i.test(name));
        const isFs = path === "node:fs";
        const copy = (name: string): string =>
          isFs && name.endsWith("Sync") ? `onRealDisk(node.${name})` : `node.${name}`;
        const lines = [
          isFs ? 'import { onRealDisk } from "./host/core/state/real-disk.ts";' : "",
          `const node = /* @__PURE__ */ (() => require("${path}"))();`,
          ...names.map((name) => `export const ${name} = /* @__PURE__ */ (() => ${copy(name)})();`),
        ];
        return { contents: lines.join("\n"), resolveDir: sources };
      });
    },
  };
}

/** Takes the `core` modules from core.js, in place of bundling a second copy of their state. */
export function shareCore(sources: string, core: string[]): Plugin {
  return {
    name: "share-core",
    setup(build) {
      build.onResolve({ filter: /^\./ }, ({ path, resolveDir, namespace }) => {
        if (namespace.startsWith("core")) return { path, external: true };
        const name = relative(sources, join(resolveDir, path));
        return core.includes(name) ? { path: name, namespace: "core" } : undefined;
      });
      build.onLoad({ filter: /./, namespace: "core" }, ({ path }) => ({
        contents: `module.exports = require("./core.js")[${JSON.stringify(path)}];`,
      }));
    },
  };
}

/** Injects the copies of the globals that core.js has under `key`. An entry point may load after a test has replaced one. */
export function shareIntrinsics(key: string, names: string[]): Plugin {
  return {
    name: "share-intrinsics",
    setup(build) {
      build.initialOptions.inject = ["intrinsics"];
      build.onResolve({ filter: /^intrinsics$/ }, ({ path }) => ({ path, namespace: "core-globals" }));
      build.onLoad({ filter: /./, namespace: "core-globals" }, () => ({
        contents: `export const { ${names} } = require("./core.js")["${key}"];`,
      }));
    },
  };
}

// Where dut follows tsc or its own promises, and not Node.
import { checkRows } from "./support/rows.ts";

const UNCOMPILED = "-FILE: did not compile";
await checkRows(
  {
    "a re-exported type is no export": [
      'import * as all from "./types-index.ts"; TESTEQ("keys", Object.keys(all), ["one"]);',
      ["+keys"],
    ],
    "and cannot be used as a value": [
      'import { Shape } from "./types-index.ts"; TESTEQ("a", Shape, undefined);',
      [UNCOMPILED],
    ],
    "a re-export of a name that is gone": [
      'import "./gone-index.ts"; PASS("a");',
      [UNCOMPILED],
      "export named 'gone'",
    ],
    "what Node refuses still loads": [
      `import { twice } from "./unseen.cjs"; import { c } from "./c.json"; import * as strict from "./strict.mjs";
      TESTEQ("all", [twice(2), c, strict.four, Object.keys(strict.unseen)], [4, 1, 4, ["default", ...(parseInt(process.versions.node) > 22 ? ["module.exports"] : [])]]);`,
      ["+all"],
    ],
    "an assignment leaves an ES module's named import, and a mock reaches it": [
      `import os, { tmpdir } from "node:os"; import { spy } from "dut/mock"; const real = os.tmpdir;
      import { named } from "data:text/javascript,import { tmpdir } from 'node:os'; export const named = () => tmpdir;";
      os.tmpdir = () => "assigned"; CHECK(tmpdir() === "assigned", "as under tsc"); CHECK(named() === real, "a copy"); os.tmpdir = real;
      TEST("mocked", () => { spy(os, "tmpdir").returns("mock"); TESTEQ("reaches", [tmpdir(), named()()], ["mock", "mock"]); });
      TEST("after", () => CHECK(tmpdir === real, "restored"));`,
      ["+as under tsc", "+a copy", "+mocked > reaches", "+after > restored"],
    ],
    "a hook sees the imports that tsc makes a require": [
      `const real = require.extensions[".js"];
      require.extensions[".js"] = (m, file) => { m.require = () => ({ one: "stub" }); real(m, file); };
      TESTEQ("stubbed", require("./user.ts").got, "stub");`,
      ["+stubbed"],
    ],
    "a hook that comes too late says so": [
      'import "./hook.cjs"; import "./user.ts"; PASS("a");',
      ["?a hook on require was set after the imports of FILE were linked", "+a"],
    ],
    "TypeScript can be dropped from the cache": [
      `import { got } from "./user.ts"; const first = require("./user.ts"); delete require.cache[require.resolve("./user.ts")];
      CHECK(got === 1 && first.__esModule && first.token !== require("./user.ts").token, "anew");`,
      ["+anew"],
    ],
  },
  {
    files: {
      "tests/types.ts": "export interface Shape {} export const one = 1;",
      "tests/types-index.ts": 'export { one, Shape } from "./types.ts";',
      "tests/gone-index.ts": 'export { gone } from "./types.ts";',
      "tests/unseen.cjs": "const api = {}; api.twice = (n) => n * 2; module.exports = api;",
      "tests/strict.mjs":
        'import { twice } from "./unseen"; export const four = twice(2); export * as unseen from "./unseen";',
      "tests/c.json": '{ "c": 1 }',
      "tests/user.ts": 'import { one } from "./types.ts"; export const got = one, token = {};',
      "tests/hook.cjs":
        'const Module = require("module"), { _load } = Module; Module._load = (...args) => _load(...args);',
    },
  },
);

// dut_types and the published declarations under the older TypeScript.
import { EXITS, Project, ROOT, source } from "../support/project.ts";

// dut/random and dut/shell bring in the declarations of fast-check and zx, which have needs of their own.
const entries = [
  "dut",
  "dut/match",
  "dut/mock",
  "dut/clock",
  "dut/golden",
  "dut/log",
  "dut/bench",
  "dut/report",
];
const old = new Project({
  "tsconfig.json": '{ "compilerOptions": { "strict": true, "types": [] } }',
  "tests/1_a.ts": entries.map((entry) => `import "${entry}";\n`).join(""),
  "node_modules/typescript": { link: `${ROOT}/node_modules/typescript-5` },
});
EXITS("TypeScript 5 takes the declarations, with no target", await old.make("dut_types"), 0);

const solution = new Project({
  "node_modules/typescript": { link: `${ROOT}/node_modules/typescript-5` },
  "tsconfig.json": '{ "files": [], "references": [{ "path": "./app.json" }] }',
  "app.json":
    '{ "compilerOptions": { "composite": true, "lib": ["esnext"], "paths": { "@/*": ["./src/*"] } }, "include": ["src", "tests"] }',
  "src/a.ts": "export const a = 1;",
  "tests/1_a.ts": source('import { a } from "@/a"; TESTEQ("a", a, 1);'),
});
EXITS("dut_types follows references, and needs no target", await solution.dut("types"), 0);

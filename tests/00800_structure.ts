// The layout that docs/architecture.md describes. Imports of types count like any other.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { TESTEQ } from "dut";
import { ROOT } from "./support/project.ts";

/** Which of the folders at the top each may import, besides itself. */
const MAY_IMPORT = {
  shared: [],
  protocol: ["shared"],
  driver: ["protocol", "shared"],
  host: ["protocol", "shared"],
  page: ["protocol", "shared"],
  build: ["shared"],
};

const IMPORT = /\b(?:from |import ?\(?|require\()"(\.[^"]+\.ts)"/g;

function importsIn(sources) {
  return Object.entries(sources).flatMap(([name, text]) =>
    [...text.matchAll(IMPORT)].map(([, path]) => [name, join(dirname(name), path)]),
  );
}

function acrossTheBorder(imports) {
  const top = (name) => name.split("/")[0];
  return imports.filter(([from, to]) => top(from) !== top(to) && !MAY_IMPORT[top(from)].includes(top(to)));
}

/** The two folders, side by side or one holding the other, that an import leads from and to. */
function foldersOf([from, to]) {
  const [own, other] = [from, to].map((name) => dirname(name).split("/"));
  const depth = 1 + own.concat("").findIndex((part, index) => part !== other[index]);
  return [own, other].map((parts) => parts.slice(0, depth).join("/"));
}

function bothWays(imports) {
  const pairs = imports.map(foldersOf);
  const known = new Set(pairs.map(String));
  return [...new Set(pairs.filter(([a, b]) => a < b && known.has(`${b},${a}`)).map(String))];
}

/** The files that are left once those that lead to no circle, or come from none, are taken away. */
function inCircles(imports) {
  const [sources, targets] = [0, 1].map((end) => new Set(imports.map((pair) => pair[end])));
  const rest = imports.filter(([from, to]) => targets.has(from) && sources.has(to));
  return rest.length === imports.length ? [...sources].sort() : inCircles(rest);
}

const names = readdirSync(`${ROOT}/dut`, { recursive: true }).filter((name) => name.endsWith(".ts"));
const imports = importsIn(
  Object.fromEntries(names.map((name) => [name, readFileSync(`${ROOT}/dut/${name}`, "utf8")])),
);
TESTEQ(
  "the folders at the top",
  new Set(imports.map(([from]) => from.split("/")[0])),
  new Set(Object.keys(MAY_IMPORT)),
);
TESTEQ("the driver and the hosts never import each other", acrossTheBorder(imports), []);
TESTEQ("no two folders import each other both ways", bothWays(imports), []);
TESTEQ("no file imports another in a circle", inCircles(imports), []);

const wrong = importsIn({
  "driver/plan/a.ts": 'import type { B } from "../../host/b.ts"; type C = import("../base/deep/c.ts").C;',
  "driver/base/c.ts": 'export * from "../plan/a.ts";',
});
TESTEQ("a type from the other side is seen", acrossTheBorder(wrong), [["driver/plan/a.ts", "host/b.ts"]]);
TESTEQ("and so is a pair of folders", bothWays(wrong), ["driver/base,driver/plan"]);

const circle = importsIn({
  "a.ts": 'import "./b.ts";',
  "b.ts": 'import type { C } from "./c.ts"; import "./e.ts";',
  "c.ts": 'export * from "./d.ts";',
  "d.ts": 'import { b } from "./b.ts";',
});
TESTEQ("and a circle that goes through a type", inCircles(circle), ["b.ts", "c.ts", "d.ts"]);

// An editor's hover shows the comments of the published declarations, one overload at a time.
import { readdirSync, readFileSync } from "node:fs";
import { TESTEQ } from "dut";
import { ROOT } from "./support/project.ts";

const COMMENT = /(\/\*\*(?:(?!\*\/)[\s\S])*\*\/\n)?/.source;
const DECLARATION = new RegExp(`^${COMMENT}export declare (?:function|const) ([\\w$]+)(.*)`, "gm");
const TAKES_NOTHING = /^(?:: )?(?:<[^(]*>)?\(\)/;
/** Two classes are zx's, and so are their declarations. Node adds the other names to CommonJS. */
const NOT_OWN = ["ProcessOutput", "ProcessPromise", "default", "module.exports"];

const types = readdirSync(`${ROOT}/dist/types`, { recursive: true })
  .filter((name) => name.endsWith(".d.ts"))
  .map((name) => readFileSync(`${ROOT}/dist/types/${name}`, "utf8"))
  .join("\n");
const declarations = [...types.matchAll(DECLARATION)];

function lacksOf([name, value]) {
  const original = new RegExp(`(\\w+) as ${name}\\b`).exec(types)?.[1];
  const own = declarations.filter(([, , declared]) => declared === name || declared === original);
  if (own.length === 0) return [`${name}: a declaration`];
  return own.flatMap(([, comment = "", , signature]) => [
    ...(comment.includes("@example") ? [] : [`${name}: @example`]),
    ...(typeof value !== "function" || comment.includes("@param") || TAKES_NOTHING.test(signature)
      ? []
      : [`${name}: @param`]),
  ]);
}

/** What the comment of an exported type lacks. One of a function needs what a function's does. */
function lacksOfType(name) {
  const pattern = `^${COMMENT}export (?:interface|type) ${name}\\b(.*)`;
  const [found, comment, signature] = new RegExp(pattern, "m").exec(types) ?? [];
  if (!found) return [`${name}: a declaration`];
  if (!comment) return [`${name}: a comment`];
  const tags = signature.includes("=>") ? ["@param", "@example"] : [];
  return tags.filter((tag) => !comment.includes(tag)).map((tag) => `${name}: ${tag}`);
}

const { exports } = JSON.parse(readFileSync(`${ROOT}/package.json`, "utf8"));
for (const path of Object.keys(exports).filter((key) => exports[key].types && key !== "./report")) {
  const entry = `dut${path.slice(1)}`;
  const values = Object.entries(await import(entry)).filter(([name]) => !NOT_OWN.includes(name));
  TESTEQ(
    `${entry}: each export has an example, and each function its parameters`,
    { hasExports: values.length > 0, lacks: values.flatMap(lacksOf) },
    { hasExports: true, lacks: [] },
  );
}

// dut/report has only types, so its declarations give the names.
const report = readFileSync(`${ROOT}/dist/types/host/kit/report.d.ts`, "utf8");
const names = [...report.matchAll(/^export type \{(.*?)\}/gms)].flatMap(([, list]) => list.match(/\w+/g));
TESTEQ(
  "dut/report: each type has a comment, and that of a report has its parameter and an example",
  { hasReport: names.includes("Report"), lacks: names.flatMap(lacksOfType) },
  { hasReport: true, lacks: [] },
);

// Every TypeScript example in the docs begins with a comment that names its file. Those of one
// page make a project, with the page's Makefile if it shows one.
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { basename } from "node:path";
import { Batch } from "./batch.ts";
import { inParallel, Project, ROOT } from "./project.ts";
import { hasTool } from "./tools.ts";

export const read = (page) => readFileSync(`${ROOT}/${page}`, "utf8");

export const pages = [
  "README.md",
  ...readdirSync(`${ROOT}/docs`).flatMap((name) => (name.endsWith(".md") ? `docs/${name}` : [])),
];

/** The blocks of code of a page, each with the name of its file if it gives one. */
export function blocksOf(page) {
  return [...read(page).matchAll(/^```(\w*)\n(.*?)^```/gms)].map(([, language, text]) => ({
    language,
    text,
    name: /^(?:#!.*\n)?(?:\/\/|#) (Makefile|\w+\/[\w./-]+)/.exec(text)?.[1],
  }));
}

/** The golden files of a page's examples, which fixtures/docs keeps in a folder named after the page. */
function goldenFilesOf(page) {
  const folder = `${ROOT}/tests/fixtures/docs/${basename(page, ".md")}`;
  const names = existsSync(folder) ? readdirSync(folder, { recursive: true }) : [];
  return names
    .filter((name) => statSync(`${folder}/${name}`).isFile())
    .map((name) => [`tests/golden/${name}`, readFileSync(`${folder}/${name}`)]);
}

/** The C programs that a page's examples test. */
function sourcesOf(page) {
  const calc = { "calc.c": read("examples/c-program/calc.c") };
  if (page === "docs/testing-a-program.md")
    return Object.entries({ ...calc, "server.c": read("examples/c-program/server.c") });
  if (page !== "README.md") return [];
  // The README gives this line of its Makefile in the text.
  const [, objs] = /`(DUT_OBJS = .*?)`/.exec(read(page));
  const Makefile = `${objs}\n${blocksOf(page).find(({ name }) => name === "Makefile").text}`;
  return Object.entries({
    ...calc,
    "src/calc.ts": "export const add = (a: number, b: number) => a + b;\n",
    "add.c": "int add(int a, int b) { return a + b; }\n",
    Makefile,
  });
}

/** Each page that shows tests, and the files of its project. `adapt` may change the text of an example. */
export function exampleProjects(adapt = (text) => text) {
  // 00911_tutorial.ts takes its page step by step.
  return pages
    .filter((page) => page !== "docs/tutorial.md")
    .flatMap((page) => {
      const files = blocksOf(page).flatMap(({ name, text }) => (name ? [[name, adapt(text)]] : []));
      if (!files.some(([name]) => name.startsWith("tests/"))) return [];
      const needsShell = files.some(([, text]) => text.includes("dut/shell"));
      if (needsShell && !hasTool("bash", `${page}: the examples pass`)) return [];
      return { page, files: Object.fromEntries([...files, ...goldenFilesOf(page), ...sourcesOf(page)]) };
    });
}

/** Runs the projects as one batch, but for those with a Makefile. `runs` pairs each page with its result. */
export async function runExamples(projects, ...settings) {
  const args = ["DUT_SEED=1", ...settings];
  const batched = projects.filter(({ files }) => !files.Makefile);
  const batch = new Batch(batched.map(({ files }) => files));
  batch.project.install();
  const whole = await batch.run(args);
  const runs = await inParallel(projects, async (project) => {
    if (batched.includes(project)) return [project.page, whole.parts[batched.indexOf(project)]];
    const run = await new Project(project.files).install().make("dut_test", ...args);
    return [project.page, { ...run, failed: run.status !== 0 }];
  });
  return { whole, runs };
}

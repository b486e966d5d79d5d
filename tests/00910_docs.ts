// The manual's examples pass, and its lists, links and picture are true.

import { TESTEQ, TESTEQS } from "dut";
import { COMMANDS } from "../dut/driver/commands/table.ts";
import { VARIABLES } from "../dut/shared/settings/table.ts";
import { PASSES } from "./support/batch.ts";
import { blocksOf, exampleProjects, pages, read, runExamples } from "./support/examples.ts";
import { deadLinks } from "./support/links.ts";
import { picture } from "./support/picture.ts";
import { EXITS, Project, ROOT } from "./support/project.ts";
import { withVariables } from "./support/variables.ts";

for (const page of pages) {
  const unnamed = blocksOf(page).filter(({ language, name }) => language === "ts" && !name);
  TESTEQ(`${page}: each example names its file`, unnamed, []);
}

const { whole, runs } = await runExamples(exampleProjects());
for (const [page, run] of runs) PASSES(`${page}: the examples pass`, run);
EXITS("the batch of examples passes", whole, 0);

const reports = read("docs/reports.md");
const examples = [...reports.matchAll(/^```ts\n(\/\/ (\S+).*?)^```/gms)].map(([, text, name]) => [
  name,
  text,
]);
const markdown = await new Project(Object.fromEntries(examples)).make(
  "-s",
  "dut_test",
  "DUT_REPORT=reports/markdown.ts",
);
EXITS("the example of a user's report passes", markdown, 0);
TESTEQS("and writes the page that is shown", markdown.stdout, /^```markdown\n(.*?)^```/ms.exec(reports)[1]);

const names = [...VARIABLES, ...Object.keys(COMMANDS).map((name) => `dut_${name}`)];
TESTEQ(
  "the manual has every target and variable",
  names.filter((name) => !read("docs/make.md").includes(`\`${name}`)),
  [],
);
TESTEQ(
  "the README lists every page",
  pages.slice(1).filter((page) => !read("README.md").includes(`(${page})`)),
  [],
);
TESTEQS("the list of variables is current; make docs writes it", read("docs/make.md"), withVariables());
const allPages = [...pages, "CONTRIBUTING.md", "CHANGELOG.md"];
const found = (pattern) => allPages.flatMap((page) => read(page).match(pattern) ?? []);
TESTEQ("no line of a table is wider than 120 columns", found(/^\|.{120,}/gm), []);
const terms = found(/(?<=\*\*)[\w-]+( [\w-]+)?(?=\*\*)/g).map((term) => term.toLowerCase().replace(/s$/, ""));
TESTEQ(
  "each term is defined once",
  terms.filter((term, index) => terms.indexOf(term) < index),
  [],
);
TESTEQS(
  "the changelog begins with this version",
  /^## (.*)/m.exec(read("CHANGELOG.md"))[1],
  JSON.parse(read("package.json")).version,
);
for (const page of allPages) TESTEQ(`${page}: every link leads somewhere`, deadLinks(`${ROOT}/${page}`), []);
const linked = new Project({
  "a.md": "# A `b`: c\n[1](#a-b-c) [2](#d) [3](a.md#a-b-c) [4](a.md#e) [5](b.md)\n```sh\n# d\n```\n",
});
TESTEQ("a dead link is seen", deadLinks(linked.path("a.md")), ["#d", "a.md#e", "b.md"]);

const timeless = (svg) => svg.replace(/[\d.]+ m?s</g, "<");
TESTEQS(
  "the picture is that of a real run; make picture redraws it",
  timeless(read("docs/failure.svg")),
  timeless(await picture()),
);

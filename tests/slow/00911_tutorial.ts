// Follows the blocks of the tutorial in their order, as a reader would.
import { readFileSync } from "node:fs";
import { SKIP_FILE, TESTEQ } from "dut";
import { CONTAINS, EXITS, LACKS, Project, ROOT } from "../support/project.ts";
import { hasTool } from "../support/tools.ts";

if (!hasTool("bash", "the tutorial")) SKIP_FILE("dut/shell needs bash");

const page = readFileSync(`${ROOT}/docs/tutorial.md`, "utf8");
const project = new Project();
const commands = [];

function edit(language, text) {
  const [, name, isAdded] = /^ ?(?:\/\/|#) ([\w./-]+)(, at the end)?\n/.exec(text);
  if (language !== "diff") return project.write({ [name]: (isAdded ? project.read(name) : "") + text });
  const [, before, after] = /^-(.*)\n\+(.*)/m.exec(text);
  project.write({ [name]: project.read(name).replace(before, () => after) });
}

async function type(line) {
  // 00900_install.ts runs npm itself.
  if (line.startsWith("npm ")) return line.startsWith("npm install") && project.install();
  const [, command, outcome, shown] = /^(.*?) +# (passes|fails)(?:, and shows: (.*))?$/.exec(line);
  const run = await project.sh(command);
  const step = `step ${commands.push(command)}, ${command}`;
  EXITS(`${step}: ${outcome}`, run, outcome === "passes" ? 0 : 2);
  if (shown) CONTAINS(`${step}: shows the cause`, run.all, shown);
}

for (const [, language, text] of page.matchAll(/^```(\w+)\n(.*?)^```/gms)) {
  if (language !== "sh") edit(language, text);
  else for (const line of text.trimEnd().split("\n")) await type(line);
}

const [, inWorkflow] = /run: (make .*)/.exec(project.read(".github/workflows/test.yml"));
TESTEQ("the workflow's command is one that ran", commands.includes(inWorkflow), true);
CONTAINS("JUnit has the fixed check", project.read("junit.xml"), "no files");
LACKS("and no failure", project.read("junit.xml"), "<failure");
LACKS("a plain make runs no test", (await project.make("-n")).all, "dut");
